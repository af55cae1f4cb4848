//! The log loss of the rows, and the slope and curvature that the next tree follows.

use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd, dispatch, f32x16, i32x16, u32x16};
use rayon::prelude::*;

use super::table::{PART, Table};
use super::trees::WORD;
use crate::model::numerics::vector::{Vector, exp, ln};

const LANES: usize = 16;
/// Of a sample, the part that is drawn without regard to the errors.
const EVEN_PART: f64 = 0.5;

/// One class's log-odds for every row, and the probabilities that they gave when last measured.
#[derive(Clone)]
pub(super) struct Output {
    pub(super) class: usize,
    pub(super) odds: Vec<f32>,
    pub(super) shares: Vec<f32>,
}

/// Updates the probabilities, and sums the weighted loss of the rows that are learned from and of
/// the others. `learning` has the weights of the first, and 0 for the others.
pub(super) fn measure(table: &Table, learning: &[f32], outputs: &mut [Output]) -> [f64; 2] {
    let mut parts: Vec<Vec<_>> = learning.chunks(PART).map(|_| Vec::new()).collect();
    for Output { odds, shares, .. } in outputs {
        let pieces = odds.chunks(PART).zip(shares.chunks_mut(PART));
        (parts.iter_mut().zip(pieces)).for_each(|(part, piece)| part.push(piece));
    }
    let of_part = |(at, mut part): (usize, Vec<_>)| {
        let rows = [&table.labels, &table.weights, learning].map(|all| &all[at * PART..]);
        dispatch!(Level::new(), simd => measure_part(simd, rows, &mut part))
    };
    in_order(parts.into_par_iter().enumerate().map(of_part).collect())
}

fn in_order<const SUMS: usize>(parts: Vec<[f32; SUMS]>) -> [f64; SUMS] {
    std::array::from_fn(|at| parts.iter().map(|part| f64::from(part[at])).sum())
}

#[inline(always)]
fn load<S: Simd, V: SimdBase<S, Element = f32>>(simd: S, values: &[f32], at: usize) -> V {
    V::from_slice(simd, &values[at..at + V::LEN])
}

#[inline(always)]
fn measure_part<S: Simd>(
    simd: S,
    [labels, weights, learning]: [&[f32]; 3],
    outputs: &mut [(&[f32], &mut [f32])],
) -> [f32; 2] {
    type Floats<S> = Vector<f32, S>;
    let (lanes, zero) = (Floats::<S>::LEN, Floats::<S>::splat(simd, 0.0));
    let (mut learned, mut aside) = (zero, zero);
    for at in (0..outputs[0].0.len()).step_by(lanes) {
        let label: Floats<S> = load(simd, labels, at);
        let loss = if let [(odds, shares)] = outputs {
            let odds: Floats<S> = load(simd, odds, at);
            let total = exp::<f32, S>(simd, -odds) + 1.0;
            ((zero + 1.0) / total).store_slice(&mut shares[at..at + lanes]);
            let against = label.simd_eq(0.0).select(odds.max(zero - 25.0), zero);
            ln::<f32, S>(simd, total) + against
        } else {
            let (mut most, mut total, mut own) = (zero + f32::MIN, zero, zero);
            for (odds, _) in outputs.iter() {
                most = most.max(load::<S, Floats<S>>(simd, odds, at));
            }
            for (class, (odds, shares)) in outputs.iter_mut().enumerate() {
                let lead = load::<S, Floats<S>>(simd, odds, at) - most;
                let power = exp::<f32, S>(simd, lead);
                power.store_slice(&mut shares[at..at + lanes]);
                own = label.simd_eq(class as f32).select(lead, own);
                total += power;
            }
            let inverse = (zero + 1.0) / total;
            for (_, shares) in outputs.iter_mut() {
                let share = load::<S, Floats<S>>(simd, shares, at) * inverse;
                share.store_slice(&mut shares[at..at + lanes]);
            }
            ln::<f32, S>(simd, total) - own
        };
        let (loss, learning) = (loss.max(zero), load::<S, Floats<S>>(simd, learning, at));
        learned += loss * learning;
        aside += loss * (load::<S, Floats<S>>(simd, weights, at) - learning);
    }
    [learned, aside].map(|sum| sum.as_slice().iter().sum())
}

/// What one tree is fitted to. Whole numbers add up alike in any order, and subtract exactly.
pub(super) struct Gradients {
    /// Each row's slope and curvature, in `unit`s.
    pub(super) pairs: Vec<[i32; 2]>,
    /// A bit for each row that was drawn.
    pub(super) drawn: Vec<u64>,
    pub(super) unit: f32,
    /// What a split of no worth gains on average.
    pub(super) chance: f32,
}

/// The rows of one part, as one class sees them.
struct Errors<'a> {
    class: f32,
    labels: &'a [f32],
    learning: &'a [f32],
    shares: &'a [f32],
}

/// A row is drawn with probability `floor + lift × |slope|`.
struct Draw {
    floor: f32,
    lift: f32,
    scale: f32,
    seed: u32,
}

impl Gradients {
    pub(super) fn new(rows: usize) -> Self {
        Self {
            pairs: vec![[0; 2]; rows],
            drawn: vec![0; rows / WORD],
            unit: 1.0,
            chance: 1.0,
        }
    }

    /// Draws about `share` of the rows. Those with large errors are likelier, and weigh less to
    /// make up for it, so that a rare class is not lost from the sample.
    pub(super) fn draw(
        &mut self,
        table: &Table,
        learning: &[f32],
        output: &Output,
        share: f64,
        seed: u32,
    ) {
        let level = Level::new();
        let errors = |part: usize| Errors {
            class: output.class as f32,
            labels: &table.labels[part * PART..],
            learning: &learning[part * PART..],
            shares: &output.shares[part * PART..table.rows().min((part + 1) * PART)],
        };
        let parts = (0..table.rows().div_ceil(PART)).into_par_iter();
        let sums = parts.map(|part| dispatch!(level, simd => errors(part).sums(simd)));
        let [size, curvature] = in_order(sums.collect()).map(|sum| sum.max(1e-20));
        let rows = table.rows() as f64;
        // No sum may pass 2³¹. A curvature is at most its slope, and a small sample varies more.
        let scale = 2f64.powi(30) / (size * (1.0 + 128.0 / (share * rows)));
        let even = if share < 1.0 { EVEN_PART * share } else { 1.0 };
        let draw = Draw {
            floor: even as f32,
            lift: ((share - even) * rows / size) as f32,
            scale: scale as f32,
            seed,
        };

        let parts = (self.pairs.par_chunks_mut(PART)).zip(self.drawn.par_chunks_mut(PART / WORD));
        let variances = parts.enumerate().map(|(part, (pairs, drawn))| {
            [dispatch!(level, simd => errors(part).draw(simd, &draw, part * PART, pairs, drawn))]
        });
        let [variance] = in_order(variances.collect());
        (self.unit, self.chance) = (scale.recip() as f32, (variance / curvature) as f32);
    }
}

impl Errors<'_> {
    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, at: usize) -> [f32x16<S>; 3] {
        let share: f32x16<S> = load(simd, self.shares, at);
        let weight: f32x16<S> = load(simd, self.learning, at);
        let is_own = load::<S, f32x16<S>>(simd, self.labels, at).simd_eq(self.class);
        let slope = is_own.select(share - 1.0, share) * weight;
        [slope, (share - share * share) * weight, weight]
    }

    /// Of the slopes' sizes, and of the curvatures.
    #[inline(always)]
    fn sums<S: Simd>(&self, simd: S) -> [f32; 2] {
        let mut sums = [f32x16::splat(simd, 0.0); 2];
        for at in (0..self.shares.len()).step_by(LANES) {
            let [slope, curvature, _] = self.at(simd, at);
            sums = [sums[0] + slope.abs(), sums[1] + curvature];
        }
        sums.map(|sum| sum.as_slice().iter().sum())
    }

    /// Returns the variance of the sum of the slopes, to which drawing adds.
    #[inline(always)]
    fn draw<S: Simd>(
        &self,
        simd: S,
        draw: &Draw,
        first: usize,
        pairs: &mut [[i32; 2]],
        drawn: &mut [u64],
    ) -> f32 {
        let mut variance = f32x16::splat(simd, 0.0);
        let lanes = u32x16::from_slice(
            simd,
            &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
        );
        drawn.fill(0);
        for (index, pairs) in pairs.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            let at = index * LANES;
            let [slope, curvature, weight] = self.at(simd, at);
            let likelihood = (slope.abs() * draw.lift + draw.floor).min(1.0);
            let luck = uniform(simd, lanes + draw.seed.wrapping_add((first + at) as u32));
            let chosen = luck.simd_lt(likelihood) & weight.simd_gt(0.0);
            drawn[at / WORD] |= chosen.to_bitmask() << (at % WORD);
            let inverse = f32x16::splat(simd, 1.0) / likelihood;
            variance += slope * slope * inverse;
            let scale = inverse * draw.scale;
            let slope: i32x16<S> = (slope * scale).round_ties_even().to_int();
            let curvature: i32x16<S> = (curvature * scale).round_ties_even().to_int();
            let (early, late) = pairs.as_flattened_mut().split_at_mut(LANES);
            slope.zip_low(curvature).store_slice(early);
            slope.zip_high(curvature).store_slice(late);
        }
        variance.as_slice().iter().sum()
    }
}

/// Hashes counters to numbers from 0 to 1, so that a row's luck needs no other row's.
#[inline(always)]
fn uniform<S: Simd>(simd: S, counters: u32x16<S>) -> f32x16<S> {
    let mixed = counters * u32x16::splat(simd, 0x9E37_79B1);
    let mixed = (mixed ^ (mixed >> 15)) * 0x85EB_CA6B;
    let mixed = (mixed ^ (mixed >> 13)) * 0xC2B2_AE35;
    ((mixed >> 9) | 1f32.to_bits()).bitcast::<f32x16<S>>() - 1.0
}
