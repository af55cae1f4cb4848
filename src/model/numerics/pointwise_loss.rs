//! The log loss and the smoothed hinge loss, with the gradient and hessian of each row of a tile.

use fearless_simd::Simd;
use fearless_simd::prelude::*;

use super::vector::{Column, TILE, exp, ln, splat, vectors};

/// The loss's derivatives in each row of a tile.
pub(super) struct PointwiseLoss {
    /// Each row's weight, negative in the first class.
    pub(super) signed: Column<f64>,
    /// Holds each row's score until the loss replaces it.
    pub(super) gradient: Column<f64>,
    pub(super) hessian: Column<f64>,
}

impl PointwiseLoss {
    pub(super) fn new() -> Self {
        Self {
            signed: Column::filled(0.0),
            gradient: Column::filled(0.0),
            hessian: Column::filled(0.0),
        }
    }

    #[inline(always)]
    pub(super) fn logistic<S: Simd>(&mut self, simd: S, scalars: &mut [f64]) {
        let (zero, one) = (splat::<f64, S>(simd, 0.0), splat::<f64, S>(simd, 1.0));
        let (mut weights, mut losses) = (zero, zero);
        for index in 0..vectors::<f64, S>() {
            let signed = self.signed.load(simd, index);
            let margin = self.gradient.load(simd, index) * one.copysign(signed);
            let tail = exp::<f64, S>(simd, -margin.abs());
            let sigmoid = one / (one + tail);
            let wrong = margin.simd_gt(zero).select(tail, one) * sigmoid;
            weights += signed.abs();
            losses = signed
                .abs()
                .mul_add(ln::<f64, S>(simd, one + tail) + (-margin).max(zero), losses);
            self.gradient.store::<S>(index, -signed * wrong);
            self.hessian
                .store::<S>(index, signed.abs() * tail * sigmoid * sigmoid);
        }
        scalars[0] += weights.reduce_sum();
        scalars[1] += losses.reduce_sum();
    }

    #[inline(always)]
    pub(super) fn hinge<S: Simd>(&mut self, simd: S, smoothing: f64, scalars: &mut [f64]) {
        let (zero, one) = (splat::<f64, S>(simd, 0.0), splat::<f64, S>(simd, 1.0));
        let half_width = splat::<f64, S>(simd, 0.5 * smoothing);
        let inverse_width = splat::<f64, S>(simd, smoothing.recip());
        let (mut weights, mut hinges, mut duals, mut quadratics) = (zero, zero, zero, zero);
        for index in 0..vectors::<f64, S>() {
            let signed = self.signed.load(simd, index);
            let weight = signed.abs();
            let slack = (one - self.gradient.load(simd, index) * one.copysign(signed)).max(zero);
            let alpha = (slack * inverse_width).min(one);
            weights += weight;
            hinges = weight.mul_add(slack, hinges);
            duals = (weight * alpha).mul_add(slack, duals);
            quadratics = (weight * alpha).mul_add(alpha * half_width, quadratics);
            self.gradient.store::<S>(index, -signed * alpha);
            let inside = alpha.simd_gt(zero) & alpha.simd_lt(one);
            self.hessian
                .store::<S>(index, inside.select(weight * inverse_width, zero));
        }
        let hinge = hinges.reduce_sum();
        let dual = duals.reduce_sum();
        let quadratic = quadratics.reduce_sum();
        scalars[0] += weights.reduce_sum();
        scalars[1] += dual - quadratic;
        scalars[2] += hinge - dual + quadratic;
        scalars[3] += hinge - dual;
    }
}

/// The rows whose value is not zero, written into `rows`.
#[inline(always)]
pub(super) fn nonzero<'a, S: Simd>(
    simd: S,
    column: &Column<f64>,
    rows: &'a mut [u8; TILE],
) -> &'a [u8] {
    let (mut count, width) = (0, S::f64s::LEN);
    for first in (0..TILE).step_by(64) {
        let mut bits = 0;
        for step in 0..64 / width {
            let sizes = column.load(simd, first / width + step).abs();
            bits |= sizes.simd_gt(splat::<f64, S>(simd, 0.0)).to_bitmask() << (step * width);
        }
        while bits != 0 {
            rows[count] = first as u8 + bits.trailing_zeros() as u8;
            count += 1;
            bits &= bits - 1;
        }
    }
    &rows[..count]
}
