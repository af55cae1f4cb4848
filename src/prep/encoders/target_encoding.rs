//! Target encoding with smoothing and cross-fitting, as scikit-learn's `TargetEncoder`.
//!
//! A category becomes the share of a class among its training rows. A column of shape `(rows,)`
//! becomes a block of shape `(rows, classes)`, or `(rows, 1)` for two classes. With a numeric
//! target it becomes the mean of their values.
//!
//! A training row's own label would leak through the share of its category. So the training rows
//! are cross-fitted: each is encoded from the other folds, or from earlier rows after a split in time.

use serde::{Deserialize, Serialize};

use super::counts::MissingAndUnseen;
use crate::base::SortShort;
use crate::base::interrupt::checkpoint;
use crate::prep::common::Categorical;
use crate::prep::resampling::Resampler;
use crate::prep::targets::Targets;

const FOLDS: usize = 5;
/// Each category starts with this many rows at the prior, so that a rare one stays near it.
const SMOOTHING: f64 = 5.0;

/// The training rows' labels.
#[derive(Clone, Copy)]
pub(crate) struct Target<'a> {
    pub(crate) targets: &'a Targets,
    pub(crate) classes: &'a [String],
    pub(crate) positive: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct TargetEncoder {
    pub(super) categories: Vec<String>,
    classes: Vec<ClassEncoding>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct ClassEncoding {
    class: usize,
    /// Empty for the mean of a numeric target.
    label: String,
    /// The class's share of all the training rows. It also encodes an unseen category.
    #[serde(rename = "overall")]
    prior: f64,
    /// Shape `(categories + 1,)`. The last is for a missing value.
    #[serde(rename = "rates")]
    encodings: Vec<f64>,
}

/// What is averaged: a row's value, or whether it is of `class`.
fn outcome(targets: &Targets, class: usize, row: usize) -> f64 {
    let is_of_class = || f64::from(targets.labels[row] == class);
    targets.values.get(row).copied().unwrap_or_else(is_of_class)
}

/// The smoothed mean in each of `count` categories. A row is a category and an outcome.
fn smoothed_means(rows: impl Iterator<Item = (usize, f64)>, count: usize, prior: f64) -> Vec<f64> {
    checkpoint();
    let mut totals = vec![(SMOOTHING * prior, SMOOTHING); count];
    for (category, outcome) in rows {
        totals[category].0 += outcome;
        totals[category].1 += 1.0;
    }
    totals.iter().map(|(sum, rows)| sum / rows).collect()
}

/// Moves equal means apart by their last bits, so that a model can tell the category from the value.
fn made_distinct(mut means: Vec<f64>) -> Vec<f64> {
    let (mut order, mut last) = (Vec::from_iter(0..means.len()), f64::MIN);
    order.sort_short_by(|&a, &b| means[a].total_cmp(&means[b]));
    for at in order {
        means[at] = means[at].max(last.next_up());
        last = means[at];
    }
    means
}

impl TargetEncoder {
    pub(crate) fn fit(coded: &Categorical, rows: &[usize], target: Target) -> Self {
        let mut categories = Vec::new();
        let mut positions = Vec::new();
        let counts = coded.counts(rows.iter().copied());
        for (name, count) in coded.categories.iter().zip(counts) {
            positions.push(categories.len());
            categories.extend((count > 0).then(|| name.clone()));
        }
        let missing = categories.len();
        let category = |&row: &usize| *positions.get(coded.codes[row] as usize).unwrap_or(&missing);
        let of_class = |class: usize| {
            let outcomes = (0..rows.len()).map(|at| outcome(target.targets, class, at));
            let prior = outcomes.clone().sum::<f64>() / rows.len() as f64;
            let labelled = rows.iter().map(category).zip(outcomes);
            ClassEncoding {
                class,
                label: target.classes.get(class).cloned().unwrap_or_default(),
                prior,
                encodings: made_distinct(smoothed_means(labelled, missing + 1, prior)),
            }
        };
        let classes = match target.positive {
            Some(positive) => vec![of_class(positive)],
            None => (0..target.classes.len().max(1)).map(of_class).collect(),
        };
        Self {
            categories,
            classes,
        }
    }

    pub(super) fn width(&self) -> usize {
        self.classes.len()
    }

    pub(super) fn features(&self, column: &str) -> Vec<String> {
        let name = |class: &ClassEncoding| match (&*class.label, self.classes.len()) {
            ("", 1) => format!("{column} (mean of the target)"),
            (label, _) => format!("{column} (rate of {label})"),
        };
        self.classes.iter().map(name).collect()
    }

    pub(super) fn is_consistent(&self) -> bool {
        let complete = |class: &ClassEncoding| class.encodings.len() == self.categories.len() + 1;
        !self.classes.is_empty() && self.classes.iter().all(complete)
    }

    /// With `training`, the rows are the training rows, and they are cross-fitted.
    pub(super) fn transform(
        &self,
        coded: &Categorical,
        rows: &[usize],
        training: Option<(&Targets, &Resampler)>,
        block: &mut [f64],
    ) -> MissingAndUnseen {
        let mut counts = MissingAndUnseen::default();
        let categories = Vec::from_iter(counts.look_up(&self.categories, coded, rows));
        let unseen = self.categories.len() + 1;
        let features = self.classes.iter().zip(block.chunks_mut(rows.len().max(1)));
        let Some((targets, resampler)) = training else {
            for (class, cells) in features {
                for (cell, &category) in cells.iter_mut().zip(&categories) {
                    *cell = *class.encodings.get(category).unwrap_or(&class.prior);
                }
            }
            return counts;
        };
        let folds = resampler.cross_fitting(FOLDS);
        for (class, cells) in features {
            for fold in 0..folds.count() {
                let others = (0..rows.len()).filter(|&at| folds.trains(fold, at));
                let others = others.map(|at| (categories[at], outcome(targets, class.class, at)));
                let encodings = smoothed_means(others, unseen + 1, class.prior);
                for at in (0..rows.len()).filter(|&at| folds.validates(fold, at)) {
                    cells[at] = encodings[categories[at]];
                }
            }
        }
        counts
    }
}
