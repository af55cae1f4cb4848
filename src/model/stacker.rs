//! Turns the scores of one model, or of several, into calibrated probabilities.
//!
//! The probabilities are softmax(intercepts + Σ weight · logits). Each member's logits have the
//! shape rows × classes, as does the result. For a numeric target there is one column, and no softmax.

use ndarray::{Array2, ShapeBuilder};
use serde::{Deserialize, Serialize};

use super::numerics::linear::softmax;

/// With one member, it is a calibration. Part of the file format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Stacker {
    #[serde(rename = "voices")]
    pub(crate) members: Vec<MemberWeight>,
    /// One for each class.
    #[serde(rename = "shifts")]
    pub(crate) intercepts: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MemberWeight {
    pub(crate) weight: f64,
    /// Added to a probability before its logarithm, so that no member can rule out a class. Scores
    /// that are not probabilities have none, and are used as logits.
    pub(crate) floor: Option<f64>,
}

pub(crate) fn logit(score: f64, floor: Option<f64>) -> f64 {
    floor.map_or(score, |floor| (score + floor).ln())
}

impl Stacker {
    /// `scores` has a matrix for each member.
    pub(crate) fn scores(&self, scores: &[&Array2<f64>]) -> Array2<f64> {
        let rows = scores.first().map_or(0, |first| first.nrows());
        let mut probabilities = Array2::zeros((rows, self.intercepts.len()).f());
        let mut sums = self.intercepts.clone();
        for (row, mut out) in probabilities.rows_mut().into_iter().enumerate() {
            sums.copy_from_slice(&self.intercepts);
            for (member, scores) in self.members.iter().zip(scores) {
                for (sum, &score) in sums.iter_mut().zip(scores.row(row)) {
                    *sum += member.weight * logit(score, member.floor);
                }
            }
            if sums.len() > 1 {
                softmax(&mut sums[..]);
            }
            out.assign(&ndarray::aview1(&sums));
        }
        probabilities
    }

    pub(crate) fn has_shape(&self, members: usize, classes: usize) -> bool {
        members > 0 && (self.members.len(), self.intercepts.len()) == (members, classes)
    }
}
