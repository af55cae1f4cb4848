//! Shapley values by sampling permutations, for a model with no exact method.
//!
//! A path leads from a background row to the explained row, and changes one column at each step.

use std::ops::Range;

use ndarray::{Array2, Array3, ShapeBuilder};
use rand::seq::SliceRandom;

use super::contributions::Contributions;
use crate::base::Result;
use crate::base::interrupt::checkpoint;
use crate::model::kinds::Classifier;
use crate::prep::{DEFAULT_SEED, seeded};

/// About this many predictions explain one row.
const PREDICTIONS: usize = 512;

/// The number of background rows, which is even.
pub(super) fn path_count(columns: usize) -> usize {
    (PREDICTIONS / columns.max(1)).clamp(8, 32) & !1
}

/// `groups` has the features of each column. Every row takes the same paths, so its values do not
/// depend on the other rows.
pub(super) fn sample(
    classifier: &Classifier,
    records: &Array2<f64>,
    background: &Array2<f64>,
    groups: &[Range<usize>],
    classes: usize,
) -> Result<Contributions> {
    let ((rows, features), paths) = (records.dim(), background.nrows());
    let (mut random, mut order) = (seeded(DEFAULT_SEED), Vec::from_iter(0..groups.len()));
    // An order and its reverse share each interaction of two columns equally.
    let orders = Vec::from_iter((0..paths).map(|path| {
        match path % 2 {
            0 => order.shuffle(&mut random),
            _ => order.reverse(),
        }
        order.clone()
    }));
    let start = |(at, feature)| background[(at / rows, feature)];
    let mut points = Array2::from_shape_fn((paths * rows, features).f(), start);
    let mut before = classifier.scores(&(&points).into(), features, classes)?;
    let mean = |class| {
        (0..paths)
            .map(|path| before[(path * rows, class)])
            .sum::<f64>()
    };
    let base = Vec::from_iter((0..classes).map(|class| mean(class) / paths as f64));
    let mut values = Array3::zeros((rows, classes, groups.len()));
    for step in 0..groups.len() {
        checkpoint();
        for (path, order) in orders.iter().enumerate() {
            for feature in groups[order[step]].clone() {
                (0..rows)
                    .for_each(|row| points[(path * rows + row, feature)] = records[(row, feature)]);
            }
        }
        let after = classifier.scores(&(&points).into(), features, classes)?;
        for ((at, class), score) in after.indexed_iter() {
            let change = (score - before[(at, class)]) / paths as f64;
            values[(at % rows, class, orders[at / rows][step])] += change;
        }
        before = after;
    }
    Ok(Contributions { base, values })
}
