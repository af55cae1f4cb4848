//! Sums a node's rows by bin, for one feature.
//!
//! Shapes: `column` has a bin for each training row, and a histogram has statistics for each bin.

use super::criterion::{Sample, SampleOf, Stats};
use crate::model::binning::BinRange;

/// A histogram that is filled again for feature after feature.
pub(super) struct Histogram<S> {
    /// Zero outside the occupied bins.
    bins: Box<[S; 256]>,
    /// Starts with the bins that have rows, in order.
    occupied: [u8; 256],
    occupied_count: usize,
}

impl<S: Stats> Histogram<S> {
    pub(super) fn new() -> Self {
        Self {
            bins: Box::new([S::ZERO; 256]),
            occupied: [0; 256],
            occupied_count: 0,
        }
    }

    #[inline(always)]
    pub(super) fn bin(&self, bin: u8) -> &S {
        &self.bins[usize::from(bin)]
    }

    #[inline(always)]
    pub(super) fn occupied(&self) -> &[u8] {
        &self.occupied[..self.occupied_count]
    }

    /// Whether the feature has one value in all the node's rows.
    pub(super) fn is_constant(&self) -> bool {
        self.occupied_count < 2
    }

    #[inline(always)]
    pub(super) fn sum(&self, range: BinRange) -> S {
        if range.span == 0 {
            return *self.bin(range.low);
        }
        let mut sum = S::ZERO;
        for &bin in self.occupied().iter().rev() {
            if range.contains(bin) {
                sum = sum.plus(self.bin(bin));
            } else if bin < range.low {
                break;
            }
        }
        sum
    }

    #[inline(always)]
    pub(super) fn fill(&mut self, column: &[u8], bin_count: usize, samples: &[SampleOf<S>]) {
        self.clear();
        let mut add = |sample: &SampleOf<S>| {
            let bin = usize::from(column[sample.row as usize]);
            self.bins[bin].add(sample.target, sample.count.into());
            bin
        };
        if 2 * samples.len() > bin_count * size_of::<S>().div_ceil(32) {
            samples.iter().for_each(|sample| _ = add(sample));
            return self.list_occupied(bin_count);
        }
        // With few rows, noting their bins costs less than reading every bin.
        let (mut seen, mut count) = ([0u64; 4], 0);
        for bin in samples.iter().map(add) {
            seen[bin / 64] |= 1 << (bin % 64);
        }
        for (word, mut bits) in (0..).zip(seen) {
            while bits != 0 {
                self.occupied[count % 256] = (64 * word + bits.trailing_zeros()) as u8;
                (count, bits) = (count + 1, bits & (bits - 1));
            }
        }
        self.occupied_count = count;
    }

    /// Takes a histogram that [`build`] made.
    #[inline(always)]
    pub(super) fn load(&mut self, bins: &[S]) {
        self.clear();
        self.bins[..bins.len()].copy_from_slice(bins);
        self.list_occupied(bins.len());
    }

    #[inline(always)]
    fn clear(&mut self) {
        for &bin in &self.occupied[..self.occupied_count] {
            self.bins[usize::from(bin)] = S::ZERO;
        }
    }

    #[inline(always)]
    fn list_occupied(&mut self, bin_count: usize) {
        let mut count = 0;
        for (bin, stats) in self.bins[..bin_count].iter().enumerate() {
            self.occupied[count % 256] = bin as u8;
            count += usize::from(!stats.is_empty());
        }
        self.occupied_count = count;
    }
}

/// The histogram of a large node, to be kept. The samples of a run differ only in their rows, so a
/// run is counted without reading its targets.
pub(super) fn build<S: Stats>(column: &[u8], bin_count: usize, runs: &[&[SampleOf<S>]]) -> Vec<S> {
    const COPIES: usize = 4;
    let bin = |sample: &SampleOf<S>| usize::from(column[sample.row as usize]);
    let mut bins = vec![S::ZERO; bin_count];
    for &run in runs {
        let Sample { target, count, .. } = run[0];
        let mut add = |bin: usize, rows: usize| bins[bin].add(target, rows as i32 * count as i32);
        if bin_count == 2 {
            let ones = run.iter().map(bin).sum();
            add(0, run.len() - ones);
            add(1, ones);
        } else if run.len() < 1_024 {
            run.iter().for_each(|sample| add(bin(sample), 1));
        } else {
            // Neighbouring rows often share a bin. With one counter, each would wait for the last.
            let (mut copies, (blocks, rest)) = ([[0u32; COPIES]; 256], run.as_chunks::<COPIES>());
            for block in blocks {
                (0..COPIES).for_each(|copy| copies[bin(&block[copy])][copy] += 1);
            }
            rest.iter().for_each(|sample| add(bin(sample), 1));
            (0..bin_count).for_each(|bin| add(bin, copies[bin].iter().sum::<u32>() as usize));
        }
    }
    bins
}
