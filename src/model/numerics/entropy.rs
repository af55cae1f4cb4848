//! The softmax and its cross-entropy, for a tile of rows.

use fearless_simd::Simd;
use fearless_simd::prelude::*;

use super::vector::{Lane, Real, exp, ln, splat, vectors};

/// Returns the tile's weighted loss, and turns each class's sum into the loss's slope there.
#[inline(always)]
pub(super) fn cross_entropy<T: Real, S: Simd>(
    simd: S,
    classes: &mut [Lane<T>],
    labels: &Lane<T>,
    weights: &Lane<T>,
) -> f64 {
    if let Ok(pair) = (&mut *classes).try_into() {
        return two_class_entropy(simd, pair, labels, weights);
    }
    let (zero, one) = (splat::<T, S>(simd, 0.0), splat::<T, S>(simd, 1.0));
    let mut losses = zero;
    for index in 0..vectors::<T, S>() {
        let (label, weight) = (labels.load(simd, index), weights.load(simd, index));
        let mut top = classes[0].load(simd, index);
        for lane in &classes[1..] {
            top = top.max(lane.load(simd, index));
        }
        let (mut total, mut behind, mut class) = (zero, zero, zero);
        for lane in classes.iter_mut() {
            let lead = lane.load(simd, index) - top;
            let odds = exp::<T, S>(simd, lead);
            behind = label.simd_eq(class).select(lead, behind);
            total += odds;
            class += one;
            lane.store::<S>(index, odds);
        }
        losses = weight.mul_add(ln::<T, S>(simd, total) - behind, losses);
        let (share, mut class) = (weight / total, zero);
        for lane in classes.iter_mut() {
            lane.store::<S>(
                index,
                lane.load(simd, index) * share - label.simd_eq(class).select(weight, zero),
            );
            class += one;
        }
    }
    losses.reduce_sum().wide()
}

/// [`cross_entropy`] with one exponential for each row: the leader's odds are 1.
#[inline(always)]
fn two_class_entropy<T: Real, S: Simd>(
    simd: S,
    [first, second]: &mut [Lane<T>; 2],
    labels: &Lane<T>,
    weights: &Lane<T>,
) -> f64 {
    let (zero, one) = (splat::<T, S>(simd, 0.0), splat::<T, S>(simd, 1.0));
    let mut losses = zero;
    for index in 0..vectors::<T, S>() {
        let (label, weight) = (labels.load(simd, index), weights.load(simd, index));
        let lead = second.load(simd, index) - first.load(simd, index);
        let (odds, second_leads) = (exp::<T, S>(simd, -lead.abs()), lead.simd_gt(zero));
        let (is_first, is_second) = (label.simd_eq(zero), label.simd_eq(one));
        let behind = is_second.select(lead, -lead).min(zero);
        losses = weight.mul_add(ln::<T, S>(simd, one + odds) - behind, losses);
        let share = weight / (one + odds);
        let (of_first, of_second) = (
            second_leads.select(odds, one),
            second_leads.select(one, odds),
        );
        first.store::<S>(index, of_first * share - is_first.select(weight, zero));
        second.store::<S>(index, of_second * share - is_second.select(weight, zero));
    }
    losses.reduce_sum().wide()
}
