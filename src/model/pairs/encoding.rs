//! Each combination of columns gives a count, and a smoothed mean of each output.
//!
//! The training rows are cross-fitted, as in target encoding.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::selection::{Cells, key_of, ranked};
use crate::base::interrupt::checkpoint;
use crate::base::{parallel, sort_rows};
use crate::model::ensemble::packed;
use crate::model::training::Training;
use crate::prep::{Folds, Records, Variable};

/// With more folds, a count and a mean together would give a row's own label away.
const FOLDS: usize = 5;
/// Each cell starts with this many rows at the prior.
const SMOOTHING: f64 = 3.0;
/// The most features, and the most values, that are added.
const MAX_FEATURES: usize = 100;
const MAX_CELLS: usize = 6_000_000;

/// Where a row's category can be read. Part of the file format, as are the next two.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Source {
    OneHot(Range<usize>),
    /// The feature of a target-encoded column, whose value differs for each category.
    Encoded(usize),
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct PairEncoder {
    sources: Vec<Source>,
    /// Each output's mean over the training rows.
    priors: Vec<f32>,
    combinations: Vec<Combination>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Combination {
    /// Positions in `sources`.
    columns: Vec<usize>,
    /// In rising order.
    #[serde(with = "packed")]
    keys: Vec<u64>,
    /// For each key: its rows, and then its mean of each output.
    #[serde(with = "packed")]
    features: Vec<f32>,
}

impl Source {
    fn keys(&self, records: &Records) -> Vec<u64> {
        match self {
            Self::OneHot(features) => records
                .codes(features.clone())
                .iter()
                .map(|&code| code.into())
                .collect(),
            Self::Encoded(feature) => records
                .column(*feature)
                .iter()
                .map(|it| it.to_bits())
                .collect(),
        }
    }
}

/// The categorical columns, each with its key in every training row.
fn sources(rows: &Training) -> (Vec<Source>, Vec<Vec<u64>>) {
    let one_hot = rows
        .variables()
        .into_iter()
        .filter_map(|variable| match variable {
            Variable::Category { features } => Some(Source::OneHot(features)),
            Variable::Number { .. } => None,
        });
    let one_hot = one_hot.map(|source| (source.clone(), source.keys(rows.stored())));
    let encoded = (rows.target_encoded())
        .map(|(feature, own)| (Source::Encoded(feature), Source::Encoded(0).keys(&own)));
    one_hot.chain(encoded).unzip()
}

/// What is averaged, as outputs × rows: the value, or whether a row is of each class but the first.
fn outcomes(rows: &Training) -> Vec<Vec<f32>> {
    let of_class = |class: usize| {
        rows.labels()
            .iter()
            .map(|&label| f32::from(label == class))
            .collect()
    };
    match rows.classes().len() {
        0 => vec![
            rows.problem()
                .values
                .iter()
                .map(|&value| value as f32)
                .collect(),
        ],
        classes => (1..classes).map(of_class).collect(),
    }
}

impl PairEncoder {
    /// Also returns the training records, with the new features at their end.
    pub(super) fn fit(rows: &Training) -> (Self, Records<'static>) {
        let ((sources, keys), outcomes) = (sources(rows), outcomes(rows));
        let (count, each) = (rows.stored().nrows(), 1 + outcomes.len());
        let room = MAX_FEATURES.min(MAX_CELLS / count) / each;
        let [mut chosen, pairs] = ranked(&keys, &outcomes);
        chosen.truncate(room / 4);
        chosen.extend(pairs);
        chosen.truncate(room.max(1));
        let mean = |all: &Vec<f32>| {
            (all.iter().map(|&it| f64::from(it)).sum::<f64>() / count as f64) as f32
        };
        let (priors, folds) = (
            Vec::from_iter(outcomes.iter().map(mean)),
            rows.resampler().cross_fitting(FOLDS),
        );
        let mut combinations = Vec::new();
        let records = rows.stored().widened(chosen.len() * each, |mut added| {
            combinations = parallel::map(
                chosen.into_iter().zip(added.chunks_mut(each)),
                |(columns, own)| {
                    let cells = Cells::of(&keys, &columns);
                    cross_fit(&cells, &outcomes, &priors, &folds, own);
                    Combination::new(
                        columns,
                        &cells,
                        &features_of(&cells, &outcomes, &priors, |_| true),
                    )
                },
            );
        });
        (
            Self {
                sources,
                priors,
                combinations,
            },
            records,
        )
    }

    /// The features that it adds.
    pub(super) fn width(&self) -> usize {
        self.combinations.len() * (1 + self.priors.len())
    }

    pub(super) fn transform(&self, records: &Records) -> Records<'static> {
        let keys = Vec::from_iter(self.sources.iter().map(|source| source.keys(records)));
        let unseen = [&[0.0], &self.priors[..]].concat();
        records.widened(self.width(), |mut added| {
            parallel::map(
                self.combinations.iter().zip(added.chunks_mut(unseen.len())),
                |(known, own)| {
                    checkpoint();
                    for row in 0..records.nrows() {
                        let found = known
                            .keys
                            .binary_search(&key_of(&keys, &known.columns, row));
                        let features =
                            found.map_or(&unseen[..], |at| &known.features[at * unseen.len()..]);
                        (own.iter_mut().zip(features))
                            .for_each(|(column, &value)| column[row] = value.into());
                    }
                },
            );
        })
    }

    pub(super) fn is_consistent(&self, features: usize) -> bool {
        let is_read = |source: &Source| match source {
            Source::OneHot(own) => !own.is_empty() && own.end <= features,
            Source::Encoded(feature) => *feature < features,
        };
        let is_whole = |it: &Combination| {
            it.columns.iter().all(|&at| at < self.sources.len())
                && it.features.len() == it.keys.len() * (1 + self.priors.len())
        };
        self.sources.iter().all(is_read) && self.combinations.iter().all(is_whole)
    }
}

impl Combination {
    /// `features` has shape features × cells.
    fn new(columns: Vec<usize>, cells: &Cells, features: &[Vec<f32>]) -> Self {
        let mut order = Vec::from_iter(0..cells.keys.len());
        sort_rows(&mut order, &|cell| (cells.keys[cell] ^ 1 << 63) as i64);
        Self {
            columns,
            keys: order.iter().map(|&cell| cells.keys[cell]).collect(),
            features: (order.iter())
                .flat_map(|&cell| features.iter().map(move |all| all[cell]))
                .collect(),
        }
    }
}

/// The features of each cell, from the rows that are `used`. Shape features × cells.
fn features_of(
    cells: &Cells,
    outcomes: &[Vec<f32>],
    priors: &[f32],
    used: impl Fn(usize) -> bool,
) -> Vec<Vec<f32>> {
    let counts = cells.sums(|row| used(row).into());
    let means = outcomes.iter().zip(priors).map(|(outcome, &prior)| {
        let sums = cells.sums(|row| f64::from(used(row)) * f64::from(outcome[row]));
        let mean = |(sum, count): (f64, &f64)| {
            ((sum + SMOOTHING * f64::from(prior)) / (count + SMOOTHING)) as f32
        };
        sums.into_iter().zip(&counts).map(mean).collect()
    });
    [counts.iter().map(|&count| count as f32).collect()]
        .into_iter()
        .chain(means)
        .collect()
}

/// Fills each feature of each training row from the other folds.
fn cross_fit(
    cells: &Cells,
    outcomes: &[Vec<f32>],
    priors: &[f32],
    folds: &Folds,
    out: &mut [&mut [f64]],
) {
    for fold in 0..folds.count() {
        checkpoint();
        let features = features_of(cells, outcomes, priors, |row| folds.trains(fold, row));
        for row in (0..cells.of_row.len()).filter(|&row| folds.validates(fold, row)) {
            for (column, all) in out.iter_mut().zip(&features) {
                column[row] = all[cells.of_row[row] as usize].into();
            }
        }
    }
}
