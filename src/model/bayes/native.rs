//! Means and variances by class, with additive smoothing.
//!
//! The pseudo-counts follow the whole table's distribution. Half of Laplace's are ones, which
//! would make every rare category favour the smallest class.

use super::likelihood::{Feature, Likelihood};

/// Keeps a share that rounds to 0 or 1 from ruling a class out.
const MIN_PROBABILITY: f64 = 1e-15;

pub(super) fn likelihood(feature: &Feature, smoothing: f64) -> Likelihood {
    let mut moments = vec![(0.0, 0.0); feature.counts.len()];
    for (value, &label) in feature.standardised().zip(feature.labels) {
        moments[label].0 += value;
        moments[label].1 += value * value;
    }
    let smoothed = |((sum, squares), &count): ((f64, f64), &usize)| {
        let rows = count as f64 + smoothing;
        let mean = sum / rows;
        (mean, ((squares - sum * mean).max(0.0) + smoothing) / rows)
    };
    let parameters = moments.into_iter().zip(feature.counts).map(smoothed);
    if !feature.is_binary {
        return feature.gaussian(parameters);
    }
    let share = |(mean, _): (f64, f64)| {
        (feature.mean + mean * feature.deviation).clamp(MIN_PROBABILITY, 1.0 - MIN_PROBABILITY)
    };
    Likelihood::Bernoulli {
        shares: parameters.map(share).collect(),
    }
}
