//! Finds the split of one field's histogram that lowers the loss most.

use std::sync::LazyLock;

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f32x16, i32x16};
use rand::Rng;

use super::histogram::Sums;
use super::trees::Bins;
use crate::model::ensemble::fields::{Field, Stretch};
use crate::prep::seeded;

const LANES: usize = 16;
const ROOM: usize = 256 + LANES;
/// Each scan starts at one of this many places in the noise.
pub(super) const NOISE_STARTS: usize = 2048;

/// With Gumbel noise added, the best split is a draw in which better splits are likelier.
static NOISE: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let mut random = seeded(0);
    let gumbel = |_| -(-random.gen_range(1e-6..0.999_999f32).ln()).ln();
    (0..NOISE_STARTS + ROOM).map(gumbel).collect()
});

#[derive(Clone, Copy)]
pub(super) struct Cut {
    /// The gain with its noise and penalties, by which cuts are compared.
    pub(super) merit: f32,
    pub(super) field: usize,
    pub(super) moved: Bins,
    /// Of the rows that move.
    pub(super) sums: Sums,
}

/// One tree's rules. Apart from `min_leaf`, they are in the units of its gradients.
#[derive(Clone, Copy, Default)]
pub(super) struct Rules {
    pub(super) min_leaf: i32,
    pub(super) reg: f32,
    /// The size of the noise.
    pub(super) noise: f32,
    /// Pulls small categories towards their leaf when they are put in order.
    pub(super) smoothing: f32,
    /// What each category beyond the second costs, since more of them fit more noise.
    pub(super) category_cost: f32,
}

impl Rules {
    /// Twice the fall in loss, if these rows get the value that suits them.
    pub(super) fn worth(&self, sums: Sums) -> f32 {
        (sums.slope() as f32).powi(2) / (sums.curvature() as f32 + self.reg)
    }
}

/// Working room: the running sums of the bins, in the order in which they are tried.
pub(super) struct Scan {
    pub(super) rules: Rules,
    slopes: [i32; ROOM],
    curvatures: [i32; ROOM],
    rows: [i32; ROOM],
    merits: [f32; ROOM],
    order: Vec<u32>,
    logarithms: [f32; ROOM],
}

/// One field of one leaf.
pub(super) struct Histogram<'a> {
    pub(super) field: usize,
    pub(super) bins: &'a [Sums],
    pub(super) total: Sums,
    pub(super) noise_start: usize,
}

impl Scan {
    pub(super) fn new() -> Self {
        Self {
            rules: Rules::default(),
            slopes: [0; ROOM],
            curvatures: [0; ROOM],
            rows: [0; ROOM],
            merits: [0.0; ROOM],
            order: Vec::new(),
            logarithms: std::array::from_fn(|count| (count as f32).ln()),
        }
    }

    /// Replaces `best` if this field has a better cut.
    #[inline(always)]
    pub(super) fn improve<S: Simd>(
        &mut self,
        simd: S,
        field: &Field,
        of: &Histogram,
        best: &mut Option<Cut>,
    ) {
        let Field::Number { gap, .. } = field else {
            return self.part_categories(simd, of, best);
        };
        let values = of.bins.len() - usize::from(gap.is_some());
        let gaps = of.bins.get(values).copied().unwrap_or_default();
        // The gaps go with the high values, and then with the low ones.
        for gaps_stay in [false, true] {
            let start = if gaps_stay { gaps } else { Sums::default() };
            let cuts = values - usize::from(gaps_stay || gaps.rows() == 0);
            self.accumulate(start, of.bins[..cuts].iter().copied());
            if let Some((last, merit)) = self.best_place(simd, cuts, of, 0.0, best) {
                let sums =
                    (of.bins[..=last].iter()).fold(of.total - start, |rest, &bin| rest - bin);
                // Where no gap was seen, a later one follows most of the rows.
                let gaps_stay =
                    gaps_stay || (gaps.rows() == 0 && sums.rows() < of.total.rows() / 2);
                let high = if gaps_stay { values } else { of.bins.len() } - 1;
                *best = Some(Cut {
                    merit,
                    field: of.field,
                    moved: Bins::Stretch(Stretch::new(last + 1, high)),
                    sums,
                });
            }
            if gaps.rows() == 0 {
                break;
            }
        }
    }

    /// Puts the categories in the order of the values that they want, and cuts that list.
    #[inline(always)]
    fn part_categories<S: Simd>(&mut self, simd: S, of: &Histogram, best: &mut Option<Cut>) {
        let mean = of.total.slope() as f32 / (of.total.curvature() as f32 + self.rules.reg);
        let mut order = std::mem::take(&mut self.order);
        order.resize(of.bins.len(), 0);
        let mut present = 0;
        for (bin, sums) in (0..).zip(of.bins) {
            let (slope, curvature) = (sums.slope() as f32, sums.curvature() as f32);
            let bits = ((slope - mean * curvature) / (curvature + self.rules.smoothing)).to_bits();
            // These whole numbers sort as the floats do, and carry the bin in their last byte.
            order[present] =
                (bits ^ ((bits.cast_signed() >> 31).cast_unsigned() | 1 << 31)) & !255 | bin;
            present += usize::from(sums.rows() > 0);
        }
        order.truncate(present);
        order.sort_unstable();
        let sums_of = |key: &u32| of.bins[(key & 255) as usize];
        self.accumulate(Sums::default(), order.iter().map(sums_of));
        let cost = self.rules.category_cost * present.saturating_sub(2) as f32;
        if let Some((last, merit)) =
            self.best_place(simd, present.saturating_sub(1), of, cost, best)
        {
            // The smaller side moves, so a category that was not seen follows most of the rows.
            let (early, late) = order.split_at(last + 1);
            let moved = if self.rows[last] <= of.total.rows() / 2 {
                early
            } else {
                late
            };
            let (mut set, mut sums) = ([0; 32], Sums::default());
            for key in moved {
                set[(key & 255) as usize / 8] |= 1 << (key % 8);
                sums = sums + sums_of(key);
            }
            *best = Some(Cut {
                merit,
                field: of.field,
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
            (self.slopes[at], self.curvatures[at]) = (sum.slope(), sum.curvature());
            self.rows[at] = sum.rows();
        }
    }

    /// Which of the first `cuts` running sums makes the best side, if it beats `best`.
    #[inline(always)]
    fn best_place<S: Simd>(
        &mut self,
        simd: S,
        cuts: usize,
        of: &Histogram,
        cost: f32,
        best: &Option<Cut>,
    ) -> Option<(usize, f32)> {
        let (rules, total, noise) = (self.rules, of.total, &NOISE[of.noise_start..]);
        // Both sides pay the penalty. It shrinks a small leaf's gains, and must shrink these too.
        let shrunk = total.curvature() as f32 / (total.curvature() as f32 + 2.0 * rules.reg);
        let (loudness, cost) = (rules.noise * shrunk, cost * shrunk);
        self.rows[cuts..cuts + LANES].fill(0);
        let none = f32x16::splat(simd, f32::MIN);
        let mut most = none;
        for at in (0..cuts).step_by(LANES) {
            let lanes = at..at + LANES;
            let slope = i32x16::from_slice(simd, &self.slopes[lanes.clone()]);
            let curvature = i32x16::from_slice(simd, &self.curvatures[lanes.clone()]);
            let rows = i32x16::from_slice(simd, &self.rows[lanes.clone()]);
            let gain = worth(slope, curvature, rules.reg)
                + worth(
                    -slope + total.slope(),
                    -curvature + total.curvature(),
                    rules.reg,
                );
            let merit = gain + f32x16::from_slice(simd, &noise[lanes.clone()]) * loudness;
            let allowed =
                rows.simd_ge(rules.min_leaf) & rows.simd_le(total.rows() - rules.min_leaf);
            let merit = allowed.select(merit, none);
            merit.store_slice(&mut self.merits[lanes]);
            most = most.max(merit);
        }
        let most = most.reduce_max();
        if most == f32::MIN {
            return None;
        }
        // The largest of many noises is larger, which would favour the fields with many bins.
        let merit = most - rules.worth(total) - cost - loudness * self.logarithms[cuts];
        if best.is_some_and(|best| best.merit >= merit) {
            return None;
        }
        let place = self.merits[..cuts].iter().position(|&one| one == most)?;
        Some((place, merit))
    }
}

#[inline(always)]
fn worth<S: Simd>(slope: i32x16<S>, curvature: i32x16<S>, reg: f32) -> f32x16<S> {
    let (slope, curvature): (f32x16<S>, f32x16<S>) = (slope.to_float(), curvature.to_float());
    slope * slope / (curvature + reg)
}
