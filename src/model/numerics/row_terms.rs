//! The losses of a linear model, row by row.

use fearless_simd::Simd;
use fearless_simd::prelude::*;

use super::vector::{Lane, TILE, exp, ln, splat, vectors};

/// The loss's derivatives in each row of a tile.
pub(super) struct RowTerms {
    pub(super) signed: Lane<f64>,
    /// Holds each row's score until the loss replaces it.
    pub(super) slope: Lane<f64>,
    pub(super) curvature: Lane<f64>,
}

impl RowTerms {
    pub(super) fn new() -> Self {
        Self {
            signed: Lane::filled(0.0),
            slope: Lane::filled(0.0),
            curvature: Lane::filled(0.0),
        }
    }

    #[inline(always)]
    pub(super) fn logistic<S: Simd>(&mut self, simd: S, scalars: &mut [f64]) {
        let (zero, one) = (splat::<f64, S>(simd, 0.0), splat::<f64, S>(simd, 1.0));
        let (mut weights, mut losses) = (zero, zero);
        for index in 0..vectors::<f64, S>() {
            let signed = self.signed.load(simd, index);
            let margin = self.slope.load(simd, index) * one.copysign(signed);
            let tail = exp::<f64, S>(simd, -margin.abs());
            let share = one / (one + tail);
            let wrong = margin.simd_gt(zero).select(tail, one) * share;
            weights += signed.abs();
            losses = signed
                .abs()
                .mul_add(ln::<f64, S>(simd, one + tail) + (-margin).max(zero), losses);
            self.slope.store::<S>(index, -signed * wrong);
            self.curvature
                .store::<S>(index, signed.abs() * tail * share * share);
        }
        scalars[0] += weights.reduce_sum();
        scalars[1] += losses.reduce_sum();
    }

    #[inline(always)]
    pub(super) fn hinge<S: Simd>(&mut self, simd: S, band: f64, scalars: &mut [f64]) {
        let (zero, one) = (splat::<f64, S>(simd, 0.0), splat::<f64, S>(simd, 1.0));
        let (half_band, steepness) = (
            splat::<f64, S>(simd, 0.5 * band),
            splat::<f64, S>(simd, band.recip()),
        );
        let (mut weights, mut hinges, mut duals, mut bends) = (zero, zero, zero, zero);
        for index in 0..vectors::<f64, S>() {
            let signed = self.signed.load(simd, index);
            let weight = signed.abs();
            let shortfall = (one - self.slope.load(simd, index) * one.copysign(signed)).max(zero);
            let pull = (shortfall * steepness).min(one);
            weights += weight;
            hinges = weight.mul_add(shortfall, hinges);
            duals = (weight * pull).mul_add(shortfall, duals);
            bends = (weight * pull).mul_add(pull * half_band, bends);
            self.slope.store::<S>(index, -signed * pull);
            let inside = pull.simd_gt(zero) & pull.simd_lt(one);
            self.curvature
                .store::<S>(index, inside.select(weight * steepness, zero));
        }
        let (hinge, dual, bend) = (hinges.reduce_sum(), duals.reduce_sum(), bends.reduce_sum());
        scalars[0] += weights.reduce_sum();
        scalars[1] += dual - bend;
        scalars[2] += hinge - dual + bend;
        scalars[3] += hinge - dual;
    }
}

/// The rows whose value is not zero, written into `rows`.
#[inline(always)]
pub(super) fn nonzero<'a, S: Simd>(
    simd: S,
    lane: &Lane<f64>,
    rows: &'a mut [u8; TILE],
) -> &'a [u8] {
    let (mut count, width) = (0, S::f64s::LEN);
    for first in (0..TILE).step_by(64) {
        let mut bits = 0;
        for step in 0..64 / width {
            let sizes = lane.load(simd, first / width + step).abs();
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
