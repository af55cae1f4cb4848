//! Indicator (0/1) features in a sparse form, so that a pass skips their zeros.
//!
//! Each row lists the indicators that are 1. Standardising would fill the zeros in. So sums are
//! taken over the plain 0 and 1, and are standardised afterwards.

use fearless_simd::Level;

use super::vector::{Column, TILE};
use crate::base::parallel;
use crate::prep::{Records, Stored};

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

/// The rows in which a 0/1 feature, or each feature of a one-hot column, is 1.
enum Ones<'a> {
    Bits(Vec<u64>),
    Codes(&'a [u16]),
}

impl Ones<'_> {
    /// `counts` starts at its first feature.
    fn count(&self, counts: &mut [Option<usize>]) {
        match self {
            Self::Bits(words) => {
                counts[0] = Some(words.iter().map(|it| it.count_ones() as usize).sum())
            }
            Self::Codes(codes) => {
                let last = codes.iter().max().map_or(0, |&code| usize::from(code));
                let mut rows = vec![0; last + 1];
                codes.iter().for_each(|&code| rows[usize::from(code)] += 1);
                (counts.iter_mut().zip(&rows[1..])).for_each(|(count, &own)| *count = Some(own));
            }
        }
    }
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
    pub(super) fn among(records: &Records) -> Self {
        if !(MIN_INDICATORS..usize::from(u16::MAX)).contains(&records.ncols()) {
            return Self::default();
        }
        let binary = parallel::map(records.stored(0..records.ncols()), |(first, stored)| {
            Some(match stored {
                Stored::Numbers(values) => (first, Ones::Bits(bits_of(values)?)),
                Stored::Codes(codes) => (first, Ones::Codes(codes)),
            })
        });
        let binary = Vec::from_iter(binary.into_iter().flatten());
        let mut ones = vec![None; records.ncols()];
        binary
            .iter()
            .for_each(|(first, own)| own.count(&mut ones[*first..]));
        let share = |at: usize| Some(ones[at]? as f64 / records.nrows() as f64);
        let is_sparse = |&at: &usize| share(at).is_some_and(|share| share <= MAX_DENSITY);
        let features = Vec::from_iter((0..records.ncols()).filter(is_sparse));
        let set_in_a_row: f64 = features.iter().filter_map(|&at| share(at)).sum();
        if features.len() < MIN_INDICATORS
            || set_in_a_row * MIN_SAVING as f64 > features.len() as f64
        {
            return Self::default();
        }
        let mut indicators = vec![None; records.ncols()];
        (0..)
            .zip(&features)
            .for_each(|(own, &at)| indicators[at] = Some(own));
        let spare = features.len() as u16;
        let tiles = parallel::map(0..records.nrows().div_ceil(TILE), |tile| {
            list(&binary, &indicators, spare, tile)
        });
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

/// `binary` has each column after its first feature, and `indicators` the one that each feature is.
fn list(binary: &[(usize, Ones)], indicators: &[Option<u16>], spare: u16, tile: usize) -> Vec<u16> {
    let (mut counts, mut by_slot) = ([0; TILE], Vec::<[u16; TILE]>::new());
    let mut set = |row: usize, feature: usize| {
        let Some(indicator) = indicators[feature] else {
            return;
        };
        if counts[row] == by_slot.len() {
            by_slot.push([spare; TILE]);
        }
        by_slot[counts[row]][row] = indicator;
        counts[row] += 1;
    };
    for (feature, ones) in binary {
        match ones {
            Ones::Bits(words) => {
                let words = words.iter().skip(tile * TILE / 64).take(TILE / 64);
                for (first, mut word) in (0..).step_by(64).zip(words.copied()) {
                    while word != 0 {
                        set((first + word.trailing_zeros() as usize) % TILE, *feature);
                        word &= word - 1;
                    }
                }
            }
            Ones::Codes(codes) => {
                let rows = (0..TILE)
                    .zip(&codes[tile * TILE..])
                    .filter(|(_, code)| **code > 0);
                rows.for_each(|(row, &code)| set(row, feature + usize::from(code) - 1));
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
