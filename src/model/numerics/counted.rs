//! The flags' part of the Hessian, carried from one pass to the next.
//!
//! Between Newton's steps few rows enter or leave the hinge's band, and few change their logistic
//! curvature by much. Only those are counted again.

use std::sync::{Mutex, PoisonError};

use fearless_simd::Simd;
use fearless_simd::prelude::*;

use super::vector::{Lane, splat, vectors};

/// A row's curvature may be out of date by this share. That slows Newton's method by a step or so,
/// and leaves its minimum where it is.
const STALE: f64 = 0.1;

pub(crate) struct Counted {
    /// For each tile, the curvature at which each row was counted.
    curvatures: Vec<Mutex<Lane<f64>>>,
    sums: Vec<f64>,
}

impl Counted {
    pub(super) fn nothing(tiles: usize) -> Self {
        Self {
            curvatures: (0..tiles).map(|_| Mutex::new(Lane::filled(0.0))).collect(),
            sums: Vec::new(),
        }
    }

    /// Makes `curvature` what the tile now counts as, and writes how that changed.
    #[inline(always)]
    pub(super) fn update<S: Simd>(
        &self,
        simd: S,
        tile: usize,
        curvature: &mut Lane<f64>,
        change: &mut Lane<f64>,
    ) {
        let mut counted = (self.curvatures[tile].lock()).unwrap_or_else(PoisonError::into_inner);
        for index in 0..vectors::<f64, S>() {
            let (old, new) = (counted.load(simd, index), curvature.load(simd, index));
            let is_stale = (new - old)
                .abs()
                .simd_gt(old * splat::<f64, S>(simd, STALE));
            let now = is_stale.select(new, old);
            counted.store::<S>(index, now);
            curvature.store::<S>(index, now);
            change.store::<S>(index, now - old);
        }
    }

    /// Turns one pass's changes into totals.
    pub(super) fn carry(&mut self, changes: &mut [f64]) {
        self.sums.resize(changes.len(), 0.0);
        for (sum, change) in self.sums.iter_mut().zip(changes) {
            *sum += *change;
            *change = *sum;
        }
    }
}
