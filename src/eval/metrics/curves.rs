//! The ROC, precision-recall, cumulative gain and calibration curves of one class against the rest.
//! `scores` and `truth` have shape `(rows,)`.

use super::ratio;

/// The counts behind a ROC curve: a point for each distinct score, from the highest.
pub(crate) struct RocCurve {
    points: Vec<RocPoint>,
}

/// The rows that score at least `threshold`.
#[derive(Clone, Copy, Default)]
pub(crate) struct RocPoint {
    pub threshold: f64,
    pub positives: usize,
    pub negatives: usize,
}

impl RocPoint {
    pub fn rows(self) -> usize {
        self.positives + self.negatives
    }
}

impl RocCurve {
    /// `None` unless there are rows both in and out of `class`.
    pub fn new(scores: &[f64], truth: &[usize], class: usize) -> Option<Self> {
        let (mut positives, mut negatives) = (Vec::new(), Vec::new());
        for (&score, &truth) in scores.iter().zip(truth) {
            match truth == class {
                true => positives.push(descending_key(score)),
                false => negatives.push(descending_key(score)),
            }
        }
        if positives.is_empty() || negatives.is_empty() {
            return None;
        }
        positives.sort_unstable();
        negatives.sort_unstable();

        let mut points = Vec::new();
        let mut point = RocPoint::default();
        loop {
            let (above, below) = (&positives[point.positives..], &negatives[point.negatives..]);
            let Some(&key) = above.first().into_iter().chain(below.first()).min() else {
                return Some(Self { points });
            };
            let tied = |keys: &[i64]| keys.iter().take_while(|&&other| other == key).count();
            point.threshold = score_of(key);
            point.positives += tied(above);
            point.negatives += tied(below);
            points.push(point);
        }
    }

    pub fn points(&self) -> &[RocPoint] {
        &self.points
    }

    /// The point that takes every row.
    pub fn all(&self) -> RocPoint {
        self.points.last().copied().unwrap_or_default()
    }

    /// The chance that a positive row outscores a negative one, a tie counting half.
    pub fn auc(&self) -> f64 {
        let (mut area, mut before) = (AucSum::default(), RocPoint::default());
        for &point in &self.points {
            let positives = point.positives - before.positives;
            area.add(positives, point.negatives - before.negatives);
            before = point;
        }
        area.auc().unwrap_or(0.5)
    }

    /// (false positive rate, recall), from the origin.
    pub fn roc(&self) -> Vec<(f64, f64)> {
        let all = self.all();
        self.recall_against(|point| ratio(point.negatives, all.negatives))
    }

    /// (share of rows taken, recall), from the origin.
    pub fn gains(&self) -> Vec<(f64, f64)> {
        let all = self.all();
        self.recall_against(|point| ratio(point.rows(), all.rows()))
    }

    /// (recall, precision) at each threshold.
    pub fn precision_recall(&self) -> Vec<(f64, f64)> {
        let positives = self.all().positives;
        let recall = |point: &RocPoint| ratio(point.positives, positives);
        let precision = |point: &RocPoint| ratio(point.positives, point.rows());
        Vec::from_iter(self.points.iter().map(|at| (recall(at), precision(at))))
    }

    /// The share of the positives among the best-scored `share` of the rows.
    /// A tie that the limit falls in counts in proportion.
    pub fn reach(&self, share: f64) -> f64 {
        interpolate(&self.gains(), share)
    }

    fn recall_against(&self, x: impl Fn(RocPoint) -> f64) -> Vec<(f64, f64)> {
        let positives = self.all().positives;
        let points = std::iter::once(RocPoint::default()).chain(self.points.iter().copied());
        points
            .map(|point| (x(point), ratio(point.positives, positives)))
            .collect()
    }
}

/// The height at `x` of a curve whose x never falls, by linear interpolation.
pub(crate) fn interpolate(curve: &[(f64, f64)], x: f64) -> f64 {
    let after = curve.partition_point(|point| point.0 < x);
    let after = after.min(curve.len() - 1);
    let ((x0, y0), (x1, y1)) = (curve[after.saturating_sub(1)], curve[after]);
    if x1 > x0 {
        y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    } else {
        y1
    }
}

/// The area under a ROC curve, summed over groups of tied rows in descending order of score.
#[derive(Default)]
pub(crate) struct AucSum {
    positives: usize,
    negatives: usize,
    doubled: u128,
}

impl AucSum {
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

/// For each score, the share of them that lie below it, with those equal to it counting half.
pub(crate) fn midranks(scores: &[f64]) -> Vec<f64> {
    let (mut ranks, mut below) = (vec![0.0; scores.len()], scores.len());
    for tie in descending_order(scores).chunk_by(|a, b| a.0 == b.0) {
        below -= tie.len();
        for &(_, row) in tie {
            ranks[row] = (below as f64 + tie.len() as f64 / 2.0) / scores.len() as f64;
        }
    }
    ranks
}

/// Each score's key with its row, from the highest score.
pub(crate) fn descending_order(scores: &[f64]) -> Vec<(i64, usize)> {
    let mut order = Vec::from_iter(scores.iter().map(|&score| descending_key(score)).zip(0..));
    order.sort_unstable();
    order
}

/// An integer that rises as the score falls: integers sort faster than floats.
pub(crate) fn descending_key(score: f64) -> i64 {
    // Adding zero makes -0 and 0 the same score.
    !mirror_negatives((score + 0.0).to_bits() as i64)
}

fn score_of(key: i64) -> f64 {
    f64::from_bits(mirror_negatives(!key) as u64)
}

fn mirror_negatives(bits: i64) -> i64 {
    if bits < 0 { bits ^ i64::MAX } else { bits }
}
