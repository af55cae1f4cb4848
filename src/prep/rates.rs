//! Too many categories for a feature each: a category becomes the rate of each class in its rows.
//!
//! A training row's own label would give itself away through its category's rate. So the training
//! rows are cross-fitted: each gets the rates of the other folds, or in time of earlier rows.

use serde::{Deserialize, Serialize};

use super::column::Coded;
use super::resampling::Resampler;
use super::rule::Gaps;
use crate::base::interrupt::checkpoint;

const FOLDS: usize = 5;
/// Each category starts with this many rows at the overall rate, so a rare one stays near it.
const PRIOR_ROWS: f64 = 5.0;

/// The training rows' labels.
#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub(super) labels: &'a [usize],
    pub(super) classes: &'a [String],
    pub(super) positive: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rates {
    pub(super) categories: Vec<String>,
    classes: Vec<ClassRates>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct ClassRates {
    class: usize,
    label: String,
    /// For a category that training never saw.
    overall: f64,
    /// For each category, and lastly for a gap.
    rates: Vec<f64>,
}

/// The rate of `class` in each of `count` categories, over rows given as category and label.
fn shrunk(
    rows: impl Iterator<Item = (usize, usize)>,
    count: usize,
    class: usize,
    overall: f64,
) -> Vec<f64> {
    checkpoint();
    let mut tallies = vec![(PRIOR_ROWS * overall, PRIOR_ROWS); count];
    for (category, label) in rows {
        tallies[category].0 += f64::from(label == class);
        tallies[category].1 += 1.0;
    }
    tallies.iter().map(|(hits, rows)| hits / rows).collect()
}

impl Rates {
    pub(super) fn fit(coded: &Coded, rows: &[usize], target: Target) -> Self {
        let mut categories = Vec::new();
        let mut positions = Vec::new();
        for (name, count) in coded.names.iter().zip(coded.counts(rows.iter().copied())) {
            positions.push(categories.len());
            categories.extend((count > 0).then(|| name.clone()));
        }
        let gap = categories.len();
        let category = |&row: &usize| *positions.get(coded.codes[row] as usize).unwrap_or(&gap);
        let of_class = |class: usize| {
            let hits = target.labels.iter().filter(|&&label| label == class);
            let overall = hits.count() as f64 / rows.len() as f64;
            let labelled = rows.iter().map(category).zip(target.labels.iter().copied());
            ClassRates {
                class,
                label: target.classes[class].clone(),
                overall,
                rates: shrunk(labelled, gap + 1, class, overall),
            }
        };
        let classes = match target.positive {
            Some(positive) => vec![of_class(positive)],
            None => (0..target.classes.len()).map(of_class).collect(),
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
        let name = |class: &ClassRates| format!("{column} (rate of {})", class.label);
        self.classes.iter().map(name).collect()
    }

    pub(super) fn is_consistent(&self) -> bool {
        let whole = |class: &ClassRates| class.rates.len() == self.categories.len() + 1;
        !self.classes.is_empty() && self.classes.iter().all(whole)
    }

    /// With `training` the rows are the training rows, and get rates that their own labels are not in.
    pub(super) fn write(
        &self,
        coded: &Coded,
        rows: &[usize],
        training: Option<(&[usize], &Resampler)>,
        block: &mut [f64],
    ) -> Gaps {
        let positions = coded.positions_in(&self.categories);
        let (gap, unseen) = (self.categories.len(), self.categories.len() + 1);
        let mut gaps = Gaps::default();
        let mut category = |&row: &usize| match positions.get(coded.codes[row] as usize) {
            Some(Some(category)) => *category,
            Some(None) => {
                gaps.note_unseen(&coded.names[coded.codes[row] as usize]);
                unseen
            }
            None => {
                gaps.missing += 1;
                gap
            }
        };
        let categories: Vec<usize> = rows.iter().map(&mut category).collect();
        let features = self.classes.iter().zip(block.chunks_mut(rows.len().max(1)));
        let Some((labels, resampler)) = training else {
            for (class, cells) in features {
                for (cell, &category) in cells.iter_mut().zip(&categories) {
                    *cell = *class.rates.get(category).unwrap_or(&class.overall);
                }
            }
            return gaps;
        };
        let folds = resampler.cross_fitting(FOLDS);
        for (class, cells) in features {
            for fold in 0..folds.count() {
                let others = (0..rows.len()).filter(|&at| folds.trains(fold, at));
                let others = others.map(|at| (categories[at], labels[at]));
                let rates = shrunk(others, unseen + 1, class.class, class.overall);
                for at in (0..rows.len()).filter(|&at| folds.validates(fold, at)) {
                    cells[at] = rates[categories[at]];
                }
            }
        }
        gaps
    }
}
