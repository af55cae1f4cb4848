//! The loss of a linear model of two sides, with its gradient and Hessian, in one pass over the rows.

use std::ops::Range;
use std::slice::{from_mut, from_ref};

use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd, dispatch};

use super::tiles::{Tiles, sum_in_parts};
use super::vector::{Lane, TILE, add_dots, combine, exp, ln, splat, vectors};
use crate::model::problem::Problem;

#[derive(Clone, Copy)]
pub(crate) enum Loss {
    Logistic,
    /// The hinge, with its corner rounded into a parabola of this width.
    Hinge {
        band: f64,
    },
}

/// Two classes, on every `stride`-th tile.
#[derive(Clone, Copy)]
pub(crate) struct Margins<'a> {
    pub(crate) tiles: &'a Tiles<'a>,
    /// Each row's weight, negative in the first class.
    pub(crate) signed_weights: &'a [f64],
    pub(crate) stride: usize,
}

/// Means over the rows. A point is a weight for each standardised feature, then the intercept.
pub(crate) struct Measured {
    pub(crate) loss: f64,
    /// What rounding the hinge took off the loss.
    pub(crate) rounding: f64,
    /// The duality gap that rounding the hinge leaves.
    pub(crate) gap: f64,
    pub(crate) gradient: Vec<f64>,
    /// Row-major, and valid on and below the diagonal. Empty unless asked for.
    pub(crate) hessian: Vec<f64>,
}

/// The sums that come before the gradient: weight, loss, rounding and gap.
const SCALARS: usize = 4;

pub(crate) fn signed_weights(problem: &Problem) -> Vec<f64> {
    let by_class = [-problem.class_weights[0], problem.class_weights[1]];
    problem
        .labels
        .iter()
        .map(|&label| by_class[label])
        .collect()
}

impl<'a> Margins<'a> {
    pub(crate) fn width(&self) -> usize {
        self.tiles.features() + 1
    }

    fn tile_count(&self) -> usize {
        self.tiles.count().div_ceil(self.stride)
    }

    /// Counting the padding of a last tile.
    pub(crate) fn rows(&self) -> usize {
        self.tile_count() * TILE
    }

    /// The total weight of the second class, and of the first.
    pub(crate) fn sides(&self) -> (f64, f64) {
        let weights = self.signed_weights.chunks(TILE).step_by(self.stride);
        let add = |(own, other): (f64, f64), tile: &[f64]| {
            let tile = ndarray::aview1(tile);
            let (net, total) = (tile.sum(), tile.abs().sum());
            (own + 0.5 * (total + net), other + 0.5 * (total - net))
        };
        weights.fold((0.0, 0.0), add)
    }

    /// A sample of the rows, if there are enough that solving it first pays.
    pub(crate) fn coarser(&self) -> Option<Margins<'a>> {
        let sample = Self {
            stride: self.stride * 7,
            ..*self
        };
        let enough = sample.rows() >= 50 * self.width().max(60);
        let varied = || matches!(sample.sides(), (own, other) if own.min(other) >= 4.0 * self.width() as f64);
        (enough && varied()).then_some(sample)
    }

    pub(crate) fn measure(&self, loss: Loss, point: &[f64], with_hessian: bool) -> Measured {
        let width = self.width();
        let hessian_size = if with_hessian { width * width } else { 0 };
        let level = Level::new();
        let add = |tiles: Range<usize>, sums: &mut [f64]| {
            dispatch!(level, simd => self.add_tiles(simd, loss, point, tiles, sums));
        };
        let mut sums = sum_in_parts(
            self.tile_count(),
            6 * width + hessian_size / 2,
            SCALARS + width + hessian_size,
            &add,
        );
        let weight = sums[0];
        sums.iter_mut().for_each(|sum| *sum /= weight);
        let hessian = sums.split_off(SCALARS + width);
        let gradient = sums.split_off(SCALARS);
        Measured {
            loss: sums[1],
            rounding: sums[2],
            gap: sums[3],
            gradient,
            hessian,
        }
    }

    #[inline(always)]
    fn add_tiles<S: Simd>(
        &self,
        simd: S,
        loss: Loss,
        point: &[f64],
        tiles: Range<usize>,
        sums: &mut [f64],
    ) {
        let (scalars, sums) = sums.split_at_mut(SCALARS);
        let (gradient, hessian) = sums.split_at_mut(self.width());
        let mut lanes = vec![Lane::<f64>::filled(1.0); self.width()];
        let mut rows = RowTerms::new();
        let mut band = Band::new(if hessian.is_empty() || matches!(loss, Loss::Logistic) {
            0
        } else {
            self.width()
        });
        for tile in tiles {
            let tile = tile * self.stride;
            self.tiles.load(tile, &mut lanes);
            let signed = &self.signed_weights[self.tiles.rows_of(tile)];
            rows.signed.values[..signed.len()].copy_from_slice(signed);
            rows.signed.values[signed.len()..].fill(0.0);
            combine(simd, &lanes, point, from_mut(&mut rows.slope));
            match loss {
                Loss::Logistic => rows.logistic(simd, scalars),
                Loss::Hinge { band } => rows.hinge(simd, band, scalars),
            }
            add_dots(simd, from_ref(&rows.slope), &lanes, false, gradient);
            match loss {
                _ if hessian.is_empty() => {}
                Loss::Logistic => add_every_row(simd, &mut lanes, &rows.curvature, hessian),
                Loss::Hinge { .. } => band.gather(simd, &mut lanes, &rows.curvature, hessian),
            }
        }
        band.flush(simd, hessian);
    }
}

/// The loss's derivatives in each row of a tile.
struct RowTerms {
    signed: Lane<f64>,
    /// Holds each row's score until the loss replaces it.
    slope: Lane<f64>,
    curvature: Lane<f64>,
}

impl RowTerms {
    fn new() -> Self {
        Self {
            signed: Lane::filled(0.0),
            slope: Lane::filled(0.0),
            curvature: Lane::filled(0.0),
        }
    }

    #[inline(always)]
    fn logistic<S: Simd>(&mut self, simd: S, scalars: &mut [f64]) {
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
    fn hinge<S: Simd>(&mut self, simd: S, band: f64, scalars: &mut [f64]) {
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

/// Adds each row's outer product, times its curvature. The feature lanes are used up.
#[inline(always)]
fn add_every_row<S: Simd>(
    simd: S,
    lanes: &mut [Lane<f64>],
    curvature: &Lane<f64>,
    hessian: &mut [f64],
) {
    for index in 0..vectors::<f64, S>() {
        let root = curvature.load(simd, index).sqrt();
        for lane in lanes.iter_mut() {
            lane.store::<S>(index, lane.load(simd, index) * root);
        }
    }
    add_dots(simd, lanes, lanes, true, hessian);
    if let Some(ones) = lanes.last_mut() {
        ones.values.fill(1.0);
    }
}

/// Collects the few rows inside the hinge's band into whole tiles.
struct Band {
    lanes: Vec<Lane<f64>>,
    curvature: Lane<f64>,
    filled: usize,
}

impl Band {
    fn new(width: usize) -> Self {
        Self {
            lanes: vec![Lane::filled(0.0); width],
            curvature: Lane::filled(0.0),
            filled: 0,
        }
    }

    #[inline(always)]
    fn gather<S: Simd>(
        &mut self,
        simd: S,
        lanes: &mut [Lane<f64>],
        curvature: &Lane<f64>,
        hessian: &mut [f64],
    ) {
        let (mut inside, mut count) = ([0u8; TILE], 0);
        for index in 0..vectors::<f64, S>() {
            let mut bits = curvature
                .load(simd, index)
                .simd_gt(splat::<f64, S>(simd, 0.0))
                .to_bitmask();
            while bits != 0 {
                inside[count] = (index * S::f64s::LEN) as u8 + bits.trailing_zeros() as u8;
                count += 1;
                bits &= bits - 1;
            }
        }
        if count > TILE / 3 {
            return add_every_row(simd, lanes, curvature, hessian);
        }
        let mut waiting = &inside[..count];
        while !waiting.is_empty() {
            let (rows, rest) = waiting.split_at(waiting.len().min(TILE - self.filled));
            for (from, to) in lanes.iter().zip(&mut self.lanes) {
                copy_rows(from, rows, &mut to.values[self.filled..]);
            }
            copy_rows(curvature, rows, &mut self.curvature.values[self.filled..]);
            self.filled += rows.len();
            waiting = rest;
            if self.filled == TILE {
                self.flush(simd, hessian);
            }
        }
    }

    #[inline(always)]
    fn flush<S: Simd>(&mut self, simd: S, hessian: &mut [f64]) {
        if self.filled > 0 {
            self.curvature.values[self.filled..].fill(0.0);
            add_every_row(simd, &mut self.lanes, &self.curvature, hessian);
            self.filled = 0;
        }
    }
}

#[inline(always)]
fn copy_rows(from: &Lane<f64>, rows: &[u8], to: &mut [f64]) {
    for (cell, &row) in to.iter_mut().zip(rows) {
        *cell = from.values[usize::from(row)];
    }
}
