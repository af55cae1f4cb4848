//! The Hessian of the dense features: Xᵀ · diag(row hessians) · X, of shape features × features.

use fearless_simd::Simd;
use fearless_simd::prelude::*;

use super::pointwise_loss::nonzero;
use super::vector::{Column, TILE, add_dots, vectors};

/// Adds each row's outer product, times its hessian. The feature columns are overwritten.
#[inline(always)]
pub(super) fn add_outer_products<S: Simd>(
    simd: S,
    columns: &mut [Column<f64>],
    row_hessians: &Column<f64>,
    hessian: &mut [f64],
) {
    for index in 0..vectors::<f64, S>() {
        let root = row_hessians.load(simd, index).sqrt();
        for column in columns.iter_mut() {
            column.store::<S>(index, column.load(simd, index) * root);
        }
    }
    add_dots(simd, columns, columns, true, hessian);
    if let Some(ones) = columns.last_mut() {
        ones.values.fill(1.0);
    }
}

/// Collects into whole tiles the few rows on the quadratic part of the smoothed hinge.
pub(super) struct ActiveRows {
    columns: Vec<Column<f64>>,
    row_hessians: Column<f64>,
    filled: usize,
}

impl ActiveRows {
    pub(super) fn new(width: usize) -> Self {
        Self {
            columns: vec![Column::filled(0.0); width],
            row_hessians: Column::filled(0.0),
            filled: 0,
        }
    }

    #[inline(always)]
    pub(super) fn gather<S: Simd>(
        &mut self,
        simd: S,
        columns: &mut [Column<f64>],
        row_hessians: &Column<f64>,
        hessian: &mut [f64],
    ) {
        let mut chosen = [0; TILE];
        let inside = nonzero(simd, row_hessians, &mut chosen);
        if inside.len() > TILE / 3 {
            return add_outer_products(simd, columns, row_hessians, hessian);
        }
        let mut waiting = inside;
        while !waiting.is_empty() {
            let (rows, rest) = waiting.split_at(waiting.len().min(TILE - self.filled));
            for (from, to) in columns.iter().zip(&mut self.columns) {
                copy_rows(from, rows, &mut to.values[self.filled..]);
            }
            copy_rows(
                row_hessians,
                rows,
                &mut self.row_hessians.values[self.filled..],
            );
            self.filled += rows.len();
            waiting = rest;
            if self.filled == TILE {
                self.flush(simd, hessian);
            }
        }
    }

    #[inline(always)]
    pub(super) fn flush<S: Simd>(&mut self, simd: S, hessian: &mut [f64]) {
        if self.filled > 0 {
            self.row_hessians.values[self.filled..].fill(0.0);
            add_outer_products(simd, &mut self.columns, &self.row_hessians, hessian);
            self.filled = 0;
        }
    }
}

#[inline(always)]
fn copy_rows(from: &Column<f64>, rows: &[u8], to: &mut [f64]) {
    for (cell, &row) in to.iter_mut().zip(rows) {
        *cell = from.values[usize::from(row)];
    }
}
