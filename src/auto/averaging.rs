//! The stacker of a numeric target: least squares on the members' out-of-fold predictions, with
//! weights that cannot be negative. Priors hold the weights near equal shares, and their sum near 1.

use super::stacking::{EQUAL_SHARE_PRECISION, FittedStacker};
use crate::eval::mean;
use crate::model::{MemberWeight, Stacker};

const SWEEPS: usize = 2_000;
const SUM_PRECISION: f64 = 100.0;

/// A single model is left as it is.
pub(super) fn average(models: &[&[f64]], values: &[f64]) -> FittedStacker {
    let (count, centre) = (models.len(), mean(values));
    let mut weights = vec![1.0 / count as f64; count];
    if count > 1 {
        fit_weights(&mut weights, models, values, centre);
    }
    let loss = |(row, value): (usize, &f64)| {
        let terms = models
            .iter()
            .zip(&weights)
            .map(|(own, weight)| weight * (own[row] - centre));
        (value - centre - terms.sum::<f64>()).powi(2)
    };
    let member = |&weight: &f64| MemberWeight {
        weight,
        floor: None,
    };
    FittedStacker {
        losses: values.iter().enumerate().map(loss).collect(),
        stacker: Stacker {
            members: weights.iter().map(member).collect(),
            intercepts: vec![centre * (1.0 - weights.iter().sum::<f64>())],
        },
    }
}

/// By coordinate descent, with the best member's error as the variance of the noise.
fn fit_weights(weights: &mut [f64], models: &[&[f64]], values: &[f64], centre: f64) {
    let dot = |a: &[f64], b: &[f64]| {
        a.iter()
            .zip(b)
            .map(|(a, b)| (a - centre) * (b - centre))
            .sum::<f64>()
    };
    let error = |own: &&[f64]| {
        own.iter()
            .zip(values)
            .map(|(a, b)| (a - b).powi(2))
            .sum::<f64>()
    };
    let least = models.iter().map(error).fold(f64::MAX, f64::min);
    let variance = least.max(1e-12 * dot(values, values)).max(1e-280) / values.len() as f64;
    let row = |own: &&[f64]| {
        Vec::from_iter(
            models
                .iter()
                .map(|other| dot(own, other) / variance + SUM_PRECISION),
        )
    };
    let hessian = Vec::from_iter(models.iter().map(row));
    let prior = SUM_PRECISION + EQUAL_SHARE_PRECISION / models.len() as f64;
    let pulls = Vec::from_iter(models.iter().map(|own| dot(own, values) / variance + prior));
    for at in (0..models.len()).cycle().take(SWEEPS * models.len()) {
        let pushes = hessian[at].iter().zip(&*weights).map(|(a, b)| a * b);
        let gradient = pushes.sum::<f64>() + EQUAL_SHARE_PRECISION * weights[at] - pulls[at];
        weights[at] = (weights[at] - gradient / (hessian[at][at] + EQUAL_SHARE_PRECISION)).max(0.0);
    }
}
