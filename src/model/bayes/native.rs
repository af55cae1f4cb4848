//! Counts and moments by class. The imaginary rows of `smoothing` look like the whole table:
//! Laplace's, half of them ones, would make every rare category evidence for the smallest class.

use super::evidence::{Feature, Likelihood};

/// Keeps a share that rounds to 0 or 1 from ruling a class out.
const LEAST_SHARE: f64 = 1e-15;

pub(super) fn likelihood(feature: &Feature, smoothing: f64) -> Likelihood {
    let mut moments = vec![(0.0, 0.0); feature.counts.len()];
    for (value, &label) in feature.standardised().zip(feature.labels) {
        moments[label].0 += value;
        moments[label].1 += value * value;
    }
    let curve = |((sum, squares), &count): ((f64, f64), &usize)| {
        let rows = count as f64 + smoothing;
        let mean = sum / rows;
        (mean, ((squares - sum * mean).max(0.0) + smoothing) / rows)
    };
    let curves = moments.into_iter().zip(feature.counts).map(curve);
    if !feature.is_flag {
        return feature.normal(curves);
    }
    let share = |(mean, _): (f64, f64)| {
        (feature.mean + mean * feature.deviation).clamp(LEAST_SHARE, 1.0 - LEAST_SHARE)
    };
    Likelihood::Flag {
        shares: curves.map(share).collect(),
    }
}
