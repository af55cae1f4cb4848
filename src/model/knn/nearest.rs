//! Keeps the k nearest of the rows that it is given, and counts their votes.

/// The last bits of a squared distance are ignored. Rounding would otherwise decide between rows
/// that are equally far, such as 1 and 3 from 2.
const IGNORED_BITS: u32 = 0x3FF;

/// Rows that tie for the last place share it, so the order of the rows never matters.
pub(super) struct Nearest {
    k: usize,
    /// A row at a greater squared distance is not among the k.
    pub(super) bound: f32,
    /// The squared distance and class of each row within the bound.
    closer: Vec<(f32, u32)>,
    /// The rows of each class at exactly the bound. There can be thousands.
    tied: Vec<usize>,
}

impl Nearest {
    pub(super) fn new(k: usize, classes: usize) -> Self {
        Self {
            k,
            bound: f32::MAX,
            closer: Vec::new(),
            tied: vec![0; classes],
        }
    }

    #[inline]
    pub(super) fn insert(&mut self, squared: f32, class: usize) {
        let squared = f32::from_bits(squared.max(0.0).to_bits() | IGNORED_BITS);
        if squared < self.bound {
            self.closer.push((squared, class as u32));
            if self.closer.len() >= 2 * self.k {
                self.shrink_bound();
            }
        } else if squared == self.bound {
            self.tied[class] += 1;
        }
    }

    /// Moves the bound in to the k-th nearest row.
    fn shrink_bound(&mut self) {
        if self.closer.len() < self.k {
            return;
        }
        let by_distance = |a: &(f32, u32), b: &(f32, u32)| a.0.total_cmp(&b.0);
        let (_, last, _) = (self.closer).select_nth_unstable_by(self.k - 1, by_distance);
        self.bound = last.0;
        self.tied.fill(0);
        self.closer.retain(|&(squared, class)| {
            self.tied[class as usize] += usize::from(squared == self.bound);
            squared < self.bound
        });
    }

    /// The votes for each class.
    pub(super) fn votes(mut self, by_distance: bool) -> Vec<f64> {
        self.shrink_bound();
        self.closer.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let is_duplicate = |squared: f32| squared < f32::MIN_POSITIVE;
        let has_duplicate = is_duplicate(self.closer.first().map_or(self.bound, |first| first.0));
        let vote = |squared: f32| match (by_distance, has_duplicate) {
            (false, _) => 1.0,
            (true, true) => f64::from(is_duplicate(squared)),
            (true, false) => f64::from(squared).sqrt().recip(),
        };
        let places = (self.k - self.closer.len()) as f64;
        let each = vote(self.bound) * places / self.tied.iter().sum::<usize>() as f64;
        let mut votes: Vec<f64> = self.tied.iter().map(|&rows| rows as f64 * each).collect();
        for &(squared, class) in &self.closer {
            votes[class as usize] += vote(squared);
        }
        votes
    }
}
