//! The log loss or the squared error, and the gradients and hessians that the next tree is fitted to.
//!
//! Rows are sampled by the size of their gradients, which is importance sampling.
//!
//! Shapes: each output has a raw prediction and a probability for every row.

use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd, dispatch, f32x16, i32x16, u32x16};
use rayon::prelude::*;

use super::data::{PART, TrainingData};
use super::trees::WORD;
use crate::model::numerics::vector::{Vector, exp, ln};

const LANES: usize = 16;
/// Of a sample, the part that is drawn without regard to the gradients.
const UNIFORM_PART: f64 = 0.5;

/// One class's log-odds for every row, and the probabilities that they gave when last measured.
/// For a numeric target: the predictions, and their errors.
#[derive(Clone)]
pub(super) struct Output {
    pub(super) class: usize,
    pub(super) raw_predictions: Vec<f32>,
    pub(super) probabilities: Vec<f32>,
}

/// Updates the probabilities, and sums the weighted loss of the training rows and of the
/// validation rows. `train_weights` has the weights of the training rows, and 0 for the others.
pub(super) fn update_loss(
    data: &TrainingData,
    train_weights: &[f32],
    outputs: &mut [Output],
) -> [f64; 2] {
    let mut parts: Vec<Vec<_>> = train_weights.chunks(PART).map(|_| Vec::new()).collect();
    for output in outputs {
        let probabilities = output.probabilities.chunks_mut(PART);
        let pieces = output.raw_predictions.chunks(PART).zip(probabilities);
        (parts.iter_mut().zip(pieces)).for_each(|(part, piece)| part.push(piece));
    }
    let of_part = |(at, mut part): (usize, Vec<_>)| {
        let rows = [&data.labels, &data.weights, train_weights].map(|all| &all[at * PART..]);
        match data.is_regression {
            true => {
                dispatch_floats!(Level::new(), simd => squared_errors(simd, rows, &mut part[0]))
            }
            false => dispatch!(Level::new(), simd => loss_of_part(simd, rows, &mut part)),
        }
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
fn squared_errors<S: Simd>(
    simd: S,
    [values, weights, train_weights]: [&[f32]; 3],
    (predictions, errors): &mut (&[f32], &mut [f32]),
) -> [f32; 2] {
    let mut sums = [f32x16::splat(simd, 0.0); 2];
    for at in (0..predictions.len()).step_by(LANES) {
        let error =
            load::<S, f32x16<S>>(simd, predictions, at) - load::<S, f32x16<S>>(simd, values, at);
        error.store_slice(&mut errors[at..at + LANES]);
        let trains: f32x16<S> = load(simd, train_weights, at);
        let validates = load::<S, f32x16<S>>(simd, weights, at) - trains;
        sums = [
            sums[0] + error * error * trains,
            sums[1] + error * error * validates,
        ];
    }
    sums.map(|sum| sum.as_slice().iter().sum())
}

#[inline(always)]
fn loss_of_part<S: Simd>(
    simd: S,
    [labels, weights, train_weights]: [&[f32]; 3],
    outputs: &mut [(&[f32], &mut [f32])],
) -> [f32; 2] {
    type Floats<S> = Vector<f32, S>;
    let (lanes, zero) = (Floats::<S>::LEN, Floats::<S>::splat(simd, 0.0));
    let (mut training, mut validation) = (zero, zero);
    for at in (0..outputs[0].0.len()).step_by(lanes) {
        let label: Floats<S> = load(simd, labels, at);
        let loss = if let [(raw, probabilities)] = outputs {
            let raw: Floats<S> = load(simd, raw, at);
            let total = exp::<f32, S>(simd, -raw) + 1.0;
            ((zero + 1.0) / total).store_slice(&mut probabilities[at..at + lanes]);
            let against = label.simd_eq(0.0).select(raw.max(zero - 25.0), zero);
            ln::<f32, S>(simd, total) + against
        } else {
            let (mut most, mut total, mut own) = (zero + f32::MIN, zero, zero);
            for (raw, _) in outputs.iter() {
                most = most.max(load::<S, Floats<S>>(simd, raw, at));
            }
            for (class, (raw, probabilities)) in outputs.iter_mut().enumerate() {
                let shifted = load::<S, Floats<S>>(simd, raw, at) - most;
                let power = exp::<f32, S>(simd, shifted);
                power.store_slice(&mut probabilities[at..at + lanes]);
                own = label.simd_eq(class as f32).select(shifted, own);
                total += power;
            }
            let inverse = (zero + 1.0) / total;
            for (_, probabilities) in outputs.iter_mut() {
                let probability = load::<S, Floats<S>>(simd, probabilities, at) * inverse;
                probability.store_slice(&mut probabilities[at..at + lanes]);
            }
            ln::<f32, S>(simd, total) - own
        };
        let (loss, weight) = (
            loss.max(zero),
            load::<S, Floats<S>>(simd, train_weights, at),
        );
        training += loss * weight;
        validation += loss * (load::<S, Floats<S>>(simd, weights, at) - weight);
    }
    [training, validation].map(|sum| sum.as_slice().iter().sum())
}

/// What one tree is fitted to. Whole numbers add up alike in any order, and subtract exactly.
pub(super) struct Gradients {
    /// Each row's gradient and hessian, in `unit`s.
    pub(super) pairs: Vec<[i32; 2]>,
    /// A bit for each row that was drawn.
    pub(super) drawn: Vec<u64>,
    pub(super) unit: f32,
    /// What a useless split gains on average.
    pub(super) chance_gain: f32,
    /// The errors of a numeric target are divided by their mean size, so that the grower's limits
    /// and the whole numbers suit a close fit as well as a loose one. For classes it is 1.
    pub(super) error_size: f32,
}

/// The rows of one part, as one class sees them.
struct Part<'a> {
    class: f32,
    /// For a numeric target: what turns an error into a gradient.
    per_error: Option<f32>,
    labels: &'a [f32],
    train_weights: &'a [f32],
    probabilities: &'a [f32],
}

/// A row is drawn with probability `floor + per_gradient × |gradient|`.
struct Sampling {
    floor: f32,
    per_gradient: f32,
    scale: f32,
    seed: u32,
}

impl Gradients {
    pub(super) fn new(rows: usize) -> Self {
        Self {
            pairs: vec![[0; 2]; rows],
            drawn: vec![0; rows / WORD],
            unit: 1.0,
            chance_gain: 1.0,
            error_size: 1.0,
        }
    }

    /// Draws about `fraction` of the rows. Those with large gradients are likelier, and weigh less
    /// to make up for it, so that a rare class is not lost from the sample.
    pub(super) fn draw(
        &mut self,
        data: &TrainingData,
        train_weights: &[f32],
        output: &Output,
        fraction: f64,
        seed: u32,
    ) {
        let level = Level::new();
        let rows_of = |part: usize, error_size: f32| Part {
            per_error: data.is_regression.then(|| error_size.recip()),
            class: output.class as f32,
            labels: &data.labels[part * PART..],
            train_weights: &train_weights[part * PART..],
            probabilities: &output.probabilities[part * PART..data.rows().min((part + 1) * PART)],
        };
        let parts = (0..data.rows().div_ceil(PART)).into_par_iter();
        let sums = parts.map(|part| dispatch!(level, simd => rows_of(part, 1.0).sums(simd)));
        let [mut sum_abs_gradients, sum_hessians] =
            in_order(sums.collect()).map(|sum| sum.max(1e-20));
        if data.is_regression {
            self.error_size = (sum_abs_gradients / sum_hessians).max(1e-12) as f32;
            sum_abs_gradients = sum_hessians;
        }
        let error_size = self.error_size;
        let rows = data.rows() as f64;
        // No sum may pass 2³¹. The hessians add up to no more than the gradients, and a small
        // sample varies more.
        let scale = 2f64.powi(30) / (sum_abs_gradients * (1.0 + 128.0 / (fraction * rows)));
        let even = match fraction < 1.0 {
            true => UNIFORM_PART * fraction,
            false => 1.0,
        };
        let sampling = Sampling {
            floor: even as f32,
            per_gradient: ((fraction - even) * rows / sum_abs_gradients) as f32,
            scale: scale as f32,
            seed,
        };

        let parts = (self.pairs.par_chunks_mut(PART)).zip(self.drawn.par_chunks_mut(PART / WORD));
        let variances = parts.enumerate().map(|(part, (pairs, drawn))| {
            let (rows, first) = (rows_of(part, error_size), part * PART);
            [dispatch!(level, simd => rows.draw(simd, &sampling, first, pairs, drawn))]
        });
        let [variance] = in_order(variances.collect());
        (self.unit, self.chance_gain) = (scale.recip() as f32, (variance / sum_hessians) as f32);
    }
}

impl Part<'_> {
    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, at: usize) -> [f32x16<S>; 3] {
        let probability: f32x16<S> = load(simd, self.probabilities, at);
        let weight: f32x16<S> = load(simd, self.train_weights, at);
        if let Some(per_error) = self.per_error {
            return [probability * per_error * weight, weight, weight];
        }
        let is_own = load::<S, f32x16<S>>(simd, self.labels, at).simd_eq(self.class);
        let gradient = is_own.select(probability - 1.0, probability) * weight;
        let hessian = (probability - probability * probability) * weight;
        [gradient, hessian, weight]
    }

    /// Of the gradients' sizes, and of the hessians.
    #[inline(always)]
    fn sums<S: Simd>(&self, simd: S) -> [f32; 2] {
        let mut sums = [f32x16::splat(simd, 0.0); 2];
        for at in (0..self.probabilities.len()).step_by(LANES) {
            let [gradient, hessian, _] = self.at(simd, at);
            sums = [sums[0] + gradient.abs(), sums[1] + hessian];
        }
        sums.map(|sum| sum.as_slice().iter().sum())
    }

    /// Returns the variance of the sum of the gradients, to which drawing adds.
    #[inline(always)]
    fn draw<S: Simd>(
        &self,
        simd: S,
        sampling: &Sampling,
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
            let [gradient, hessian, weight] = self.at(simd, at);
            let inclusion = (gradient.abs() * sampling.per_gradient + sampling.floor).min(1.0);
            let counters = lanes + sampling.seed.wrapping_add((first + at) as u32);
            let chosen = uniform(simd, counters).simd_lt(inclusion) & weight.simd_gt(0.0);
            drawn[at / WORD] |= chosen.to_bitmask() << (at % WORD);
            let inverse = f32x16::splat(simd, 1.0) / inclusion;
            variance += gradient * gradient * inverse;
            let scale = inverse * sampling.scale;
            let gradient: i32x16<S> = (gradient * scale).round_ties_even().to_int();
            let hessian: i32x16<S> = (hessian * scale).round_ties_even().to_int();
            let (early, late) = pairs.as_flattened_mut().split_at_mut(LANES);
            gradient.zip_low(hessian).store_slice(early);
            gradient.zip_high(hessian).store_slice(late);
        }
        variance.as_slice().iter().sum()
    }
}

/// Hashes counters to numbers from 0 to 1, so that each row is drawn independently.
#[inline(always)]
fn uniform<S: Simd>(simd: S, counters: u32x16<S>) -> f32x16<S> {
    let mixed = counters * u32x16::splat(simd, 0x9E37_79B1);
    let mixed = (mixed ^ (mixed >> 15)) * 0x85EB_CA6B;
    let mixed = (mixed ^ (mixed >> 13)) * 0xC2B2_AE35;
    ((mixed >> 9) | 1f32.to_bits()).bitcast::<f32x16<S>>() - 1.0
}
