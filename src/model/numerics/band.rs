//! The Hessian of the dense features.

use fearless_simd::Simd;
use fearless_simd::prelude::*;

use super::row_terms::nonzero;
use super::vector::{Lane, TILE, add_dots, vectors};

/// Adds each row's outer product, times its curvature. The feature lanes are used up.
#[inline(always)]
pub(super) fn add_every_row<S: Simd>(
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
pub(super) struct Band {
    lanes: Vec<Lane<f64>>,
    curvature: Lane<f64>,
    filled: usize,
}

impl Band {
    pub(super) fn new(width: usize) -> Self {
        Self {
            lanes: vec![Lane::filled(0.0); width],
            curvature: Lane::filled(0.0),
            filled: 0,
        }
    }

    #[inline(always)]
    pub(super) fn gather<S: Simd>(
        &mut self,
        simd: S,
        lanes: &mut [Lane<f64>],
        curvature: &Lane<f64>,
        hessian: &mut [f64],
    ) {
        let mut chosen = [0; TILE];
        let inside = nonzero(simd, curvature, &mut chosen);
        if inside.len() > TILE / 3 {
            return add_every_row(simd, lanes, curvature, hessian);
        }
        let mut waiting = inside;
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
    pub(super) fn flush<S: Simd>(&mut self, simd: S, hessian: &mut [f64]) {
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
