//! Finds a split of one feature from its histogram: the best one, or one at random.

use std::hint::select_unpredictable;

use fearless_simd::Simd;
use rand::Rng;

use super::criterion::{Criterion, Stats};
use super::histogram::Histogram;
use crate::model::binning::{BinMapper, BinRange};
use crate::model::numerics::random::below;

#[derive(Clone, Copy)]
pub(crate) struct SplitInfo<S> {
    pub(crate) feature: usize,
    /// The bins that go to the right child.
    pub(crate) right_bins: BinRange,
    pub(crate) right: S,
    /// The criterion's `split_score`.
    pub(crate) score: f64,
}

/// The search in one node.
pub(super) struct Search<C: Criterion, V> {
    pub(super) simd: V,
    pub(super) criterion: C,
    pub(super) total: C::Stats,
    pub(super) min_leaf: i32,
    /// Which of one feature's equal splits wins. A tree takes the first, as Spark does. A forest
    /// takes the last, and changing that would change the forest that a seed gives.
    pub(super) last_wins_tie: bool,
}

/// A score, and the bins that go right. The score is 0 if the split is not allowed.
type Scored = (f64, BinRange);

/// Replaces `best` if this split scores higher.
#[inline(always)]
pub(super) fn keep_better<S: Stats>(
    best: &mut Option<SplitInfo<S>>,
    feature: usize,
    histogram: &Histogram<S>,
    (score, right_bins): Scored,
) {
    if score > best.as_ref().map_or(0.0, |best| best.score) {
        *best = Some(SplitInfo {
            feature,
            right_bins,
            right: histogram.sum(right_bins),
            score,
        });
    }
}

impl<C: Criterion, V: Simd> Search<C, V> {
    /// The feature must not be constant.
    #[inline(always)]
    pub(super) fn best(&self, mapper: &BinMapper, histogram: &Histogram<C::Stats>) -> Scored {
        if let BinMapper::Number { thresholds, .. } = mapper {
            return self.best_threshold(histogram, thresholds.len(), mapper.bin_count() - 1);
        }
        let mut best = (0, 0);
        for &bin in histogram.occupied() {
            best = self.higher(best, histogram.bin(bin), bin.into());
        }
        (f64::from_bits(best.0), BinRange::new(best.1, best.1))
    }

    /// As extra trees do. The feature must not be constant.
    #[inline(always)]
    pub(super) fn at_random(
        &self,
        mapper: &BinMapper,
        histogram: &Histogram<C::Stats>,
        random: &mut impl Rng,
    ) -> Scored {
        let occupied = histogram.occupied();
        let BinMapper::Number { thresholds, .. } = mapper else {
            let bin = occupied[below(random, occupied.len())];
            let alone = BinRange::new(bin.into(), bin.into());
            return (self.score(histogram.bin(bin)), alone);
        };
        let (top, end) = (thresholds.len(), mapper.bin_count() - 1);
        let [first, last] = [occupied[0], occupied[occupied.len() - 1]].map(usize::from);
        let low = first + 1 + below(random, last - first);
        let missing_go_left = end > top && low <= top && random.r#gen();
        let right_bins = BinRange::new(low, if missing_go_left { top } else { end });
        (self.score(&histogram.sum(right_bins)), right_bins)
    }

    /// `top` is the highest bin of a value. `end` is the bin of the missing values, or else `top`.
    #[inline(always)]
    fn best_threshold(&self, histogram: &Histogram<C::Stats>, top: usize, end: usize) -> Scored {
        let occupied = histogram.occupied();
        let last = occupied[occupied.len() - 1];
        let mut found = (0.0, BinRange::default());
        // The missing values go right, and then left.
        for missing_go_left in [false, true] {
            let (mut right, mut best) = (self.total, (0, 0));
            if missing_go_left {
                right = right.minus(histogram.bin(last));
            }
            let earlier = &occupied[..occupied.len() - 1 - usize::from(missing_go_left)];
            for (place, &bin) in earlier.iter().enumerate() {
                right = right.minus(histogram.bin(bin));
                best = self.higher(best, &right, place);
            }
            let (score, place) = (f64::from_bits(best.0), best.1);
            if score > found.0 {
                let [before, after] = [occupied[place], occupied[place + 1]].map(usize::from);
                // Across empty bins, the threshold is in the middle.
                let middle = (before + after).div_ceil(2);
                let low = if after > top { after } else { middle };
                found = (
                    score,
                    BinRange::new(low, if missing_go_left { top } else { end }),
                );
            }
            if usize::from(last) <= top {
                break;
            }
        }
        found
    }

    #[inline(always)]
    fn score(&self, right: &C::Stats) -> f64 {
        let left = self.total.minus(right);
        let score = self.criterion.split_score(self.simd, &left, right);
        let smaller = right.rows().min(self.total.rows() - right.rows());
        select_unpredictable(smaller >= self.min_leaf, score, 0.0)
    }

    /// `best` is the bits of a score, and its place. Positive floats sort as their bits do, and
    /// whole numbers can be chosen without a branch.
    #[inline(always)]
    fn higher(&self, best: (u64, usize), right: &C::Stats, place: usize) -> (u64, usize) {
        let bits = self.score(right).to_bits();
        let wins = bits + u64::from(self.last_wins_tie) > best.0;
        (best.0.max(bits), select_unpredictable(wins, place, best.1))
    }
}
