//! A fitted network, and its scores.

use fearless_simd::Level;
use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::inputs::{self, Input};
use super::passes::{Pass, layers};
use crate::base::interrupt::checkpoint;
use crate::base::{Result, parallel};
use crate::model::contract::Learned;
use crate::model::ensemble::packed;
use crate::model::numerics::linear::softmax;
use crate::model::ranges::MAX_NEURONS;
use crate::model::target_scale::TargetScale;
use crate::prep::Records;

const BATCH: usize = 64;
const ROWS_PER_TASK: usize = 16 * BATCH;

/// Part of the file format.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct FittedNetwork {
    pub(super) inputs: Vec<Input>,
    /// The neurons of the hidden layers, and then the outputs.
    pub(super) sizes: Vec<usize>,
    #[serde(with = "packed")]
    pub(super) weights: Vec<f32>,
    /// For a numeric target, which the output gives standardised.
    pub(super) scale: Option<TargetScale>,
}

impl FittedNetwork {
    /// The last layer's sums for these `rows` of `values`, row after row.
    pub(super) fn logits(&self, values: &[f32], rows: &[usize]) -> Vec<f64> {
        let (layers, outputs) = (
            layers(&self.inputs, &self.sizes),
            self.sizes[self.sizes.len() - 1],
        );
        let of_rows = |rows: &[usize]| {
            let (mut pass, mut logits) = (Pass::new(&self.inputs, &layers), Vec::new());
            for batch in rows.chunks(BATCH) {
                checkpoint();
                dispatch_floats!(Level::new(), simd => pass.forward(simd, &self.weights, values, batch));
                for own in pass.outputs().take(batch.len()) {
                    logits.extend(own[..outputs].iter().map(|&logit| f64::from(logit)));
                }
            }
            logits
        };
        parallel::map(rows.chunks(ROWS_PER_TASK), of_rows).concat()
    }
}

impl Learned for FittedNetwork {
    fn score(&self, records: &Records, scores: &mut Array2<f64>) -> Result<()> {
        let values = inputs::values(&self.inputs, records);
        let mut logits = self.logits(&values, &Vec::from_iter(0..records.nrows()));
        let outputs = scores.ncols();
        for (own, mut scores) in logits.chunks_mut(outputs).zip(scores.rows_mut()) {
            match self.scale {
                Some(scale) => own[0] = scale.restore(own[0]),
                None => softmax(own),
            }
            scores.assign(&ndarray::aview1(own));
        }
        Ok(())
    }

    fn is_consistent(&self, features: usize, classes: usize) -> bool {
        let count = || {
            layers(&self.inputs, &self.sizes)
                .pop()
                .map(|last| last.weights.end)
        };
        matches!(self.sizes[..], [_, .., last] if last == classes)
            && self
                .sizes
                .iter()
                .all(|size| (1..=MAX_NEURONS).contains(size))
            && !self.inputs.is_empty()
            && self
                .inputs
                .iter()
                .all(|input| input.is_consistent(features))
            && self.scale.is_some() == (classes == 1)
            && count() == Some(self.weights.len())
            && self.weights.iter().all(|weight| weight.is_finite())
    }
}
