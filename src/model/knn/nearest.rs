//! Keeps the k nearest of the rows that it is given, and counts their votes.

/// The last bits of a squared distance are ignored. Rounding would otherwise decide between rows
/// that are equally far, such as 1 and 3 from 2.
const IGNORED_BITS: u32 = 0x3FF;

/// Rows that tie for the last place share it, so the order of the rows never matters.
pub(super) struct Nearest<'a> {
    k: usize,
    /// A row at a greater squared distance is not among the k.
    pub(super) bound: f32,
    /// Each row within the bound, after its squared distance.
    closer: Vec<(f32, u32)>,
    /// The votes of the rows at exactly the bound. There can be thousands.
    tied: Vec<f64>,
    voters: Voters<'a>,
}

/// The target of each training row. One of the lists is empty.
#[derive(Clone, Copy)]
struct Voters<'a> {
    labels: &'a [usize],
    values: &'a [f64],
}

impl Voters<'_> {
    /// `votes` has a sum for each class, or else the sum of the weights and that of the values.
    #[inline]
    fn add(self, votes: &mut [f64], row: usize, weight: f64) {
        match self.labels.get(row) {
            Some(&class) => votes[class] += weight,
            None => {
                (votes[0], votes[1]) = (votes[0] + weight, votes[1] + weight * self.values[row])
            }
        }
    }
}

impl<'a> Nearest<'a> {
    pub(super) fn new(k: usize, classes: usize, labels: &'a [usize], values: &'a [f64]) -> Self {
        Self {
            k,
            bound: f32::MAX,
            closer: Vec::new(),
            tied: vec![0.0; classes.max(2)],
            voters: Voters { labels, values },
        }
    }

    #[inline]
    pub(super) fn insert(&mut self, squared: f32, row: usize) {
        let squared = f32::from_bits(squared.max(0.0).to_bits() | IGNORED_BITS);
        if squared < self.bound {
            self.closer.push((squared, row as u32));
            if self.closer.len() >= 2 * self.k {
                self.shrink_bound();
            }
        } else if squared == self.bound {
            self.voters.add(&mut self.tied, row, 1.0);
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
        self.tied.fill(0.0);
        self.closer.retain(|&(squared, row)| {
            if squared == self.bound {
                self.voters.add(&mut self.tied, row as usize, 1.0);
            }
            squared < self.bound
        });
    }

    /// The votes of the k rows, as [`Voters::add`] sums them.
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
        let tied_rows = match self.voters.values {
            [] => self.tied.iter().sum(),
            _ => self.tied[0],
        };
        let each = vote(self.bound) * places / tied_rows;
        let mut votes: Vec<f64> = self.tied.iter().map(|&rows| rows * each).collect();
        for &(squared, row) in &self.closer {
            self.voters.add(&mut votes, row as usize, vote(squared));
        }
        votes
    }
}
