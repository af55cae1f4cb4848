//! Cuts each feature into at most 256 ranges, so that a tree counts bytes instead of sorting numbers.

use rand::Rng;
use rayon::prelude::*;

use super::tiles::columns;
use crate::model::estimator::Problem;
use crate::prep::seeded;

/// Larger tables take their thresholds from a sample of this many rows, as Spark does.
const SAMPLE_ROWS: usize = 10_000;

pub(super) struct Binned {
    /// A value in bin `b` is above threshold `b − 1` and at most threshold `b`.
    pub(super) thresholds: Vec<f64>,
    pub(super) bins: Vec<u8>,
}

pub(super) fn bin_features(problem: &Problem, most_bins: usize) -> Vec<Binned> {
    let sample = spread_sample(problem.rows(), problem.seed);
    let bin = |column: &[f64]| {
        let thresholds = thresholds(sample.iter().map(|&row| column[row]).collect(), most_bins);
        Binned {
            bins: assign(column, &thresholds),
            thresholds,
        }
    };
    columns(problem.records)
        .par_iter()
        .with_max_len(1)
        .map(|column| bin(column))
        .collect()
}

/// One row at random from each of `SAMPLE_ROWS` equal stretches.
fn spread_sample(rows: usize, seed: u64) -> Vec<usize> {
    if rows <= SAMPLE_ROWS {
        return (0..rows).collect();
    }
    let mut random = seeded(seed);
    let stretch = rows as f64 / SAMPLE_ROWS as f64;
    let pick = |index: usize| ((index as f64 + random.r#gen::<f64>()) * stretch) as usize;
    (0..SAMPLE_ROWS)
        .map(pick)
        .map(|row| row.min(rows - 1))
        .collect()
}

/// Midpoints between neighbouring values: all of them if they fit, else those nearest the quantiles.
fn thresholds(mut values: Vec<f64>, most_bins: usize) -> Vec<f64> {
    values.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    let runs: Vec<&[f64]> = values.chunk_by(|a, b| a == b).collect();
    let stride = values.len() as f64 / most_bins as f64;
    let (mut below, mut thresholds) = (0.0, Vec::new());
    for pair in runs.windows(2) {
        below += pair[0].len() as f64;
        let quantile = stride * (thresholds.len() + 1) as f64;
        let nearest = below + 0.5 * pair[1].len() as f64 > quantile;
        if runs.len() <= most_bins || (nearest && thresholds.len() + 1 < most_bins) {
            thresholds.push(pair[0][0].midpoint(pair[1][0]));
        }
    }
    thresholds
}

fn assign(column: &[f64], thresholds: &[f64]) -> Vec<u8> {
    let mut padded = [f64::INFINITY; 256];
    padded[..thresholds.len()].copy_from_slice(thresholds);
    match thresholds.len() {
        0..2 => search::<1>(column, &padded),
        2..8 => search::<3>(column, &padded),
        8..32 => search::<5>(column, &padded),
        _ => search::<8>(column, &padded),
    }
}

/// A binary search of fixed length, on several values at once so that their loads overlap.
fn search<const STEPS: u32>(column: &[f64], thresholds: &[f64; 256]) -> Vec<u8> {
    const TOGETHER: usize = 8;
    let find = |values: &[f64; TOGETHER]| {
        let mut bins = [0usize; TOGETHER];
        for step in (0..STEPS).rev() {
            for (bin, &value) in bins.iter_mut().zip(values) {
                let upper = *bin + (1 << step);
                *bin = std::hint::select_unpredictable(
                    value > thresholds[(upper - 1) % 256],
                    upper,
                    *bin,
                );
            }
        }
        bins.map(|bin| bin as u8)
    };
    let (blocks, rest) = column.as_chunks::<TOGETHER>();
    let mut last = [0.0; TOGETHER];
    last[..rest.len()].copy_from_slice(rest);
    let mut bins = blocks
        .iter()
        .chain([&last])
        .map(find)
        .collect::<Vec<_>>()
        .into_flattened();
    bins.truncate(column.len());
    bins
}
