//! The loss of a binary linear model, with its gradient and Hessian, in one pass over the rows.
//!
//! A point has width = features + 1 numbers, as does the gradient. The Hessian is width × width.

use std::ops::Range;
use std::slice::{from_mut, from_ref};

use fearless_simd::{Level, Simd};

use super::dense_hessian::{ActiveRows, add_outer_products};
use super::descent::dot;
use super::design::Design;
use super::hessian_cache::HessianCache;
use super::pointwise_loss::{PointwiseLoss, nonzero};
use super::tiles::{Tiles, sum_in_parts};
use super::vector::{Column, TILE, add_dots};
use super::weighted_sums::{Activation, weighted_sums};
use crate::model::problem::Problem;
use crate::prep::take;

#[derive(Clone, Copy)]
pub(crate) enum Loss {
    Logistic,
    /// The hinge, with its corner smoothed into a parabola of this width (the Huber hinge).
    Hinge {
        smoothing: f64,
    },
}

/// Two classes, on every `stride`-th tile.
#[derive(Clone, Copy)]
pub(crate) struct LinearLoss<'a> {
    design: &'a Design<'a>,
    /// Each row's weight, negative in the first class.
    signed_weights: &'a [f64],
    stride: usize,
}

/// Means over the rows. A point is a weight for each standardised feature, then the intercept.
pub(crate) struct Evaluated {
    pub(crate) loss: f64,
    /// What smoothing the hinge took off the loss.
    pub(crate) smoothing_error: f64,
    /// The duality gap that smoothing the hinge leaves.
    pub(crate) duality_gap: f64,
    pub(crate) gradient: Vec<f64>,
    /// Row-major, and valid on and below the diagonal. Empty unless asked for.
    pub(crate) hessian: Vec<f64>,
}

/// The sums that come before the gradient: weight, loss, smoothing error and duality gap.
const SCALARS: usize = 4;
/// More columns would not fit the cache, so a wider table is read where it lies.
const MAX_COLUMNS: usize = 400;

pub(crate) fn signed_weights(problem: &Problem) -> Vec<f64> {
    let by_class = [-problem.class_weights[0], problem.class_weights[1]];
    take(&by_class, problem.labels)
}

impl<'a> LinearLoss<'a> {
    pub(crate) fn new(design: &'a Design<'a>, signed_weights: &'a [f64]) -> Self {
        Self {
            design,
            signed_weights,
            stride: 1,
        }
    }

    pub(crate) fn width(&self) -> usize {
        self.design.width()
    }

    fn tile_count(&self) -> usize {
        self.design.tiles.count().div_ceil(self.stride)
    }

    /// Counting the padding of a last tile.
    pub(crate) fn rows(&self) -> usize {
        self.tile_count() * TILE
    }

    /// The total weight of the second class, and of the first.
    pub(crate) fn class_totals(&self) -> (f64, f64) {
        let weights = self.signed_weights.chunks(TILE).step_by(self.stride);
        let add = |(second, first): (f64, f64), tile: &[f64]| {
            let tile = ndarray::aview1(tile);
            let (net, total) = (tile.sum(), tile.abs().sum());
            (second + 0.5 * (total + net), first + 0.5 * (total - net))
        };
        weights.fold((0.0, 0.0), add)
    }

    /// A sample of the rows, if there are enough that solving it first pays.
    pub(crate) fn subsample(&self) -> Option<LinearLoss<'a>> {
        let sample = Self {
            stride: self.stride * 7,
            ..*self
        };
        let enough = sample.rows() >= 50 * self.width().max(60);
        let varied = || matches!(sample.class_totals(), (second, first) if second.min(first) >= 4.0 * self.width() as f64);
        (enough && varied()).then_some(sample)
    }

    /// What a run of passes with a Hessian starts from.
    pub(super) fn empty_cache(&self) -> HessianCache {
        let is_sparse = !self.design.indicators.features.is_empty();
        HessianCache::new(if is_sparse { self.tile_count() } else { 0 })
    }

    /// With a Hessian, if there is a `cache` for it.
    pub(crate) fn evaluate(
        &self,
        loss: Loss,
        point: &[f64],
        cache: Option<&mut HessianCache>,
    ) -> Evaluated {
        let (with_hessian, cached) = (cache.is_some(), cache.as_deref());
        let (design, level) = (self.design, Level::new());
        let (dense, indicators) = design.weights(point);
        let add = |tiles: Range<usize>, sums: &mut [f64]| {
            dispatch_floats!(level, simd => self.add_tiles(simd, loss, [&dense, &indicators], cached, tiles, sums));
        };
        // A listed indicator costs about as much as two dense features.
        let read = design.dense_width() + 2 * design.indicators.slots();
        let cost = 6 * read + usize::from(with_hessian) * design.dense_width().pow(2) / 2;
        let length = SCALARS + design.sums_length(with_hessian);
        let mut sums = sum_in_parts(self.tile_count(), cost, length, &add);
        let weight = sums[0];
        sums.iter_mut().for_each(|sum| *sum /= weight);
        let (scalars, sums) = sums.split_at_mut(SCALARS);
        let sums = design.parts(sums);
        if let Some(cache) = cache {
            cache.accumulate(sums.sparse_hessian);
        }
        Evaluated {
            loss: scalars[1],
            smoothing_error: scalars[2],
            duality_gap: scalars[3],
            gradient: design.gradient(&sums),
            hessian: match with_hessian {
                true => design.hessian(&sums),
                false => Vec::new(),
            },
        }
    }

    #[inline(always)]
    fn add_tiles<S: Simd>(
        &self,
        simd: S,
        loss: Loss,
        [dense_weights, sparse_weights]: [&[f64]; 2],
        cache: Option<&HessianCache>,
        tiles: Range<usize>,
        sums: &mut [f64],
    ) {
        let design = self.design;
        let (scalars, sums) = sums.split_at_mut(SCALARS);
        let sums = design.parts(sums);
        let with_hessian = cache.is_some();
        let is_tiled = with_hessian || design.dense_width() <= MAX_COLUMNS;
        let mut columns =
            vec![Column::<f64>::filled(1.0); if is_tiled { design.dense_width() } else { 0 }];
        let (mut rows, mut chosen) = (PointwiseLoss::new(), [0; TILE]);
        let is_hinge = with_hessian && matches!(loss, Loss::Hinge { .. });
        let mut active = ActiveRows::new(if is_hinge { design.dense_width() } else { 0 });
        for place in tiles {
            let tile = place * self.stride;
            let signed = &self.signed_weights[design.tiles.rows_of(tile)];
            rows.signed.values[..signed.len()].copy_from_slice(signed);
            rows.signed.values[signed.len()..].fill(0.0);
            let scores = &mut rows.gradient;
            if is_tiled {
                design.tiles.load(tile, &mut columns);
                let scores = from_mut(scores);
                weighted_sums(simd, &columns, dense_weights, Activation::Identity, scores);
            } else {
                score_in_place(&design.tiles, tile, dense_weights, scores);
            }
            let indicators = design.indicators.of_tile(tile);
            if let Some(indicators) = &indicators {
                indicators.add_scores(sparse_weights, &mut rows.gradient);
            }
            match loss {
                Loss::Logistic => rows.logistic(simd, scalars),
                Loss::Hinge { smoothing } => rows.hinge(simd, smoothing, scalars),
            }
            let (gradients, total) = (&rows.gradient, &mut *sums.dense_gradient);
            match is_tiled {
                true => add_dots(simd, from_ref(gradients), &columns, false, total),
                false => add_gradients_in_place(&design.tiles, tile, gradients, total),
            }
            if let Some(indicators) = &indicators {
                let nonzero_rows = nonzero(simd, &rows.gradient, &mut chosen);
                indicators.add_gradients(nonzero_rows, &rows.gradient, sums.sparse_gradient);
            }
            let Some(cache) = cache else { continue };
            if let Some(indicators) = &indicators {
                let change = &mut rows.gradient;
                cache.update(simd, place, &mut rows.hessian, change);
                let changed = nonzero(simd, change, &mut chosen);
                let sums = &mut *sums.sparse_hessian;
                indicators.add_hessians(changed, &columns, change, sums, design.stride());
            }
            match is_hinge {
                true => active.gather(simd, &mut columns, &rows.hessian, sums.dense_hessian),
                false => add_outer_products(simd, &mut columns, &rows.hessian, sums.dense_hessian),
            }
        }
        active.flush(simd, sums.dense_hessian);
    }
}

#[inline(always)]
fn score_in_place(tiles: &Tiles, tile: usize, weights: &[f64], scores: &mut Column<f64>) {
    scores.values.fill(weights[weights.len() - 1]);
    for ((values, (mean, factor)), weight) in tiles.raw(tile).zip(weights) {
        if *weight != 0.0 {
            for (score, value) in scores.values.iter_mut().zip(&*values) {
                *score += (value - mean) * (factor * weight);
            }
        }
    }
}

#[inline(always)]
fn add_gradients_in_place(tiles: &Tiles, tile: usize, gradients: &Column<f64>, sums: &mut [f64]) {
    let gradients = &gradients.values[..tiles.rows_of(tile).len()];
    let total: f64 = gradients.iter().sum();
    for ((values, (mean, factor)), sum) in tiles.raw(tile).zip(&mut *sums) {
        *sum += factor * (dot(&values, gradients) - mean * total);
    }
    sums[sums.len() - 1] += total;
}
