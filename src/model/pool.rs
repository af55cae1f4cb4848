//! Turns the scores of one model, or of several, into calibrated probabilities.

use ndarray::{Array2, ShapeBuilder};
use serde::{Deserialize, Serialize};

/// A softmax over the weighted sum of each model's evidence. Part of the file format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pool {
    pub(crate) voices: Vec<Voice>,
    /// Added to each class's sum.
    pub(crate) shifts: Vec<f64>,
}

/// How one model is heard.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Voice {
    pub(crate) weight: f64,
    /// Added to a probability before its logarithm, so that no model can veto a class. Scores that
    /// are not probabilities have none, and count as they are.
    pub(crate) floor: Option<f64>,
}

/// A score on the scale on which scores add up.
pub(crate) fn evidence(score: f64, floor: Option<f64>) -> f64 {
    floor.map_or(score, |floor| (score + floor).ln())
}

/// Turns sums of evidence into probabilities.
pub(crate) fn softmax(sums: &mut [f64]) {
    let top = sums.iter().copied().fold(f64::MIN, f64::max);
    sums.iter_mut().for_each(|sum| *sum = (*sum - top).exp());
    let total: f64 = sums.iter().sum();
    sums.iter_mut().for_each(|share| *share /= total);
}

impl Pool {
    /// `scores` has a matrix for each voice, with a column for each class.
    pub(crate) fn probabilities(&self, scores: &[&Array2<f64>]) -> Array2<f64> {
        let rows = scores.first().map_or(0, |first| first.nrows());
        let mut pooled = Array2::zeros((rows, self.shifts.len()).f());
        let mut sums = self.shifts.clone();
        for (row, mut out) in pooled.rows_mut().into_iter().enumerate() {
            sums.copy_from_slice(&self.shifts);
            for (voice, scores) in self.voices.iter().zip(scores) {
                for (sum, &score) in sums.iter_mut().zip(scores.row(row)) {
                    *sum += voice.weight * evidence(score, voice.floor);
                }
            }
            softmax(&mut sums);
            out.assign(&ndarray::aview1(&sums));
        }
        pooled
    }

    pub(crate) fn has_shape(&self, voices: usize, classes: usize) -> bool {
        voices > 0 && (self.voices.len(), self.shifts.len()) == (voices, classes)
    }
}
