//! Sums the gradients and hessians of a leaf's rows, bin by bin.
//!
//! Shapes: a histogram has the bins of every feature, one feature after another.

use std::ops::{Add, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd, dispatch, i32x4, u8x64};
use rayon::prelude::*;

use super::data::TrainingData;
use super::loss::Gradients;
use super::trees::{TreeSplit, WORD};

/// A thread takes at least this many rows times features.
const MIN_WORK: usize = 100_000;
/// Rows are picked out and summed this many at a time, while they are in the cache.
const BATCH: usize = 64 * WORD;

/// The sums of gradients, hessians and rows, padded so that one instruction adds them.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
pub(super) struct Sums([i32; 4]);

impl Sums {
    pub(super) fn sum_gradients(self) -> i32 {
        self.0[0]
    }

    pub(super) fn sum_hessians(self) -> i32 {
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
        split: &'a TreeSplit,
        new: u8,
        summed: Option<u8>,
    },
}

/// Keeps each row's leaf. Going through all those bytes costs less than keeping lists of rows.
pub(super) struct HistogramBuilder {
    pub(super) leaves: Vec<u8>,
    threads: Vec<ThreadBuffers>,
}

/// One thread's buffers.
struct ThreadBuffers {
    sums: Vec<Sums>,
    picked: Vec<u32>,
}

impl HistogramBuilder {
    pub(super) fn new(data: &TrainingData) -> Self {
        let work = data.rows() * data.mappers.len();
        let count = (work / MIN_WORK).clamp(1, rayon::current_num_threads());
        let buffers = |_| ThreadBuffers {
            sums: Vec::new(),
            picked: vec![0; BATCH + WORD],
        };
        Self {
            leaves: vec![0; data.rows()],
            threads: (0..count).map(buffers).collect(),
        }
    }

    /// Leaves the histogram in `sums`.
    pub(super) fn pass(
        &mut self,
        data: &TrainingData,
        gradients: &Gradients,
        pass: Pass,
        sums: &mut Vec<Sums>,
    ) {
        let rows = (data.rows().div_ceil(self.threads.len())).next_multiple_of(WORD);
        let level = Level::new();
        let run = |(at, (leaves, buffers)): (usize, (&mut [u8], &mut ThreadBuffers))| {
            buffers.sums.clear();
            buffers.sums.resize(data.bins(), Sums::default());
            for (batch, leaves) in leaves.chunks_mut(BATCH).enumerate() {
                let first = at * rows + batch * BATCH;
                let count = dispatch!(level, simd => {
                    pick(simd, data, gradients, pass, first, leaves, &mut buffers.picked)
                });
                let picked = &buffers.picked[..count];
                dispatch!(level, simd => add_rows(simd, data, gradients, picked, &mut buffers.sums));
            }
        };
        match &mut self.threads[..] {
            [only] => run((0, (&mut self.leaves, only))),
            threads => (self.leaves.par_chunks_mut(rows).zip(threads).enumerate()).for_each(run),
        }
        std::mem::swap(sums, &mut self.threads[0].sums);
        for buffers in &self.threads[1..] {
            (sums.iter_mut().zip(&buffers.sums)).for_each(|(sum, &more)| *sum = *sum + more);
        }
    }
}

/// Updates the leaves of the rows from `first` on, lists those to sum, and counts them.
#[inline(always)]
fn pick<S: Simd>(
    simd: S,
    data: &TrainingData,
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
    let bins = data.by_feature[usize::from(split.feature)][first..]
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
    data: &TrainingData,
    gradients: &Gradients,
    rows: &[u32],
    sums: &mut [Sums],
) {
    let (fours, rest) = rows.as_chunks::<4>();
    for &rows in fours {
        add_together(simd, data, gradients, rows, sums);
    }
    for &row in rest {
        add_together(simd, data, gradients, [row], sums);
    }
}

#[inline(always)]
fn add_together<S: Simd, const ROWS: usize>(
    simd: S,
    data: &TrainingData,
    gradients: &Gradients,
    rows: [u32; ROWS],
    sums: &mut [Sums],
) {
    let offsets = &data.offsets[..data.mappers.len()];
    let (mut bins, mut terms) = ([&[][..]; ROWS], [i32x4::splat(simd, 0); ROWS]);
    for at in 0..ROWS {
        let [gradient, hessian] = gradients.pairs[rows[at] as usize];
        terms[at] = i32x4::from_slice(simd, &[gradient, hessian, 1, 0]);
        bins[at] = &data.by_row[rows[at] as usize * offsets.len()..][..offsets.len()];
    }
    for (feature, &offset) in offsets.iter().enumerate() {
        for at in 0..ROWS {
            let Sums(sum) = &mut sums[offset as usize + usize::from(bins[at][feature])];
            (i32x4::from_slice(simd, sum) + terms[at]).store_slice(sum);
        }
    }
}
