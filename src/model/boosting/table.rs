//! The rows of a fit, as bytes and single-precision numbers.

use ndarray::Array2;
use rayon::prelude::*;

use super::trees::WORD;
use crate::model::ensemble::fields::{Field, bin_all};
use crate::model::numerics::tiles::columns;
use crate::model::problem::Problem;
use crate::prep::Variable;

/// Rows are cut into parts of this many, whatever the threads, and summed in order.
pub(super) const PART: usize = 256 * WORD;

/// The training rows, then any watched rows, then padding that weighs nothing.
pub(super) struct Table {
    pub(super) fields: Vec<Field>,
    /// Where each field's bins start in a histogram, and then where the last ends.
    pub(super) offsets: Vec<u32>,
    /// Splitting a leaf reads one field of every row.
    pub(super) by_field: Vec<Vec<u8>>,
    /// Summing a leaf reads every field of some rows.
    pub(super) by_row: Vec<u8>,
    pub(super) labels: Vec<f32>,
    pub(super) weights: Vec<f32>,
}

impl Table {
    pub(super) fn new(
        problem: &Problem,
        variables: &[Variable],
        watched: Option<(&Array2<f64>, &[usize])>,
        most_bins: usize,
    ) -> Self {
        let training = columns(problem.records);
        let fields = Field::all(&training, variables, most_bins, problem.seed);
        let mut by_field = bin_all(&fields, &training, problem.rows());
        let mut labels = problem.labels.to_vec();
        if let Some((records, known)) = watched {
            let more = bin_all(&fields, &columns(records), known.len());
            (by_field.iter_mut().zip(more)).for_each(|(bins, more)| bins.extend(more));
            labels.extend(known);
        }
        let rows = labels.len().next_multiple_of(WORD);
        by_field.iter_mut().for_each(|bins| bins.resize(rows, 0));
        let of_rows = |of_label: &dyn Fn(usize) -> f32| {
            let mut values: Vec<f32> = labels.iter().map(|&label| of_label(label)).collect();
            values.resize(rows, 0.0);
            values
        };
        let mut offsets = vec![0];
        for (at, field) in fields.iter().enumerate() {
            offsets.push(offsets[at] + field.width() as u32);
        }
        Self {
            offsets,
            by_row: transposed(&by_field, rows),
            by_field,
            labels: of_rows(&|label| label as f32),
            weights: of_rows(&|label| problem.class_weights[label] as f32),
            fields,
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.labels.len()
    }

    /// The bins of all the fields together.
    pub(super) fn bins(&self) -> usize {
        self.offsets[self.fields.len()] as usize
    }
}

fn transposed(by_field: &[Vec<u8>], rows: usize) -> Vec<u8> {
    const BLOCK: usize = 1024;
    let width = by_field.len();
    let mut by_row = vec![0; rows * width];
    let blocks = by_row.par_chunks_mut(BLOCK * width.max(1)).enumerate();
    blocks.for_each(|(block, cells)| {
        for (field, bins) in by_field.iter().enumerate() {
            for (row, &bin) in cells.chunks_exact_mut(width).zip(&bins[block * BLOCK..]) {
                row[field] = bin;
            }
        }
    });
    by_row
}
