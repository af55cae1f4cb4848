//! The training matrix as standardised tiles, and sums over them that threads cannot reorder.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;

use super::vector::{Column, Real, TILE};
use crate::prep::{Feature, Records, Scaler};

/// Whether a feature holds only 0 and 1.
pub(crate) fn is_binary(column: &[f64]) -> bool {
    let is_bit = |all: bool, &value: &f64| all & ((value == 0.0) | (value == 1.0));
    (column.chunks(TILE)).all(|values| values.iter().fold(true, is_bit))
}

/// Standardises as it reads, which costs less than writing a copy once.
pub(crate) struct Tiles<'a> {
    columns: Vec<Feature<'a>>,
    scaling: Vec<(f64, f64)>,
    rows: usize,
}

impl<'a> Tiles<'a> {
    pub(crate) fn new(records: &'a Records, scaler: &Scaler) -> Self {
        Self {
            columns: records.features(),
            scaling: (0..records.ncols())
                .map(|feature| scaler.shift_and_factor(feature))
                .collect(),
            rows: records.nrows(),
        }
    }

    pub(super) fn only(mut self, is_kept: impl Fn(&usize) -> bool) -> Self {
        let all = self.columns.into_iter().zip(self.scaling).enumerate();
        let kept = all
            .filter(|(at, _)| is_kept(at))
            .map(|(_, feature)| feature);
        (self.columns, self.scaling) = kept.unzip();
        self
    }

    pub(crate) fn count(&self) -> usize {
        self.rows.div_ceil(TILE)
    }

    pub(crate) fn features(&self) -> usize {
        self.columns.len()
    }

    pub(crate) fn rows_of(&self, tile: usize) -> Range<usize> {
        tile * TILE..self.rows.min((tile + 1) * TILE)
    }

    /// Each feature's values in a tile, with the mean and the factor that standardise them.
    #[inline(always)]
    pub(super) fn raw(&self, tile: usize) -> impl Iterator<Item = (Cow<'a, [f64]>, (f64, f64))> {
        let rows = self.rows_of(tile);
        let values = self
            .columns
            .iter()
            .map(move |column| column.values(rows.clone()));
        values.zip(self.scaling.iter().copied())
    }

    /// Writes one column for each feature. The last tile is padded with zeros.
    #[inline(always)]
    pub(crate) fn load<T: Real>(&self, tile: usize, out: &mut [Column<T>]) {
        let rows = self.rows_of(tile);
        for ((source, &(mean, factor)), column) in self.columns.iter().zip(&self.scaling).zip(out) {
            let (used, padding) = column.values.split_at_mut(rows.len());
            let standardised = |value: f64| T::of((value - mean) * factor);
            match *source {
                Feature::Numbers(all) => {
                    for (cell, &value) in used.iter_mut().zip(&all[rows.clone()]) {
                        *cell = standardised(value);
                    }
                }
                Feature::Indicator(codes, own) => {
                    let (zero, one) = (standardised(0.0), standardised(1.0));
                    for (cell, &code) in used.iter_mut().zip(&codes[rows.clone()]) {
                        *cell = if code == own { one } else { zero };
                    }
                }
            }
            padding.fill(T::of(0.0));
        }
    }
}

/// Sums `length` numbers over `items` items. `add` is given a range of items and the sums so far.
///
/// `item_cost` is roughly the multiply-adds for each row of an item: cheap work stays on one thread.
pub(crate) fn sum_in_parts(
    items: usize,
    item_cost: usize,
    length: usize,
    add: &(dyn Fn(Range<usize>, &mut [f64]) + Sync),
) -> Vec<f64> {
    const MAX_PARTS: usize = 16;
    const MIN_COST: usize = 1_500;
    let parts = (items * item_cost / MIN_COST)
        .clamp(1, MAX_PARTS)
        .min(items.max(1));
    let parts = 1 << parts.ilog2();
    let part = |index: usize| {
        let mut sums = vec![0.0; length];
        add(
            index * items / parts..(index + 1) * items / parts,
            &mut sums,
        );
        sums
    };
    if parts == 1 {
        return part(0);
    }
    let mut sums: Vec<Vec<f64>> = (0..parts).into_par_iter().map(part).collect();
    let mut total = sums.swap_remove(0);
    for sums in &sums {
        for (total, sum) in total.iter_mut().zip(sums) {
            *total += sum;
        }
    }
    total
}
