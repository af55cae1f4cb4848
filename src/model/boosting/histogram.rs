//! Sums the slopes and curvatures of a leaf's rows, bin by bin.

use std::ops::{Add, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd, dispatch, i32x4, u8x64};
use rayon::prelude::*;

use super::loss::Gradients;
use super::table::Table;
use super::trees::{Split, WORD};

/// A thread takes at least this many rows times fields.
const LEAST_WORK: usize = 100_000;
/// Rows are picked out and summed this many at a time, while they are in the cache.
const BATCH: usize = 64 * WORD;

/// Slope, curvature and rows, padded so that one instruction adds them.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
pub(super) struct Sums([i32; 4]);

impl Sums {
    pub(super) fn slope(self) -> i32 {
        self.0[0]
    }

    pub(super) fn curvature(self) -> i32 {
        self.0[1]
    }

    pub(super) fn rows(self) -> i32 {
        self.0[2]
    }
}

impl Add for Sums {
    type Output = Self;

    #[inline(always)]
    fn add(self, Self([a, b, c, d]): Self) -> Self {
        let [e, f, g, h] = self.0;
        Self([
            e.wrapping_add(a),
            f.wrapping_add(b),
            g.wrapping_add(c),
            h.wrapping_add(d),
        ])
    }
}

impl Sub for Sums {
    type Output = Self;

    #[inline(always)]
    fn sub(self, Self([a, b, c, d]): Self) -> Self {
        let [e, f, g, h] = self.0;
        Self([
            e.wrapping_sub(a),
            f.wrapping_sub(b),
            g.wrapping_sub(c),
            h.wrapping_sub(d),
        ])
    }
}

/// What one pass over the rows does.
#[derive(Clone, Copy)]
pub(super) enum Pass<'a> {
    /// Puts every row in leaf 0, and sums them.
    Root,
    /// Moves rows to leaf `new`, and sums those that are then in leaf `summed`.
    Split {
        split: &'a Split,
        new: u8,
        summed: Option<u8>,
    },
}

/// Keeps each row's leaf. Going through all those bytes costs less than keeping lists of rows.
pub(super) struct Tally {
    pub(super) leaves: Vec<u8>,
    shares: Vec<Share>,
}

/// One thread's working room.
struct Share {
    sums: Vec<Sums>,
    picked: Vec<u32>,
}

impl Tally {
    pub(super) fn new(table: &Table) -> Self {
        let work = table.rows() * table.fields.len();
        let threads = (work / LEAST_WORK).clamp(1, rayon::current_num_threads());
        let share = |_| Share {
            sums: Vec::new(),
            picked: vec![0; BATCH + WORD],
        };
        Self {
            leaves: vec![0; table.rows()],
            shares: (0..threads).map(share).collect(),
        }
    }

    /// Leaves the histogram in `sums`.
    pub(super) fn pass(
        &mut self,
        table: &Table,
        gradients: &Gradients,
        pass: Pass,
        sums: &mut Vec<Sums>,
    ) {
        let rows = (table.rows().div_ceil(self.shares.len())).next_multiple_of(WORD);
        let level = Level::new();
        let run = |(at, (leaves, share)): (usize, (&mut [u8], &mut Share))| {
            share.sums.clear();
            share.sums.resize(table.bins(), Sums::default());
            for (batch, leaves) in leaves.chunks_mut(BATCH).enumerate() {
                let first = at * rows + batch * BATCH;
                let count = dispatch!(level, simd => {
                    pick(simd, table, gradients, pass, first, leaves, &mut share.picked)
                });
                let picked = &share.picked[..count];
                dispatch!(level, simd => add_rows(simd, table, gradients, picked, &mut share.sums));
            }
        };
        match &mut self.shares[..] {
            [only] => run((0, (&mut self.leaves, only))),
            shares => (self.leaves.par_chunks_mut(rows).zip(shares).enumerate()).for_each(run),
        }
        std::mem::swap(sums, &mut self.shares[0].sums);
        for share in &self.shares[1..] {
            (sums.iter_mut().zip(&share.sums)).for_each(|(sum, &more)| *sum = *sum + more);
        }
    }
}

/// Updates the leaves of the rows from `first` on, lists those to sum, and counts them.
#[inline(always)]
fn pick<S: Simd>(
    simd: S,
    table: &Table,
    gradients: &Gradients,
    pass: Pass,
    first: usize,
    leaves: &mut [u8],
    picked: &mut [u32],
) -> usize {
    let (drawn, mut count) = (&gradients.drawn[first / WORD..][..leaves.len() / WORD], 0);
    let Pass::Split { split, new, summed } = pass else {
        leaves.fill(0);
        for (word, &bits) in drawn.iter().enumerate() {
            count = list(bits, first + word * WORD, picked, count);
        }
        return count;
    };
    let (split, new) = (*split, u8x64::splat(simd, new));
    let bins = table.by_field[usize::from(split.field)][first..]
        .as_chunks::<WORD>()
        .0;
    let words = leaves
        .as_chunks_mut::<WORD>()
        .0
        .iter_mut()
        .zip(bins)
        .zip(drawn);
    for (word, ((leaves, bins), drawn)) in words.enumerate() {
        let old = u8x64::from_slice(simd, leaves);
        let now = split
            .moves(simd, u8x64::from_slice(simd, bins), old)
            .select(new, old);
        now.store_slice(leaves);
        if let Some(summed) = summed {
            let bits = now.simd_eq(summed).to_bitmask() & drawn;
            count = list(bits, first + word * WORD, picked, count);
        }
    }
    count
}

/// Writes the rows of the set bits from place `count` on. It writes four at a time, needed or not,
/// so that the processor seldom has to guess how many there are.
#[inline(always)]
fn list(mut bits: u64, first: usize, picked: &mut [u32], count: usize) -> usize {
    let end = count + bits.count_ones() as usize;
    for four in picked[count..count + WORD].as_chunks_mut::<4>().0 {
        for row in four {
            *row = (first as u32).wrapping_add(bits.trailing_zeros());
            bits &= bits.wrapping_sub(1);
        }
        if bits == 0 {
            break;
        }
    }
    end
}

#[inline(always)]
fn add_rows<S: Simd>(
    simd: S,
    table: &Table,
    gradients: &Gradients,
    rows: &[u32],
    sums: &mut [Sums],
) {
    let (fours, rest) = rows.as_chunks::<4>();
    for &rows in fours {
        add_together(simd, table, gradients, rows, sums);
    }
    for &row in rest {
        add_together(simd, table, gradients, [row], sums);
    }
}

#[inline(always)]
fn add_together<S: Simd, const ROWS: usize>(
    simd: S,
    table: &Table,
    gradients: &Gradients,
    rows: [u32; ROWS],
    sums: &mut [Sums],
) {
    let offsets = &table.offsets[..table.fields.len()];
    let (mut bins, mut terms) = ([&[][..]; ROWS], [i32x4::splat(simd, 0); ROWS]);
    for at in 0..ROWS {
        let [slope, curvature] = gradients.pairs[rows[at] as usize];
        terms[at] = i32x4::from_slice(simd, &[slope, curvature, 1, 0]);
        bins[at] = &table.by_row[rows[at] as usize * offsets.len()..][..offsets.len()];
    }
    for (field, &offset) in offsets.iter().enumerate() {
        for at in 0..ROWS {
            let Sums(sum) = &mut sums[offset as usize + usize::from(bins[at][field])];
            (i32x4::from_slice(simd, sum) + terms[at]).store_slice(sum);
        }
    }
}
