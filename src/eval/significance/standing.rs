use super::estimates::{ALPHA, Estimate};
use crate::base::Text;
use crate::draw::Colour;
use crate::eval::metrics::Metric;

/// The score by which a model, or the baseline, is ranked.
#[derive(Clone, Debug)]
pub struct Standing {
    name: Text,
    pub(crate) colour: Colour,
    /// Its index among the results; the baseline has none.
    pub(crate) result: Option<usize>,
    score: f64,
    interval: (f64, f64),
    fold_scores: Vec<f64>,
}

impl Standing {
    pub(crate) fn over_folds(candidate: Candidate, scores: &[f64], estimate: Estimate) -> Self {
        Self {
            fold_scores: scores.to_vec(),
            ..Self::new(candidate, estimate.value, estimate.interval)
        }
    }

    pub(super) fn new((name, colour, result): Candidate, score: f64, interval: (f64, f64)) -> Self {
        Self {
            name,
            colour,
            result,
            score,
            interval,
            fold_scores: Vec::new(),
        }
    }

    /// Keeps the interval among the values that the metric can take.
    pub(crate) fn within_range_of(mut self, metric: &Metric) -> Self {
        let (lowest, highest) = metric.range();
        self.interval = (self.interval.0.max(lowest), self.interval.1.min(highest));
        self
    }

    /// The model's name.
    pub fn name(&self) -> &Text {
        &self.name
    }

    /// Whether this is the baseline.
    pub fn is_baseline(&self) -> bool {
        self.result.is_none()
    }

    /// The mean over the folds or, without folds, the score on the test rows.
    pub fn score(&self) -> f64 {
        self.score
    }

    /// The score's 95% interval.
    pub fn interval(&self) -> (f64, f64) {
        self.interval
    }

    /// The score on each fold; empty without folds.
    pub fn fold_scores(&self) -> &[f64] {
        &self.fold_scores
    }
}

/// A model or the baseline: its name, its colour and its index among the results.
pub(crate) type Candidate = (Text, Colour, Option<usize>);

/// A paired test between two of the standings.
#[derive(Clone, Debug)]
pub struct Difference {
    /// Places in the standings, the better score first.
    pub(crate) places: (usize, usize),
    names: (Text, Text),
    pub(super) estimate: Estimate,
    pub(super) adjusted_p: f64,
}

impl Difference {
    /// With its p-value not yet adjusted.
    pub(super) fn new(
        places: (usize, usize),
        names: (Text, Text),
        mut estimate: Estimate,
        metric: &Metric,
    ) -> Self {
        let ((lowest, highest), (low, high)) = (metric.range(), estimate.interval);
        estimate.interval = (low.max(lowest - highest), high.min(highest - lowest));
        Self {
            places,
            names,
            estimate,
            adjusted_p: estimate.p,
        }
    }

    pub(super) fn involves(&self, place: usize) -> bool {
        self.places.0 == place || self.places.1 == place
    }

    /// The two names, the better score first.
    pub fn names(&self) -> (&Text, &Text) {
        (&self.names.0, &self.names.1)
    }

    /// How much better the first scores: how much higher, or how much lower its error is.
    pub fn value(&self) -> f64 {
        self.estimate.value
    }

    /// The 95% interval of the difference, not adjusted for the number of pairs.
    pub fn interval(&self) -> (f64, f64) {
        self.estimate.interval
    }

    /// The two-sided p-value, after Holm's adjustment for the other tests of its family.
    pub fn p_value(&self) -> f64 {
        self.adjusted_p
    }

    /// Whether the p-value is below 0.05.
    pub fn is_real(&self) -> bool {
        self.adjusted_p < ALPHA
    }
}
