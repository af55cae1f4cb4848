//! Weighted sums of lanes. As in `vector`, everything is inlined and free of closures.

use fearless_simd::Simd;
use fearless_simd::prelude::*;

use super::vector::{Lane, Real, Vector, exp, splat, vectors};

/// What becomes of a weighted sum while it is still in a register.
#[derive(Clone, Copy)]
pub(crate) enum Then {
    Keep,
    Sigmoid,
    /// Multiplies it by the slope of the sigmoid whose value it replaces.
    ThroughSigmoid,
}

/// Makes each output the sum of the inputs, weighted by its row of `weights`.
#[inline(always)]
pub(crate) fn combine<T: Real, S: Simd>(
    simd: S,
    inputs: &[Lane<T>],
    weights: &[T],
    then: Then,
    outputs: &mut [Lane<T>],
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
        combine_block::<T, S, 4, 4>(simd, inputs, rows, then, four);
    }
    let weights = &weights[wide * width..];
    if has_room && let Ok(three) = (&mut *outputs).try_into() {
        let rows = [weights, &weights[width..], &weights[2 * width..]];
        return combine_block::<T, S, 3, 4>(simd, inputs, rows, then, three);
    }
    let (pairs, rest) = outputs.as_chunks_mut::<2>();
    let paired = pairs.len() * 2;
    for (pair, rows) in pairs.iter_mut().zip(weights.chunks_exact(2 * width)) {
        combine_block::<T, S, 2, 4>(simd, inputs, [&rows[..width], &rows[width..]], then, pair);
    }
    if let Some(last) = rest.first_chunk_mut::<1>() {
        combine_block::<T, S, 1, 8>(simd, inputs, [&weights[paired * width..]], then, last);
    }
}

/// Keeps `OUTPUTS` × `RUN` sums in registers: eight or more hide the latency of a multiply-add.
#[inline(always)]
#[expect(
    clippy::needless_range_loop,
    reason = "counted loops unroll into registers"
)]
fn combine_block<T: Real, S: Simd, const OUTPUTS: usize, const RUN: usize>(
    simd: S,
    inputs: &[Lane<T>],
    mut weights: [&[T]; OUTPUTS],
    then: Then,
    outputs: &mut [Lane<T>; OUTPUTS],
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
                let value = match then {
                    Then::Keep => sum,
                    Then::Sigmoid => one / (one + exp::<T, S>(simd, -sum)),
                    Then::ThroughSigmoid => {
                        let activation = outputs[output].load(simd, index);
                        sum * activation * (one - activation)
                    }
                };
                outputs[output].store::<S>(index, value);
            }
        }
    }
}
