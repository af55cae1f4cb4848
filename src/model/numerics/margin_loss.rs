//! The loss of a linear model of two sides, with its gradient and Hessian, in one pass over the rows.

use std::ops::Range;
use std::slice::{from_mut, from_ref};

use fearless_simd::{Level, Simd, dispatch};

use super::band::{Band, add_every_row};
use super::combine::{Then, combine};
use super::counted::Counted;
use super::descent::dot;
use super::design::Design;
use super::row_terms::{RowTerms, nonzero};
use super::tiles::{Tiles, sum_in_parts};
use super::vector::{Lane, TILE, add_dots};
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
    pub(crate) design: &'a Design<'a>,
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
/// More lanes would not fit the cache, so a wider table is read where it lies.
const MOST_LANES: usize = 400;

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

    /// What a run of passes with a Hessian starts from.
    pub(super) fn nothing_counted(&self) -> Counted {
        let has_flags = !self.design.flags.features.is_empty();
        Counted::nothing(if has_flags { self.tile_count() } else { 0 })
    }

    /// With a Hessian, if there is somewhere to keep its `counted` rows.
    pub(crate) fn measure(
        &self,
        loss: Loss,
        point: &[f64],
        counted: Option<&mut Counted>,
    ) -> Measured {
        let (with_hessian, so_far) = (counted.is_some(), counted.as_deref());
        let (design, level) = (self.design, Level::new());
        let (dense, flags) = design.weights(point);
        let add = |tiles: Range<usize>, sums: &mut [f64]| {
            dispatch!(level, simd => self.add_tiles(simd, loss, [&dense, &flags], so_far, tiles, sums));
        };
        // A listed flag costs about as much as two dense features.
        let read = design.lanes() + 2 * design.flags.slots();
        let mut sums = sum_in_parts(
            self.tile_count(),
            6 * read
                + if with_hessian {
                    design.lanes().pow(2) / 2
                } else {
                    0
                },
            SCALARS + design.sums_length(with_hessian),
            &add,
        );
        let weight = sums[0];
        sums.iter_mut().for_each(|sum| *sum /= weight);
        let (scalars, sums) = sums.split_at_mut(SCALARS);
        let sums = design.parts(sums);
        if let Some(counted) = counted {
            counted.carry(sums.flag_curvatures);
        }
        Measured {
            loss: scalars[1],
            rounding: scalars[2],
            gap: scalars[3],
            gradient: design.gradient(&sums),
            hessian: if with_hessian {
                design.hessian(&sums)
            } else {
                Vec::new()
            },
        }
    }

    #[inline(always)]
    fn add_tiles<S: Simd>(
        &self,
        simd: S,
        loss: Loss,
        [dense_weights, flag_weights]: [&[f64]; 2],
        counted: Option<&Counted>,
        tiles: Range<usize>,
        sums: &mut [f64],
    ) {
        let design = self.design;
        let (scalars, sums) = sums.split_at_mut(SCALARS);
        let sums = design.parts(sums);
        let with_hessian = counted.is_some();
        let in_lanes = with_hessian || design.lanes() <= MOST_LANES;
        let mut lanes = vec![Lane::<f64>::filled(1.0); if in_lanes { design.lanes() } else { 0 }];
        let (mut rows, mut chosen) = (RowTerms::new(), [0; TILE]);
        let has_band = with_hessian && matches!(loss, Loss::Hinge { .. });
        let mut band = Band::new(if has_band { design.lanes() } else { 0 });
        for place in tiles {
            let tile = place * self.stride;
            let signed = &self.signed_weights[design.tiles.rows_of(tile)];
            rows.signed.values[..signed.len()].copy_from_slice(signed);
            rows.signed.values[signed.len()..].fill(0.0);
            if in_lanes {
                design.tiles.load(tile, &mut lanes);
                combine(
                    simd,
                    &lanes,
                    dense_weights,
                    Then::Keep,
                    from_mut(&mut rows.slope),
                );
            } else {
                score_in_place(&design.tiles, tile, dense_weights, &mut rows.slope);
            }
            let flags = design.flags.of_tile(tile);
            if let Some(flags) = &flags {
                flags.add_scores(flag_weights, &mut rows.slope);
            }
            match loss {
                Loss::Logistic => rows.logistic(simd, scalars),
                Loss::Hinge { band } => rows.hinge(simd, band, scalars),
            }
            match in_lanes {
                true => add_dots(
                    simd,
                    from_ref(&rows.slope),
                    &lanes,
                    false,
                    sums.dense_slopes,
                ),
                false => add_slopes_in_place(&design.tiles, tile, &rows.slope, sums.dense_slopes),
            }
            if let Some(flags) = &flags {
                let pulling = nonzero(simd, &rows.slope, &mut chosen);
                flags.add_slopes(pulling, &rows.slope, sums.flag_slopes);
            }
            let Some(counted) = counted else { continue };
            if let Some(flags) = &flags {
                let change = &mut rows.slope;
                counted.update(simd, place, &mut rows.curvature, change);
                let (sums, line) = (&mut *sums.flag_curvatures, design.line());
                flags.add_curvatures(
                    nonzero(simd, change, &mut chosen),
                    &lanes,
                    change,
                    sums,
                    line,
                );
            }
            match has_band {
                true => band.gather(simd, &mut lanes, &rows.curvature, sums.dense_curvatures),
                false => add_every_row(simd, &mut lanes, &rows.curvature, sums.dense_curvatures),
            }
        }
        band.flush(simd, sums.dense_curvatures);
    }
}

#[inline(always)]
fn score_in_place(tiles: &Tiles, tile: usize, weights: &[f64], scores: &mut Lane<f64>) {
    scores.values.fill(weights[weights.len() - 1]);
    for ((values, (mean, factor)), weight) in tiles.raw(tile).zip(weights) {
        if *weight != 0.0 {
            for (score, value) in scores.values.iter_mut().zip(values) {
                *score += (value - mean) * (factor * weight);
            }
        }
    }
}

#[inline(always)]
fn add_slopes_in_place(tiles: &Tiles, tile: usize, slopes: &Lane<f64>, sums: &mut [f64]) {
    let slopes = &slopes.values[..tiles.rows_of(tile).len()];
    let total: f64 = slopes.iter().sum();
    for ((values, (mean, factor)), sum) in tiles.raw(tile).zip(&mut *sums) {
        *sum += factor * (dot(values, slopes) - mean * total);
    }
    sums[sums.len() - 1] += total;
}
