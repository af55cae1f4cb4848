//! The rows of a fit, as bins and single-precision numbers.
//!
//! Shapes: `by_feature` is features × rows, and `by_row` is rows × features.

use super::trees::WORD;
use crate::base::parallel;
use crate::model::binning::{BinMapper, BinnedData};
use crate::model::problem::Problem;
use crate::prep::{Examples, Variable};

/// Rows are divided into parts of this many, whatever the threads, and summed in order.
pub(super) const PART: usize = 256 * WORD;

/// The training rows, then any validation rows that were given, then padding that weighs nothing.
pub(super) struct TrainingData {
    pub(super) mappers: Vec<BinMapper>,
    /// Where each feature's bins start in a histogram, and then where the last ends.
    pub(super) offsets: Vec<u32>,
    /// Splitting a leaf reads one feature of every row.
    pub(super) by_feature: Vec<Vec<u8>>,
    /// Summing a leaf reads every feature of some rows.
    pub(super) by_row: Vec<u8>,
    /// Classes, or standardised values.
    pub(super) labels: Vec<f32>,
    pub(super) weights: Vec<f32>,
    pub(super) is_regression: bool,
}

impl TrainingData {
    pub(super) fn new(
        problem: &Problem,
        variables: &[Variable],
        validation: Option<&Examples>,
        max_bins: usize,
    ) -> Self {
        let binned = BinnedData::new(problem, variables, max_bins);
        let (mappers, mut by_feature) = (binned.mappers, binned.columns);
        let (mut labels, mut weights): (Vec<_>, Vec<_>) =
            problem.targets_and_weights(validation).into_iter().unzip();
        if let Some(known) = validation {
            parallel::map(by_feature.iter_mut().zip(&mappers), |(bins, mapper)| {
                bins.extend(mapper.transform(known.records(), 0..known.rows()))
            });
        }
        let rows = labels.len().next_multiple_of(WORD);
        by_feature.iter_mut().for_each(|bins| bins.resize(rows, 0));
        labels.resize(rows, 0.0);
        weights.resize(rows, 0.0);
        let mut offsets = vec![0];
        for (at, mapper) in mappers.iter().enumerate() {
            offsets.push(offsets[at] + mapper.bin_count() as u32);
        }
        Self {
            offsets,
            by_row: transposed(&by_feature, rows),
            by_feature,
            labels,
            weights,
            is_regression: problem.is_regression(),
            mappers,
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.labels.len()
    }

    /// The bins of all the features together.
    pub(super) fn bins(&self) -> usize {
        self.offsets[self.mappers.len()] as usize
    }
}

fn transposed(by_feature: &[Vec<u8>], rows: usize) -> Vec<u8> {
    const BLOCK: usize = 1024;
    let width = by_feature.len();
    let mut by_row = vec![0; rows * width];
    let blocks = by_row.chunks_mut(BLOCK * width.max(1)).enumerate();
    parallel::map(blocks, |(block, cells)| {
        for (feature, bins) in by_feature.iter().enumerate() {
            for (row, &bin) in cells.chunks_exact_mut(width).zip(&bins[block * BLOCK..]) {
                row[feature] = bin;
            }
        }
    });
    by_row
}
