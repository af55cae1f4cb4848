//! Quantile binning: finds the thresholds of one column, and the bin of each value.
//!
//! Shapes: a column has a value for each row, and at most 255 thresholds.

use fearless_simd::Level;
use rand::Rng;

use super::tiles::is_binary;
use crate::prep::seeded;

/// Larger tables take their thresholds from a sample of this many rows, as Spark does.
const SAMPLE_ROWS: usize = 10_000;

/// One row at random from each of `SAMPLE_ROWS` equal intervals.
pub(crate) fn sample_rows(rows: usize, seed: u64) -> Vec<usize> {
    if rows <= SAMPLE_ROWS {
        return (0..rows).collect();
    }
    let mut random = seeded(seed);
    let interval = rows as f64 / SAMPLE_ROWS as f64;
    let pick = |index: usize| ((index as f64 + random.r#gen::<f64>()) * interval) as usize;
    (0..SAMPLE_ROWS)
        .map(pick)
        .map(|row| row.min(rows - 1))
        .collect()
}

/// If the `sampled` values are only a few different ones, the rows that hold any other. A sample
/// can miss the rare value of a flag, which would then get no threshold.
pub(crate) fn rows_with_other_values(column: &[f64], sampled: &[f64]) -> Vec<usize> {
    const FEW: usize = 4;
    let (mut known, mut count) = ([f64::NAN; FEW], 0);
    for &value in sampled {
        if !known.contains(&value) {
            let Some(free) = known.get_mut(count) else {
                return Vec::new();
            };
            (*free, count) = (value, count + 1);
        }
    }
    // Without branches, a whole block is compared at once.
    let is_other = |&value: &f64| known.iter().fold(true, |all, &one| all & (value != one));
    let mut rows = Vec::new();
    for (start, block) in (0..).step_by(256).zip(column.chunks(256)) {
        if block.iter().fold(false, |any, value| any | is_other(value)) {
            rows.extend((start..start + block.len()).filter(|&row| is_other(&column[row])));
        }
    }
    rows
}

/// Midpoints between neighbouring values: all of them if they fit, else those nearest the quantiles.
pub(crate) fn thresholds(mut values: Vec<f64>, max_bins: usize) -> Vec<f64> {
    // One-hot features need no sorting.
    if is_binary(&values) && values.contains(&0.0) && values.contains(&1.0) {
        return vec![0.5];
    }
    values.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    let runs: Vec<&[f64]> = values.chunk_by(|a, b| a == b).collect();
    let stride = values.len() as f64 / max_bins as f64;
    let (mut below, mut thresholds) = (0.0, Vec::new());
    for pair in runs.windows(2) {
        below += pair[0].len() as f64;
        let quantile = stride * (thresholds.len() + 1) as f64;
        let nearest = below + 0.5 * pair[1].len() as f64 > quantile;
        if runs.len() <= max_bins || (nearest && thresholds.len() + 1 < max_bins) {
            thresholds.push(pair[0][0].midpoint(pair[1][0]));
        }
    }
    thresholds
}

/// Values are binned this many at a time, so that their work overlaps.
const BLOCK: usize = 32;

/// A value in bin `b` is above threshold `b − 1` and at most threshold `b`.
pub(crate) fn assign(column: &[f64], thresholds: &[f64]) -> Vec<u8> {
    let (blocks, rest) = column.as_chunks::<BLOCK>();
    let mut last = [[0.0; BLOCK]];
    last[0][..rest.len()].copy_from_slice(rest);
    let mut bins = vec![[0; BLOCK]; blocks.len() + 1];
    let (whole, partial) = bins.split_at_mut(blocks.len());
    for (blocks, bins) in [(blocks, whole), (&last, partial)] {
        // Comparing whole vectors with every threshold beats a search while there are few.
        if thresholds.len() < 48 {
            dispatch_floats!(Level::new(), _ => count_below(blocks, thresholds, bins));
        } else {
            search(blocks, thresholds, bins);
        }
    }
    let mut bins = bins.into_flattened();
    bins.truncate(column.len());
    bins
}

#[inline(always)]
fn count_below(blocks: &[[f64; BLOCK]], thresholds: &[f64], bins: &mut [[u8; BLOCK]]) {
    for (values, bins) in blocks.iter().zip(bins) {
        let mut below = [0.0; BLOCK];
        for &threshold in thresholds {
            for at in 0..BLOCK {
                below[at] += if values[at] > threshold { 1.0 } else { 0.0 };
            }
        }
        for at in 0..BLOCK {
            // Adding 2^52 leaves a whole number in the low bits, without a conversion's range checks.
            bins[at] = f64::to_bits(below[at] + 2f64.powi(52)) as u8;
        }
    }
}

/// A binary search of fixed length, without branches.
fn search(blocks: &[[f64; BLOCK]], thresholds: &[f64], bins: &mut [[u8; BLOCK]]) {
    const TOGETHER: usize = 8;
    let mut padded = [f64::INFINITY; 256];
    padded[..thresholds.len()].copy_from_slice(thresholds);
    let groups = blocks.as_flattened().as_chunks::<TOGETHER>().0;
    for (values, bins) in groups.iter().zip(bins.as_flattened_mut().as_chunks_mut().0) {
        let mut found = [0usize; TOGETHER];
        for step in (0..8).rev() {
            for (bin, &value) in found.iter_mut().zip(values) {
                let upper = *bin + (1 << step);
                *bin =
                    std::hint::select_unpredictable(value > padded[(upper - 1) % 256], upper, *bin);
            }
        }
        *bins = found.map(|bin| bin as u8);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_bin_counts_the_thresholds_below_its_value() {
        let column: Vec<f64> = (0..601).map(|row| f64::from(row * 7 % 601) / 2.0).collect();
        for count in [0, 1, 31, 47, 48, 255] {
            let thresholds: Vec<f64> = (0..count).map(f64::from).collect();
            let below = |value: &f64| thresholds.partition_point(|other| other < value) as u8;
            let expected: Vec<u8> = column.iter().map(below).collect();
            assert_eq!(super::assign(&column, &thresholds), expected);
        }
    }
}
