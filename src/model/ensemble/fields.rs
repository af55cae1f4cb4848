//! Each variable as one byte for each row, which is all that an ensemble's trees ask about.

use std::borrow::Cow;
use std::ops::Range;

use ndarray::Array2;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::base::interrupt::checkpoint;
use crate::model::numerics::binning::{assign, spread_sample, thresholds};
use crate::model::numerics::tiles::columns;
use crate::prep::Variable;

/// One bin is kept for a gap, or for none of the categories.
pub(crate) const MOST_BINS: usize = 255;

/// Part of the file format.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Field {
    /// The bin counts the thresholds below the value. A gap has a bin after all those.
    Number {
        feature: usize,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        gap: Option<usize>,
        thresholds: Vec<f64>,
    },
    /// Bin 0 when none of the features is set, else 1 for the first, and so on.
    Category { features: Range<usize> },
}

impl Field {
    /// A variable with more categories than a byte can tell apart becomes several fields.
    pub(crate) fn all(
        columns: &[Cow<[f64]>],
        variables: &[Variable],
        most_bins: usize,
        seed: u64,
    ) -> Vec<Self> {
        let sample = spread_sample(columns.first().map_or(0, |column| column.len()), seed);
        let fields_of = |variable: &Variable| match *variable {
            Variable::Number { feature, gap } => {
                checkpoint();
                let known = |&&row: &&usize| gap.is_none_or(|gap| !is_set(columns[gap][row]));
                let values = sample.iter().filter(known);
                let values = values.map(|&row| columns[feature][row]).collect();
                let thresholds = thresholds(values, most_bins);
                vec![Self::Number {
                    feature,
                    gap,
                    thresholds,
                }]
            }
            Variable::Category { ref features } => (features.clone().step_by(MOST_BINS))
                .map(|first| Self::Category {
                    features: first..features.end.min(first + MOST_BINS),
                })
                .collect(),
        };
        variables.par_iter().flat_map_iter(fields_of).collect()
    }

    /// The number of bins.
    pub(crate) fn width(&self) -> usize {
        match self {
            Self::Number {
                gap, thresholds, ..
            } => thresholds.len() + 1 + usize::from(gap.is_some()),
            Self::Category { features } => features.len() + 1,
        }
    }

    pub(crate) fn first_feature(&self) -> usize {
        match self {
            Self::Number { feature, .. } => *feature,
            Self::Category { features } => features.start,
        }
    }

    pub(crate) fn bins(&self, columns: &[Cow<[f64]>], rows: Range<usize>) -> Vec<u8> {
        let mark = |bins: &mut [u8], feature: usize, mark: usize| {
            for (bin, &value) in bins.iter_mut().zip(&columns[feature][rows.clone()]) {
                *bin = (*bin).max(u8::from(is_set(value)) * mark as u8);
            }
        };
        match self {
            Self::Number {
                feature,
                gap,
                thresholds,
            } => {
                let mut bins = assign(&columns[*feature][rows.clone()], thresholds);
                if let Some(gap) = *gap {
                    mark(&mut bins, gap, thresholds.len() + 1);
                }
                bins
            }
            Self::Category { features } => {
                let mut bins = vec![0; rows.len()];
                for (at, feature) in features.clone().enumerate() {
                    mark(&mut bins, feature, at + 1);
                }
                bins
            }
        }
    }

    pub(crate) fn is_consistent(&self, features: usize) -> bool {
        match self {
            Self::Number {
                feature,
                gap,
                thresholds,
            } => {
                *feature < features
                    && gap.is_none_or(|gap| gap < features)
                    && thresholds.len() < MOST_BINS
                    && thresholds.is_sorted()
            }
            Self::Category { features: own } => {
                own.end <= features && (1..=MOST_BINS).contains(&own.len())
            }
        }
    }
}

fn is_set(value: f64) -> bool {
    value > 0.5
}

/// The bins from `low` to `low + span`: one side of a threshold, with or without the gaps, or a
/// single category.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Stretch {
    pub(crate) low: u8,
    pub(crate) span: u8,
}

impl Stretch {
    pub(crate) fn new(low: usize, high: usize) -> Self {
        Self {
            low: low as u8,
            span: (high - low) as u8,
        }
    }

    #[inline(always)]
    pub(crate) fn holds(self, bin: u8) -> bool {
        bin.wrapping_sub(self.low) <= self.span
    }
}

/// Each field's bins, for every row.
pub(crate) fn bin_all(fields: &[Field], columns: &[Cow<[f64]>], rows: usize) -> Vec<Vec<u8>> {
    let bins = |field: &Field| {
        checkpoint();
        field.bins(columns, 0..rows)
    };
    fields.par_iter().with_max_len(1).map(bins).collect()
}

/// Bins and scores `block` rows at a time. `score` gets each field's bins and the number of rows,
/// and returns the scores row after row.
pub(crate) fn score_in_blocks(
    fields: &[Field],
    records: &Array2<f64>,
    scores: &mut Array2<f64>,
    block: usize,
    score: impl Fn(Vec<Vec<u8>>, usize) -> Vec<f64> + Sync,
) {
    let columns = columns(records);
    let blocks = scores.axis_chunks_iter_mut(ndarray::Axis(0), block);
    let blocks: Vec<_> = blocks.enumerate().collect();
    blocks.into_par_iter().for_each(|(at, mut scores)| {
        checkpoint();
        let rows = at * block..at * block + scores.nrows();
        let bins = |field: &Field| field.bins(&columns, rows.clone());
        let found = score(fields.iter().map(bins).collect(), rows.len());
        let classes = scores.ncols();
        for (class, column) in scores.columns_mut().into_iter().enumerate() {
            for (score, row) in column.into_iter().zip(found.chunks_exact(classes)) {
                *score = row[class];
            }
        }
    });
}
