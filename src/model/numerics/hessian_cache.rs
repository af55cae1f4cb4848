//! The indicators' part of the Hessian, kept from one pass to the next.
//!
//! Between Newton's steps, few rows change their hessian by much. Only those are added again.

use std::sync::{Mutex, PoisonError};

use fearless_simd::Simd;
use fearless_simd::prelude::*;

use super::vector::{Column, splat, vectors};

/// A row's hessian may be out of date by this share. That slows Newton's method by a step or so,
/// and leaves its minimum where it is.
const STALE: f64 = 0.1;

pub(crate) struct HessianCache {
    /// For each tile, the hessian with which each row was last added.
    row_hessians: Vec<Mutex<Column<f64>>>,
    sums: Vec<f64>,
}

impl HessianCache {
    pub(super) fn new(tiles: usize) -> Self {
        Self {
            row_hessians: (0..tiles)
                .map(|_| Mutex::new(Column::filled(0.0)))
                .collect(),
            sums: Vec::new(),
        }
    }

    /// Refreshes the tile's stale rows. Writes the cached `hessians`, and their `change`.
    #[inline(always)]
    pub(super) fn update<S: Simd>(
        &self,
        simd: S,
        tile: usize,
        hessians: &mut Column<f64>,
        change: &mut Column<f64>,
    ) {
        let mut cached = (self.row_hessians[tile].lock()).unwrap_or_else(PoisonError::into_inner);
        for index in 0..vectors::<f64, S>() {
            let (old, new) = (cached.load(simd, index), hessians.load(simd, index));
            let is_stale = (new - old)
                .abs()
                .simd_gt(old * splat::<f64, S>(simd, STALE));
            let now = is_stale.select(new, old);
            cached.store::<S>(index, now);
            hessians.store::<S>(index, now);
            change.store::<S>(index, now - old);
        }
    }

    /// Turns one pass's changes into totals.
    pub(super) fn accumulate(&mut self, changes: &mut [f64]) {
        self.sums.resize(changes.len(), 0.0);
        for (sum, change) in self.sums.iter_mut().zip(changes) {
            *sum += *change;
            *change = *sum;
        }
    }
}
