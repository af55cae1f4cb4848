//! Draws of rows that keep each class's share.

use rand::seq::SliceRandom;

use super::{Rows, seeded};

/// The rows of each class, shuffled.
fn shuffled_by_class(labels: &[usize], seed: u64) -> Vec<Vec<usize>> {
    let mut groups = vec![Vec::new(); labels.iter().max().map_or(0, |last| last + 1)];
    for (row, &label) in labels.iter().enumerate() {
        groups[label].push(row);
    }
    let mut random = seeded(seed);
    for group in &mut groups {
        group.shuffle(&mut random);
    }
    groups
}

/// Takes the first `quota(class size)` shuffled rows of each class to train.
fn take_by_class(labels: &[usize], seed: u64, mut quota: impl FnMut(usize) -> usize) -> Rows {
    let mut trains = vec![false; labels.len()];
    for group in shuffled_by_class(labels, seed) {
        for &row in group.iter().take(quota(group.len())) {
            trains[row] = true;
        }
    }
    Rows::by(labels.len(), |row| trains[row])
}

/// Every class of two rows or more stands on both sides.
pub(super) fn stratified(labels: &[usize], share: f64, seed: u64) -> Rows {
    take_by_class(labels, seed, |size| {
        ((share * size as f64).round() as usize)
            .min(size.saturating_sub(1))
            .max(1)
    })
}

/// `count` rows in the classes' proportions, and more only to give each class a row.
pub(crate) fn stratified_sample(labels: &[usize], count: usize, seed: u64) -> Vec<usize> {
    let (mut seen, mut taken) = (0, 0);
    let quota = |size| {
        seen += size;
        let quota = (seen * count.min(labels.len()) / labels.len())
            .saturating_sub(taken)
            .max(1)
            .min(size);
        taken += quota;
        quota
    };
    take_by_class(labels, seed, quota).train
}

/// Deals each class's rows to the folds in turn.
pub(super) fn folds(labels: &[usize], count: usize, seed: u64) -> Vec<Rows> {
    let mut fold_of = vec![0; labels.len()];
    for (turn, row) in shuffled_by_class(labels, seed)
        .into_iter()
        .flatten()
        .enumerate()
    {
        fold_of[row] = turn % count;
    }
    (0..count)
        .map(|fold| Rows::by(labels.len(), |row| fold_of[row] != fold))
        .collect()
}
