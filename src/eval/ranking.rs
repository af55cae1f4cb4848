use super::confusion::ratio;

/// Rows in falling order of one class's score, with equal scores taken together.
pub(crate) struct Ranking {
    cuts: Vec<Cut>,
}

/// The rows that score at least `score`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cut {
    pub score: f64,
    pub positives: usize,
    pub negatives: usize,
}

impl Cut {
    pub fn rows(self) -> usize {
        self.positives + self.negatives
    }
}

impl Ranking {
    /// `None` unless there are rows both in and out of `class`.
    pub fn new(scores: &[f64], truth: &[usize], class: usize) -> Option<Self> {
        let (mut positives, mut negatives) = (Vec::new(), Vec::new());
        for (&score, &truth) in scores.iter().zip(truth) {
            let side = if truth == class {
                &mut positives
            } else {
                &mut negatives
            };
            side.push(falling_key(score));
        }
        if positives.is_empty() || negatives.is_empty() {
            return None;
        }
        positives.sort_unstable();
        negatives.sort_unstable();

        let mut cuts = Vec::new();
        let mut cut = Cut::default();
        loop {
            let (above, below) = (&positives[cut.positives..], &negatives[cut.negatives..]);
            let Some(&key) = above.first().into_iter().chain(below.first()).min() else {
                return Some(Self { cuts });
            };
            let tied = |keys: &[i64]| keys.iter().take_while(|&&other| other == key).count();
            cut.score = score_of(key);
            cut.positives += tied(above);
            cut.negatives += tied(below);
            cuts.push(cut);
        }
    }

    pub fn cuts(&self) -> &[Cut] {
        &self.cuts
    }

    /// The cut that takes every row.
    pub fn all(&self) -> Cut {
        self.cuts.last().copied().unwrap_or_default()
    }

    /// The chance that a positive row outscores a negative one, a tie counting half.
    pub fn auc(&self) -> f64 {
        let mut area = Area::default();
        let mut before = Cut::default();
        for &cut in &self.cuts {
            area.add(
                cut.positives - before.positives,
                cut.negatives - before.negatives,
            );
            before = cut;
        }
        area.auc().unwrap_or(0.5)
    }

    /// (false positive rate, recall), from the origin.
    pub fn roc(&self) -> Vec<(f64, f64)> {
        let all = self.all();
        self.recall_against(|cut| ratio(cut.negatives, all.negatives))
    }

    /// (share of rows taken, recall), from the origin.
    pub fn gains(&self) -> Vec<(f64, f64)> {
        let all = self.all();
        self.recall_against(|cut| ratio(cut.rows(), all.rows()))
    }

    /// (recall, precision) at each cut.
    pub fn precision_recall(&self) -> Vec<(f64, f64)> {
        let all = self.all();
        let point = |cut: &Cut| {
            (
                ratio(cut.positives, all.positives),
                ratio(cut.positives, cut.rows()),
            )
        };
        self.cuts.iter().map(point).collect()
    }

    /// The share of the positives among the best-scored `share` of the rows.
    /// A tie that the limit falls in counts in proportion.
    pub fn reach(&self, share: f64) -> f64 {
        let gains = self.gains();
        let after = gains.partition_point(|point| point.0 < share);
        let after = after.clamp(1, gains.len() - 1);
        let ((x0, y0), (x1, y1)) = (gains[after - 1], gains[after]);
        y0 + (y1 - y0) * (share - x0) / (x1 - x0)
    }

    fn recall_against(&self, x: impl Fn(Cut) -> f64) -> Vec<(f64, f64)> {
        let positives = self.all().positives;
        let cuts = std::iter::once(Cut::default()).chain(self.cuts.iter().copied());
        cuts.map(|cut| (x(cut), ratio(cut.positives, positives)))
            .collect()
    }
}

/// The area under a ROC curve, summed over groups of tied rows in falling order of score.
#[derive(Default)]
pub(crate) struct Area {
    positives: usize,
    negatives: usize,
    doubled: u128,
}

impl Area {
    pub fn add(&mut self, positives: usize, negatives: usize) {
        self.doubled += negatives as u128 * (2 * self.positives + positives) as u128;
        self.positives += positives;
        self.negatives += negatives;
    }

    pub fn auc(&self) -> Option<f64> {
        let pairs = self.positives as f64 * self.negatives as f64;
        (pairs > 0.0).then(|| self.doubled as f64 / (2.0 * pairs))
    }
}

/// (mean probability, share of positives) in each non-empty tenth of the range from 0 to 1.
pub(crate) fn calibration(scores: &[f64], truth: &[usize], class: usize) -> Vec<(f64, f64)> {
    const BINS: usize = 10;
    let mut bins = [(0.0, 0, 0); BINS];
    for (&score, &truth) in scores.iter().zip(truth) {
        let edges_below = (1..BINS).filter(|&edge| edge as f64 * (1.0 / BINS as f64) < score);
        let (sum, positives, rows) = &mut bins[edges_below.count()];
        *sum += score;
        *positives += usize::from(truth == class);
        *rows += 1;
    }
    bins.into_iter()
        .filter(|&(_, _, rows)| rows > 0)
        .map(|(sum, positives, rows)| (sum / rows as f64, ratio(positives, rows)))
        .collect()
}

/// An integer that rises as the score falls: integers sort faster than floats.
pub(crate) fn falling_key(score: f64) -> i64 {
    // Adding zero makes -0 and 0 the same score.
    !mirror_negatives((score + 0.0).to_bits() as i64)
}

fn score_of(key: i64) -> f64 {
    f64::from_bits(mirror_negatives(!key) as u64)
}

fn mirror_negatives(bits: i64) -> i64 {
    if bits < 0 { bits ^ i64::MAX } else { bits }
}
