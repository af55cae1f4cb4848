//! Indicator (0/1) features in a sparse form, so that a pass skips their zeros.
//!
//! Each row lists the indicators that are 1. Standardising would fill the zeros in. So sums are
//! taken over the plain 0 and 1, and are standardised afterwards.

use std::borrow::Cow;

use fearless_simd::Level;

use super::vector::{Column, TILE};
use crate::base::parallel;

/// With fewer indicators, or with more than one in `MIN_SAVING` set, whole vectors are faster.
const MIN_INDICATORS: usize = 12;
const MIN_SAVING: usize = 3;
/// An indicator that is nearly always set would lose digits when its sums are standardised.
const MAX_DENSITY: f64 = 0.999;
/// Dense values are added this many at a time.
const BLOCK: usize = 4;

#[derive(Default)]
pub(crate) struct Indicators {
    /// The feature that each indicator is.
    pub(super) features: Vec<usize>,
    /// For each tile, row after row, the indicators that are set. Every row lists as many,
    /// padded with a spare indicator that follows the real ones.
    tiles: Vec<Vec<u16>>,
}

/// A bit for each row, if the column holds only 0 and 1.
fn bits_of(column: &[f64]) -> Option<Vec<u64>> {
    let word = |values: &[f64]| {
        let (mut ones, mut only_bits) = (0, true);
        for (at, &value) in values.iter().enumerate() {
            ones |= u64::from(value == 1.0) << at;
            only_bits &= (value == 1.0) | (value == 0.0);
        }
        only_bits.then_some(ones)
    };
    let mut words = Vec::with_capacity(column.len().div_ceil(64));
    dispatch_floats!(Level::new(), _ => {
        let (whole, rest) = column.as_chunks::<64>();
        for values in whole {
            words.push(word(values)?);
        }
        words.push(word(rest)?);
        Some(())
    })?;
    Some(words)
}

impl Indicators {
    /// None, unless listing them saves time.
    pub(super) fn among(columns: &[Cow<[f64]>]) -> Self {
        if !(MIN_INDICATORS..usize::from(u16::MAX)).contains(&columns.len()) {
            return Self::default();
        }
        let share = |words: &Vec<u64>| {
            let ones: u64 = words.iter().map(|word| u64::from(word.count_ones())).sum();
            ones as f64 / columns[0].len() as f64
        };
        let (features, bits): (Vec<usize>, Vec<Vec<u64>>) =
            (parallel::map(columns, |column| bits_of(column))
                .into_iter()
                .enumerate())
            .filter_map(|(at, words)| Some((at, words?)))
            .filter(|(_, words)| share(words) <= MAX_DENSITY)
            .unzip();
        let set_in_a_row: f64 = bits.iter().map(share).sum();
        if features.len() < MIN_INDICATORS
            || set_in_a_row * MIN_SAVING as f64 > features.len() as f64
        {
            return Self::default();
        }
        let tiles = parallel::map(0..columns[0].len().div_ceil(TILE), |tile| list(&bits, tile));
        Self { features, tiles }
    }

    /// With the spare one.
    pub(super) fn width(&self) -> usize {
        self.features.len() + 1
    }

    /// Each indicator's products with `dense` features take this many sums.
    pub(super) fn padded(dense: usize) -> usize {
        dense.next_multiple_of(BLOCK)
    }

    /// About how many indicators a row lists.
    pub(super) fn slots(&self) -> usize {
        self.tiles.first().map_or(0, |tile| tile.len() / TILE)
    }

    /// None, if no row of the tile has an indicator set.
    #[inline(always)]
    pub(super) fn of_tile(&self, tile: usize) -> Option<Nonzeros<'_>> {
        let listed = self.tiles.get(tile).filter(|listed| !listed.is_empty())?;
        let slots = listed.len() / TILE;
        Some(Nonzeros { listed, slots })
    }
}

fn list(bits: &[Vec<u64>], tile: usize) -> Vec<u16> {
    let spare = bits.len() as u16;
    let (mut counts, mut by_slot) = ([0; TILE], Vec::<[u16; TILE]>::new());
    for (indicator, words) in (0..).zip(bits) {
        let words = words.iter().skip(tile * TILE / 64).take(TILE / 64);
        for (first, mut word) in (0..).step_by(64).zip(words.copied()) {
            while word != 0 {
                let row = (first + word.trailing_zeros() as usize) % TILE;
                if counts[row] == by_slot.len() {
                    by_slot.push([spare; TILE]);
                }
                by_slot[counts[row]][row] = indicator;
                counts[row] += 1;
                word &= word - 1;
            }
        }
    }
    let mut listed = Vec::with_capacity(by_slot.len() * TILE);
    for row in 0..TILE {
        listed.extend(by_slot.iter().map(|slot| slot[row]));
    }
    listed
}

/// The indicators of one tile's rows, in rising order.
pub(super) struct Nonzeros<'a> {
    listed: &'a [u16],
    slots: usize,
}

impl Nonzeros<'_> {
    #[inline(always)]
    fn of(&self, row: u8) -> &[u16] {
        &self.listed[usize::from(row) * self.slots..][..self.slots]
    }

    #[inline(always)]
    pub(super) fn add_scores(&self, weights: &[f64], scores: &mut Column<f64>) {
        const TOGETHER: usize = 4;
        let groups = self.listed.chunks_exact(TOGETHER * self.slots);
        for (listed, scores) in groups.zip(scores.values.as_chunks_mut::<TOGETHER>().0) {
            let rows: [&[u16]; TOGETHER] =
                std::array::from_fn(|row| &listed[row * self.slots..][..self.slots]);
            let mut sums = *scores;
            for slot in 0..self.slots {
                for (sum, indicators) in sums.iter_mut().zip(rows) {
                    *sum += weights[usize::from(indicators[slot])];
                }
            }
            *scores = sums;
        }
    }

    /// Adds the gradient of each of `rows` to its indicators' sums.
    #[inline(always)]
    pub(super) fn add_gradients(&self, rows: &[u8], gradients: &Column<f64>, sums: &mut [f64]) {
        for &row in rows {
            let gradient = gradients.values[usize::from(row)];
            for &indicator in self.of(row) {
                sums[usize::from(indicator)] += gradient;
            }
        }
    }

    /// `sums` has a row of `stride` numbers for each indicator. Each of `rows` adds its hessian
    /// times each dense feature, and then its hessian for each earlier indicator that is set too.
    #[inline(always)]
    pub(super) fn add_hessians(
        &self,
        rows: &[u8],
        dense: &[Column<f64>],
        hessians: &Column<f64>,
        sums: &mut [f64],
        stride: usize,
    ) {
        let padded = Indicators::padded(dense.len());
        let mut weighted = vec![0.0; rows.len() * padded];
        for (feature, column) in dense.iter().enumerate() {
            for (weighted, &row) in weighted.chunks_exact_mut(padded).zip(rows) {
                weighted[feature] =
                    column.values[usize::from(row)] * hessians.values[usize::from(row)];
            }
        }
        for (weighted, &row) in weighted.chunks_exact(padded).zip(rows) {
            let (indicators, hessian) = (self.of(row), hessians.values[usize::from(row)]);
            for (slot, &indicator) in indicators.iter().enumerate() {
                let own = &mut sums[usize::from(indicator) * stride..][..stride];
                let (with_dense, with_sparse) = own.split_at_mut(padded);
                let blocks = with_dense.as_chunks_mut::<BLOCK>().0.iter_mut();
                for (sums, values) in blocks.zip(weighted.as_chunks::<BLOCK>().0) {
                    *sums = std::array::from_fn(|at| sums[at] + values[at]);
                }
                for &earlier in &indicators[..slot] {
                    with_sparse[usize::from(earlier)] += hessian;
                }
            }
        }
    }
}
