//! The losses of regression, for the predictions of one tile.

use fearless_simd::Simd;
use fearless_simd::prelude::*;

use super::vector::{Column, Real, splat, vectors};

/// Zero for a residual within `epsilon`. Beyond that it grows as a parabola, until its slope is
/// `max_slope`, and then as a line.
#[derive(Clone, Copy)]
pub(crate) struct ResidualLoss {
    pub(crate) epsilon: f64,
    /// The excess at which the slope would be 1.
    pub(crate) smoothing: f64,
    pub(crate) max_slope: f64,
}

impl ResidualLoss {
    /// Half the squared error.
    pub(super) const SQUARED: Self = Self {
        epsilon: 0.0,
        smoothing: 1.0,
        max_slope: f64::INFINITY,
    };

    /// Returns the tile's weighted loss, and turns each prediction into the loss's gradient there.
    #[inline(always)]
    pub(super) fn apply<T: Real, S: Simd>(
        self,
        simd: S,
        predictions: &mut Column<T>,
        values: &Column<T>,
        weights: &Column<T>,
    ) -> f64 {
        let zero = splat::<T, S>(simd, 0.0);
        let mut losses = zero;
        for index in 0..vectors::<T, S>() {
            let residual = predictions.load(simd, index) - values.load(simd, index);
            let excess = (residual.abs() - splat::<T, S>(simd, self.epsilon)).max(zero);
            let slope = (excess * splat::<T, S>(simd, self.smoothing.recip()))
                .min(splat::<T, S>(simd, self.max_slope));
            let weighted = slope * weights.load(simd, index);
            losses += weighted * (excess - slope * splat::<T, S>(simd, self.smoothing / 2.0));
            predictions.store::<S>(index, weighted.copysign(residual));
        }
        losses.reduce_sum().wide()
    }
}
