//! The softmax and its cross-entropy, for the logits of one tile: classes × rows.

use fearless_simd::Simd;
use fearless_simd::prelude::*;

use super::vector::{Column, Real, exp, ln, splat, vectors};

/// Returns the tile's weighted loss, and turns each logit into the loss's gradient there.
#[inline(always)]
pub(super) fn cross_entropy<T: Real, S: Simd>(
    simd: S,
    classes: &mut [Column<T>],
    labels: &Column<T>,
    weights: &Column<T>,
) -> f64 {
    if let Ok(pair) = (&mut *classes).try_into() {
        return binary_cross_entropy(simd, pair, labels, weights);
    }
    let (zero, one) = (splat::<T, S>(simd, 0.0), splat::<T, S>(simd, 1.0));
    let mut losses = zero;
    for index in 0..vectors::<T, S>() {
        let (label, weight) = (labels.load(simd, index), weights.load(simd, index));
        let mut max = classes[0].load(simd, index);
        for column in &classes[1..] {
            max = max.max(column.load(simd, index));
        }
        let (mut total, mut true_logit, mut class) = (zero, zero, zero);
        for column in classes.iter_mut() {
            let logit = column.load(simd, index) - max;
            let power = exp::<T, S>(simd, logit);
            true_logit = label.simd_eq(class).select(logit, true_logit);
            total += power;
            class += one;
            column.store::<S>(index, power);
        }
        losses = weight.mul_add(ln::<T, S>(simd, total) - true_logit, losses);
        let (scale, mut class) = (weight / total, zero);
        for column in classes.iter_mut() {
            column.store::<S>(
                index,
                column.load(simd, index) * scale - label.simd_eq(class).select(weight, zero),
            );
            class += one;
        }
    }
    losses.reduce_sum().wide()
}

/// [`cross_entropy`] with one exponential for each row: that of the larger logit is 1.
#[inline(always)]
fn binary_cross_entropy<T: Real, S: Simd>(
    simd: S,
    [first, second]: &mut [Column<T>; 2],
    labels: &Column<T>,
    weights: &Column<T>,
) -> f64 {
    let (zero, one) = (splat::<T, S>(simd, 0.0), splat::<T, S>(simd, 1.0));
    let mut losses = zero;
    for index in 0..vectors::<T, S>() {
        let (label, weight) = (labels.load(simd, index), weights.load(simd, index));
        let logit = second.load(simd, index) - first.load(simd, index);
        let (power, second_wins) = (exp::<T, S>(simd, -logit.abs()), logit.simd_gt(zero));
        let (is_first, is_second) = (label.simd_eq(zero), label.simd_eq(one));
        let true_logit = is_second.select(logit, -logit).min(zero);
        losses = weight.mul_add(ln::<T, S>(simd, one + power) - true_logit, losses);
        let scale = weight / (one + power);
        let of_first = second_wins.select(power, one);
        let of_second = second_wins.select(one, power);
        first.store::<S>(index, of_first * scale - is_first.select(weight, zero));
        second.store::<S>(index, of_second * scale - is_second.select(weight, zero));
    }
    losses.reduce_sum().wide()
}
