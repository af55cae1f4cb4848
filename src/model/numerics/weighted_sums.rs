//! A dense layer on one tile: weights (outputs × inputs) times columns (inputs × rows).
//!
//! As in `vector`, everything is inlined and free of closures.

use fearless_simd::Simd;
use fearless_simd::prelude::*;

use super::vector::{Column, Real, Vector, exp, splat, vectors};

/// What becomes of a weighted sum while it is still in a register.
#[derive(Clone, Copy)]
pub(crate) enum Activation {
    Identity,
    Sigmoid,
    /// Multiplies it by the derivative of the sigmoid whose value it replaces.
    SigmoidDerivative,
}

/// Makes each output the sum of the inputs, weighted by its row of `weights`.
#[inline(always)]
pub(crate) fn weighted_sums<T: Real, S: Simd>(
    simd: S,
    inputs: &[Column<T>],
    weights: &[T],
    activation: Activation,
    outputs: &mut [Column<T>],
) {
    let width = inputs.len();
    // AVX-512 has the registers for sixteen sums, which then share their loads.
    let has_room = size_of::<Vector<T, S>>() == 64;
    let wide = if has_room { outputs.len() / 4 * 4 } else { 0 };
    let (fours, outputs) = outputs.split_at_mut(wide);
    for (four, rows) in (fours.as_chunks_mut().0.iter_mut()).zip(weights.chunks_exact(4 * width)) {
        let rows = [
            &rows[..width],
            &rows[width..],
            &rows[2 * width..],
            &rows[3 * width..],
        ];
        sum_block::<T, S, 4, 4>(simd, inputs, rows, activation, four);
    }
    let weights = &weights[wide * width..];
    if has_room && let Ok(three) = (&mut *outputs).try_into() {
        let rows = [weights, &weights[width..], &weights[2 * width..]];
        return sum_block::<T, S, 3, 4>(simd, inputs, rows, activation, three);
    }
    let (pairs, rest) = outputs.as_chunks_mut::<2>();
    let paired = pairs.len() * 2;
    for (pair, rows) in pairs.iter_mut().zip(weights.chunks_exact(2 * width)) {
        sum_block::<T, S, 2, 4>(
            simd,
            inputs,
            [&rows[..width], &rows[width..]],
            activation,
            pair,
        );
    }
    if let Some(last) = rest.first_chunk_mut::<1>() {
        sum_block::<T, S, 1, 8>(simd, inputs, [&weights[paired * width..]], activation, last);
    }
}

/// Keeps `OUTPUTS` × `RUN` sums in registers: eight or more hide the latency of a multiply-add.
#[inline(always)]
#[expect(
    clippy::needless_range_loop,
    reason = "counted loops unroll into registers"
)]
fn sum_block<T: Real, S: Simd, const OUTPUTS: usize, const RUN: usize>(
    simd: S,
    inputs: &[Column<T>],
    mut weights: [&[T]; OUTPUTS],
    activation: Activation,
    outputs: &mut [Column<T>; OUTPUTS],
) {
    let one = splat::<T, S>(simd, 1.0);
    // One check of each length here spares one for each input below.
    for row in &mut weights {
        *row = &row[..inputs.len()];
    }
    for run in 0..vectors::<T, S>() / RUN {
        let mut sums = [[splat::<T, S>(simd, 0.0); RUN]; OUTPUTS];
        for at in 0..inputs.len() {
            for output in 0..OUTPUTS {
                let weight = Vector::<T, S>::splat(simd, weights[output][at]);
                for step in 0..RUN {
                    sums[output][step] = inputs[at]
                        .load(simd, run * RUN + step)
                        .mul_add(weight, sums[output][step]);
                }
            }
        }
        for output in 0..OUTPUTS {
            for step in 0..RUN {
                let (index, sum) = (run * RUN + step, sums[output][step]);
                let value = match activation {
                    Activation::Identity => sum,
                    Activation::Sigmoid => one / (one + exp::<T, S>(simd, -sum)),
                    Activation::SigmoidDerivative => {
                        let value = outputs[output].load(simd, index);
                        sum * value * (one - value)
                    }
                };
                outputs[output].store::<S>(index, value);
            }
        }
    }
}
