//! Brute-force search. Each block of new rows meets each tile of training rows, of features × 256.
//!
//! Differences are squared, not expanded into dot products, so equal rows are at exactly zero.
//! Indicator (0/1) features are expanded, which is exact in whole numbers. A new row then reads
//! only those that are 1 in it.

use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd};
use rayon::prelude::*;

use super::Neighbours;
use super::nearest::Nearest;
use super::points::Dimension;
use crate::base::interrupt::checkpoint;
use crate::model::numerics::vector::{Column, TILE, Vector, splat, vectors};
use crate::prep::Records;

/// The new rows that share one reading of each tile.
const BLOCK: usize = 64;
/// The vectors of distances that stay in registers.
const RUN: usize = 8;

/// A new row.
#[derive(Default)]
struct Query {
    /// Each quantity's feature and coordinate.
    numbers: Vec<(usize, f32)>,
    /// Each set indicator's feature, and its coordinate times −2.
    indicators: Vec<(usize, f32)>,
    /// The sum of its indicators' squares.
    set: f32,
}

impl Query {
    fn new(dimensions: &[Dimension], records: &Records, row: usize) -> Self {
        let mut query = Self::default();
        for (feature, dimension) in dimensions.iter().enumerate() {
            let at = dimension.coordinate(records[(row, feature)]);
            match dimension {
                Dimension::Number { .. } => query.numbers.push((feature, at)),
                Dimension::Indicator { .. } if at == 0.0 => {}
                Dimension::Indicator { .. } => {
                    query.indicators.push((feature, -2.0 * at));
                    query.set += at * at;
                }
            }
        }
        query
    }
}

/// The scores, row after row.
pub(super) fn scores(model: &Neighbours, records: &Records) -> Vec<f64> {
    let (dimensions, columns) = (&model.points.0, tiles(model));
    let block = |first: usize| {
        let rows = first..records.nrows().min(first + BLOCK);
        let start = |row| (Query::new(dimensions, records, row), model.new_search());
        let mut searches: Vec<(Query, Nearest)> = rows.map(start).collect();
        for (tile, start) in (columns.chunks(dimensions.len() + 1)).zip((0..).step_by(TILE)) {
            checkpoint();
            dispatch_floats!(Level::new(), simd => search(simd, tile, start..model.rows(), &mut searches));
        }
        (searches.into_iter()).flat_map(|(_, nearest)| model.scores(nearest))
    };
    let firsts = (0..records.nrows()).into_par_iter().step_by(BLOCK);
    firsts.flat_map_iter(block).collect()
}

/// Each tile has a column for each feature, and a last one that counts each row's indicators that
/// are 1. There the padding is infinite, so it is never a neighbour.
fn tiles(model: &Neighbours) -> Vec<Column<f32>> {
    let (rows, features) = (model.rows(), model.points.0.len());
    let mut columns = vec![Column::filled(0.0); rows.div_ceil(TILE) * (features + 1)];
    let mut add = |row: usize, column: usize, value: f32| {
        columns[row / TILE * (features + 1) + column].values[row % TILE] += value;
    };
    for (feature, dimension) in model.points.0.iter().enumerate() {
        dimension.for_each(|row, at| add(row, feature, at));
        if matches!(dimension, Dimension::Indicator { .. }) {
            dimension.for_each(|row, one| add(row, features, one));
        }
    }
    (rows..rows.next_multiple_of(TILE)).for_each(|row| add(row, features, f32::INFINITY));
    columns
}

#[inline(always)]
#[expect(
    clippy::needless_range_loop,
    reason = "counted loops unroll into registers"
)]
fn search<S: Simd>(
    simd: S,
    tile: &[Column<f32>],
    rows: std::ops::Range<usize>,
    searches: &mut [(Query, Nearest)],
) {
    let (set_counts, width) = (&tile[tile.len() - 1], Vector::<f32, S>::LEN);
    let mut squared = Column::<f32>::filled(0.0);
    for run in 0..vectors::<f32, S>() / RUN {
        let first = run * RUN;
        if first * width >= rows.len() {
            break;
        }
        for (query, nearest) in &mut *searches {
            let mut sums = [splat::<f32, S>(simd, query.set.into()); RUN];
            for step in 0..RUN {
                sums[step] += set_counts.load(simd, first + step);
            }
            for &(feature, factor) in &query.indicators {
                let (column, factor) = (&tile[feature], Vector::<f32, S>::splat(simd, factor));
                for step in 0..RUN {
                    sums[step] = column.load(simd, first + step).mul_add(factor, sums[step]);
                }
            }
            for &(feature, at) in &query.numbers {
                let (column, at) = (&tile[feature], Vector::<f32, S>::splat(simd, at));
                for step in 0..RUN {
                    let difference = at - column.load(simd, first + step);
                    sums[step] = difference.mul_add(difference, sums[step]);
                }
            }
            let (bound, mut within) = (Vector::<f32, S>::splat(simd, nearest.bound), 0u128);
            let mut least = sums[0];
            for step in 1..RUN {
                least = least.min(sums[step]);
            }
            if !least.simd_le(bound).any_true() {
                continue;
            }
            for step in 0..RUN {
                squared.store::<S>(first + step, sums[step]);
                within |= u128::from(sums[step].simd_le(bound).to_bitmask()) << (step * width);
            }
            while within != 0 {
                let row = first * width + within.trailing_zeros() as usize;
                nearest.insert(squared.values[row], rows.start + row);
                within &= within - 1;
            }
        }
    }
}
