//! Finds the split of one feature's histogram with the highest gain.
//!
//! The gain is that of a Newton step: Σ sum_gradients² / (sum_hessians + l2) over both sides, less
//! the same for their parent.
//!
//! Shapes: the histogram and the running sums have an entry for each bin.

use std::sync::LazyLock;

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f32x16, i32x16};
use rand::Rng;

use super::histogram::Sums;
use super::trees::Bins;
use crate::model::binning::{BinMapper, BinRange};
use crate::prep::seeded;

const LANES: usize = 16;
const CAPACITY: usize = 256 + LANES;
/// Each scan starts at one of this many places in the noise.
pub(super) const NOISE_STARTS: usize = 2048;

/// With Gumbel noise added, the best split is a draw in which better splits are likelier.
static NOISE: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let mut random = seeded(0);
    let gumbel = |_| -(-random.gen_range(1e-6..0.999_999f32).ln()).ln();
    (0..NOISE_STARTS + CAPACITY).map(gumbel).collect()
});

#[derive(Clone, Copy)]
pub(super) struct SplitInfo {
    /// The gain with its noise and penalties, by which splits are compared.
    pub(super) noisy_gain: f32,
    pub(super) feature: usize,
    pub(super) moved: Bins,
    /// Of the rows that move.
    pub(super) sums: Sums,
}

/// One tree's regularisation. Apart from `min_leaf`, these are in the units of its gradients.
#[derive(Clone, Copy, Default)]
pub(super) struct Penalties {
    pub(super) min_leaf: i32,
    pub(super) l2: f32,
    /// The size of the noise.
    pub(super) noise: f32,
    /// Pulls small categories towards their leaf when they are put in order.
    pub(super) smoothing: f32,
    /// What each category beyond the second costs, since more of them fit more noise.
    pub(super) category_cost: f32,
}

impl Penalties {
    /// Twice the fall in loss, if these rows get the value that suits them.
    pub(super) fn score(&self, sums: Sums) -> f32 {
        (sums.sum_gradients() as f32).powi(2) / (sums.sum_hessians() as f32 + self.l2)
    }
}

/// The running sums of the bins, in the order in which they are tried.
pub(super) struct Splitter {
    pub(super) penalties: Penalties,
    sum_gradients: [i32; CAPACITY],
    sum_hessians: [i32; CAPACITY],
    rows: [i32; CAPACITY],
    gains: [f32; CAPACITY],
    order: Vec<u32>,
    logarithms: [f32; CAPACITY],
}

/// One feature of one leaf.
#[derive(Clone, Copy)]
pub(super) struct Histogram<'a> {
    pub(super) feature: usize,
    pub(super) bins: &'a [Sums],
    pub(super) total: Sums,
    pub(super) noise_start: usize,
}

impl Splitter {
    pub(super) fn new() -> Self {
        Self {
            penalties: Penalties::default(),
            sum_gradients: [0; CAPACITY],
            sum_hessians: [0; CAPACITY],
            rows: [0; CAPACITY],
            gains: [0.0; CAPACITY],
            order: Vec::new(),
            logarithms: std::array::from_fn(|count| (count as f32).ln()),
        }
    }

    /// Replaces `best` if this feature has a better split.
    #[inline(always)]
    pub(super) fn keep_better<S: Simd>(
        &mut self,
        simd: S,
        mapper: &BinMapper,
        histogram: &Histogram,
        best: &mut Option<SplitInfo>,
    ) {
        let BinMapper::Number { missing, .. } = mapper else {
            return self.split_categories(simd, histogram, best);
        };
        let Histogram { bins, total, .. } = *histogram;
        let values = bins.len() - usize::from(missing.is_some());
        let missing = bins.get(values).copied().unwrap_or_default();
        // The missing values go with the high values, and then with the low ones.
        for (missing_stay, start) in [(false, Sums::default()), (true, missing)] {
            let candidates = values - usize::from(missing_stay || missing.rows() == 0);
            self.accumulate(start, bins[..candidates].iter().copied());
            if let Some((last, gain)) = self.best_place(simd, candidates, histogram, 0.0, best) {
                let sums = (bins[..=last].iter()).fold(total - start, |rest, &bin| rest - bin);
                // Where no missing value was seen, a later one follows most of the rows.
                let missing_stay =
                    missing_stay || (missing.rows() == 0 && sums.rows() < total.rows() / 2);
                let high = if missing_stay { values } else { bins.len() } - 1;
                *best = Some(SplitInfo {
                    noisy_gain: gain,
                    feature: histogram.feature,
                    moved: Bins::Range(BinRange::new(last + 1, high)),
                    sums,
                });
            }
            if missing.rows() == 0 {
                break;
            }
        }
    }

    /// Puts the categories in the order of their leaf values, and splits that list.
    #[inline(always)]
    fn split_categories<S: Simd>(
        &mut self,
        simd: S,
        histogram: &Histogram,
        best: &mut Option<SplitInfo>,
    ) {
        let (Histogram { bins, total, .. }, penalties) = (*histogram, self.penalties);
        let mean = total.sum_gradients() as f32 / (total.sum_hessians() as f32 + penalties.l2);
        let mut order = std::mem::take(&mut self.order);
        order.resize(bins.len(), 0);
        let mut present = 0;
        for (bin, sums) in (0..).zip(bins) {
            let (gradient, hessian) = (sums.sum_gradients() as f32, sums.sum_hessians() as f32);
            let bits = ((gradient - mean * hessian) / (hessian + penalties.smoothing)).to_bits();
            // These whole numbers sort as the floats do, and carry the bin in their last byte.
            order[present] =
                (bits ^ ((bits.cast_signed() >> 31).cast_unsigned() | 1 << 31)) & !255 | bin;
            present += usize::from(sums.rows() > 0);
        }
        order.truncate(present);
        order.sort_unstable();
        let sums_of = |key: &u32| bins[(key & 255) as usize];
        self.accumulate(Sums::default(), order.iter().map(sums_of));
        let cost = penalties.category_cost * present.saturating_sub(2) as f32;
        let candidates = present.saturating_sub(1);
        if let Some((last, noisy_gain)) = self.best_place(simd, candidates, histogram, cost, best) {
            // The smaller side moves, so a category that was not seen follows most of the rows.
            let (early, late) = order.split_at(last + 1);
            let moved = if self.rows[last] <= total.rows() / 2 {
                early
            } else {
                late
            };
            let (mut set, mut sums) = ([0; 32], Sums::default());
            for key in moved {
                set[(key & 255) as usize / 8] |= 1 << (key % 8);
                sums = sums + sums_of(key);
            }
            *best = Some(SplitInfo {
                noisy_gain,
                feature: histogram.feature,
                moved: Bins::Set(set),
                sums,
            });
        }
        self.order = order;
    }

    #[inline(always)]
    fn accumulate(&mut self, mut sum: Sums, bins: impl Iterator<Item = Sums>) {
        for (at, bin) in (0..256).zip(bins) {
            sum = sum + bin;
            self.sum_gradients[at] = sum.sum_gradients();
            self.sum_hessians[at] = sum.sum_hessians();
            self.rows[at] = sum.rows();
        }
    }

    /// Which of the first `candidates` running sums makes the best side, if it beats `best`.
    #[inline(always)]
    fn best_place<S: Simd>(
        &mut self,
        simd: S,
        candidates: usize,
        histogram: &Histogram,
        cost: f32,
        best: &Option<SplitInfo>,
    ) -> Option<(usize, f32)> {
        let (penalties, total) = (self.penalties, histogram.total);
        let (noise, sum_hessians) = (&NOISE[histogram.noise_start..], total.sum_hessians() as f32);
        let Penalties { min_leaf, l2, .. } = penalties;
        // Both sides pay the penalty. It shrinks a small leaf's gains, and must shrink these too.
        let shrunk = sum_hessians / (sum_hessians + 2.0 * l2);
        let (noise_scale, cost) = (penalties.noise * shrunk, cost * shrunk);
        self.rows[candidates..candidates + LANES].fill(0);
        let none = f32x16::splat(simd, f32::MIN);
        let mut most = none;
        for at in (0..candidates).step_by(LANES) {
            let lanes = at..at + LANES;
            let gradient = i32x16::from_slice(simd, &self.sum_gradients[lanes.clone()]);
            let hessian = i32x16::from_slice(simd, &self.sum_hessians[lanes.clone()]);
            let rows = i32x16::from_slice(simd, &self.rows[lanes.clone()]);
            let others = (
                -gradient + total.sum_gradients(),
                -hessian + total.sum_hessians(),
            );
            let gain = score(gradient, hessian, l2) + score(others.0, others.1, l2);
            let noisy_gain = gain + f32x16::from_slice(simd, &noise[lanes.clone()]) * noise_scale;
            let allowed = rows.simd_ge(min_leaf) & rows.simd_le(total.rows() - min_leaf);
            let noisy_gain = allowed.select(noisy_gain, none);
            noisy_gain.store_slice(&mut self.gains[lanes]);
            most = most.max(noisy_gain);
        }
        let most = most.reduce_max();
        if most == f32::MIN {
            return None;
        }
        // The largest of many noises is larger, which would favour the features with many bins.
        let noisy_gain =
            most - penalties.score(total) - cost - noise_scale * self.logarithms[candidates];
        if best.is_some_and(|best| best.noisy_gain >= noisy_gain) {
            return None;
        }
        let place = self.gains[..candidates]
            .iter()
            .position(|&one| one == most)?;
        Some((place, noisy_gain))
    }
}

#[inline(always)]
fn score<S: Simd>(gradient: i32x16<S>, hessian: i32x16<S>, l2: f32) -> f32x16<S> {
    let (gradient, hessian): (f32x16<S>, f32x16<S>) = (gradient.to_float(), hessian.to_float());
    gradient * gradient / (hessian + l2)
}
