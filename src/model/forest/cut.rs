//! Finds the cut of one field that leaves the purest sides.
//!
//! `N` is the number of classes, rounded up, so that the loops over them have a fixed length.

use rand::Rng;

use crate::model::ensemble::chance::below;
use crate::model::ensemble::fields::{Field, Stretch};

/// A row of a tree's sample.
#[derive(Clone, Copy, Default)]
pub(super) struct Drawn {
    pub(super) row: u32,
    pub(super) class: u8,
    pub(super) times: u8,
}

/// The rows of each class.
pub(super) type Counts<const N: usize> = [i32; N];

#[derive(Clone, Copy)]
pub(super) struct Cut<const N: usize> {
    /// The sum of [`Scan::purity`] over both sides.
    pub(super) purity: f32,
    pub(super) field: usize,
    pub(super) stretch: Stretch,
    pub(super) within: Counts<N>,
}

pub(super) struct Scan<const N: usize> {
    pub(super) weights: [f32; N],
    pub(super) min_leaf: i32,
    /// All zeros between fields.
    histogram: Box<[Counts<N>; 256]>,
    /// The bins that have rows, in order.
    occupied: [u8; 256],
    count: usize,
}

#[inline(always)]
pub(super) fn minus<const N: usize>(mut counts: Counts<N>, less: &Counts<N>) -> Counts<N> {
    (0..N).for_each(|class| counts[class] -= less[class]);
    counts
}

#[inline(always)]
pub(super) fn rows<const N: usize>(counts: &Counts<N>) -> i32 {
    counts.iter().sum()
}

/// Adds halves together, which vector instructions can do.
#[inline(always)]
fn sum<const N: usize>(mut terms: [f32; N]) -> f32 {
    for step in (0..N.ilog2()).rev() {
        (0..1 << step).for_each(|at| terms[at] += terms[at + (1 << step)]);
    }
    terms[0]
}

impl<const N: usize> Scan<N> {
    pub(super) fn new(weights: [f32; N], min_leaf: i32) -> Self {
        Self {
            weights,
            min_leaf,
            histogram: Box::new([[0; N]; 256]),
            occupied: [0; 256],
            count: 0,
        }
    }

    #[inline(always)]
    pub(super) fn weighed(&self, counts: &Counts<N>) -> [f32; N] {
        let mut weights = self.weights;
        (0..N).for_each(|class| weights[class] *= counts[class] as f32);
        weights
    }

    /// Σ class weight² / total weight. Higher is purer.
    #[inline(always)]
    pub(super) fn purity(&self, counts: &Counts<N>) -> f32 {
        let weights = self.weighed(counts);
        let mut squares = weights;
        (0..N).for_each(|class| squares[class] *= weights[class]);
        sum(squares) / sum(weights)
    }

    /// Counts the rows in each bin, and says whether they are in more than one.
    #[inline(always)]
    pub(super) fn count(&mut self, bins: &[u8], width: usize, sample: &[Drawn]) -> bool {
        for &bin in &self.occupied[..self.count] {
            self.histogram[usize::from(bin)] = [0; N];
        }
        let mut count = 0;
        let mut add = |drawn: &Drawn| {
            let bin = usize::from(bins[drawn.row as usize]);
            self.histogram[bin][usize::from(drawn.class) % N] += i32::from(drawn.times);
            bin
        };
        if 2 * sample.len() > width * N.div_ceil(8) {
            sample.iter().for_each(|drawn| _ = add(drawn));
            for (bin, counts) in self.histogram[..width].iter().enumerate() {
                self.occupied[count % 256] = bin as u8;
                count += usize::from(counts.iter().fold(0, |any, count| any | count) != 0);
            }
        } else {
            let mut seen = [0u64; 4];
            for bin in sample.iter().map(add) {
                seen[bin / 64] |= 1 << (bin % 64);
            }
            for (word, mut bits) in (0..).zip(seen) {
                while bits != 0 {
                    self.occupied[count % 256] = (64 * word + bits.trailing_zeros()) as u8;
                    (count, bits) = (count + 1, bits & (bits - 1));
                }
            }
        }
        self.count = count;
        count > 1
    }

    /// The best cut of the field just counted, or one at random if `luck` is given.
    #[inline(always)]
    pub(super) fn cut(
        &self,
        (at, field): (usize, &Field),
        total: &Counts<N>,
        luck: Option<&mut impl Rng>,
    ) -> Option<Cut<N>> {
        let occupied = &self.occupied[..self.count];
        let (purity, stretch) = match field {
            Field::Category { .. } => self.one_category(occupied, total, luck),
            Field::Number {
                gap, thresholds, ..
            } => self.threshold(occupied, thresholds.len(), gap.is_some(), total, luck),
        };
        (purity > 0.0).then_some(Cut {
            purity,
            field: at,
            stretch,
            within: [0; N],
        })
    }

    /// The rows of the field just counted that lie within a stretch.
    #[inline(always)]
    pub(super) fn within(&self, stretch: Stretch) -> Counts<N> {
        let mut within = [0; N];
        for &bin in &self.occupied[..self.count] {
            let (counts, inside) = (
                &self.histogram[usize::from(bin)],
                -i32::from(stretch.holds(bin)),
            );
            (0..N).for_each(|class| within[class] += counts[class] & inside);
        }
        within
    }

    /// Of both sides together, or 0 if one is too small.
    #[inline(always)]
    fn parted(&self, side: &Counts<N>, total: &Counts<N>) -> f32 {
        let other = minus(*total, side);
        let purity = self.purity(side) + self.purity(&other);
        std::hint::select_unpredictable(rows(side).min(rows(&other)) >= self.min_leaf, purity, 0.0)
    }

    #[inline(always)]
    fn one_category(
        &self,
        occupied: &[u8],
        total: &Counts<N>,
        luck: Option<&mut impl Rng>,
    ) -> (f32, Stretch) {
        let tried = match luck {
            Some(random) => &occupied[below(random, occupied.len())..][..1],
            None => occupied,
        };
        let mut best = 0;
        for &bin in tried {
            best = best.max(ranked(
                self.parted(&self.histogram[usize::from(bin)], total),
                bin.into(),
            ));
        }
        let (purity, bin) = unranked(best);
        (purity, Stretch::new(bin, bin))
    }

    /// `top` is the highest bin of a value. The gaps, if any, come after it.
    #[inline(always)]
    fn threshold(
        &self,
        occupied: &[u8],
        top: usize,
        may_have_gaps: bool,
        total: &Counts<N>,
        luck: Option<&mut impl Rng>,
    ) -> (f32, Stretch) {
        let (first, last) = (
            usize::from(occupied[0]),
            usize::from(occupied[occupied.len() - 1]),
        );
        let (has_gaps, end) = (last > top, top + usize::from(may_have_gaps));
        if let Some(random) = luck {
            let low = first + 1 + below(random, last - first);
            let gaps_stay = may_have_gaps && low <= top && random.r#gen();
            let stretch = Stretch::new(low, if gaps_stay { top } else { end });
            return (self.parted(&self.within(stretch), total), stretch);
        }
        let mut found = (0.0, Stretch::default());
        // The gaps go with the high values, and then with the low ones.
        for gaps_stay in [false, true].into_iter().take(1 + usize::from(has_gaps)) {
            let mut above = if gaps_stay {
                minus(*total, &self.histogram[last])
            } else {
                *total
            };
            let mut best = 0;
            for (place, &bin) in occupied[..occupied.len() - 1 - usize::from(gaps_stay)]
                .iter()
                .enumerate()
            {
                above = minus(above, &self.histogram[usize::from(bin)]);
                best = best.max(ranked(self.parted(&above, total), place));
            }
            let (purity, place) = unranked(best);
            if purity > found.0 {
                // Across empty bins, cut in the middle.
                let (before, after) = (
                    usize::from(occupied[place]),
                    usize::from(occupied[place + 1]),
                );
                let low = if after > top {
                    after
                } else {
                    (before + after).div_ceil(2)
                };
                found = (purity, Stretch::new(low, if gaps_stay { top } else { end }));
            }
        }
        found
    }
}

/// Positive floats sort as their bits do, so the best and its place are found without a branch.
#[inline(always)]
fn ranked(purity: f32, place: usize) -> u64 {
    u64::from(purity.to_bits()) << 32 | place as u64
}

#[inline(always)]
fn unranked(rank: u64) -> (f32, usize) {
    (f32::from_bits((rank >> 32) as u32), rank as u32 as usize)
}
