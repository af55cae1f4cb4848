//! Binning: each variable becomes one byte for each row, so that trees count instead of sorting.
//!
//! Shapes: the records are rows × features. The binned data is binned features × rows, where a
//! binned feature is a number with its missing values, or a whole column of categories.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::base::interrupt::checkpoint;
use crate::base::parallel;
use crate::model::numerics::thresholds::{assign, rows_with_other_values, sample_rows, thresholds};
use crate::model::problem::Problem;
use crate::prep::{Feature, Records, Variable};

/// This leaves one bin for a missing value, or for none of the categories.
pub(crate) const MAX_BINS: usize = 255;

/// The training rows in bins.
pub(crate) struct BinnedData {
    pub(crate) mappers: Vec<BinMapper>,
    /// For each mapper, the bin of every row.
    pub(crate) columns: Vec<Vec<u8>>,
}

impl BinnedData {
    pub(crate) fn new(problem: &Problem, variables: &[Variable], max_bins: usize) -> Self {
        let (values, rows) = (problem.records, problem.rows());
        let sample = sample_rows(rows, problem.seed);
        let with_bins = |mapper: BinMapper| {
            checkpoint();
            let bins = mapper.transform(values, 0..rows);
            (mapper, bins)
        };
        let of_variable = |variable| {
            let mappers = BinMapper::fit(variable, values, &sample, max_bins);
            Vec::from_iter(mappers.into_iter().map(with_bins))
        };
        let (mappers, columns) = parallel::map(variables, of_variable)
            .into_iter()
            .flatten()
            .unzip();
        Self { mappers, columns }
    }
}

/// Maps the values of one variable to bins. Part of the file format.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum BinMapper {
    /// The bin counts the thresholds below the value. Missing values have a bin after all those.
    Number {
        feature: usize,
        /// The feature that is 1 where the value was missing.
        #[serde(rename = "gap", default, skip_serializing_if = "Option::is_none")]
        missing: Option<usize>,
        thresholds: Vec<f64>,
    },
    /// Bin 0 when none of the features is set, else 1 for the first, and so on.
    Category { features: Range<usize> },
}

impl BinMapper {
    /// A variable with more categories than a byte can tell apart gets several mappers.
    fn fit(variable: &Variable, records: &Records, sample: &[usize], max_bins: usize) -> Vec<Self> {
        match *variable {
            Variable::Number {
                feature,
                missing_indicator: missing,
            } => {
                let column = &records.column(feature)[..];
                let is_present =
                    |&row: &usize| missing.is_none_or(|at| !is_set(records[(row, at)]));
                let rows = sample.iter().copied().filter(is_present);
                let mut values = Vec::from_iter(rows.map(|row| column[row]));
                if sample.len() < column.len() {
                    let rows = rows_with_other_values(column, &values).into_iter();
                    values.extend(rows.filter(is_present).map(|row| column[row]));
                }
                vec![Self::Number {
                    feature,
                    missing,
                    thresholds: thresholds(values, max_bins),
                }]
            }
            Variable::Category { ref features } => (features.clone().step_by(MAX_BINS))
                .map(|first| Self::Category {
                    features: first..features.end.min(first + MAX_BINS),
                })
                .collect(),
        }
    }

    /// Categories have none.
    pub(crate) fn thresholds(&self) -> &[f64] {
        match self {
            Self::Number { thresholds, .. } => thresholds,
            Self::Category { .. } => &[],
        }
    }

    pub(crate) fn bin_count(&self) -> usize {
        match self {
            Self::Number {
                missing,
                thresholds,
                ..
            } => thresholds.len() + 1 + usize::from(missing.is_some()),
            Self::Category { features } => features.len() + 1,
        }
    }

    pub(crate) fn first_feature(&self) -> usize {
        match self {
            Self::Number { feature, .. } => *feature,
            Self::Category { features } => features.start,
        }
    }

    pub(crate) fn transform(&self, records: &Records, rows: Range<usize>) -> Vec<u8> {
        let values = |feature: usize| records.feature(feature).values(rows.clone());
        let mark = |bins: &mut [u8], feature: usize, mark: usize| {
            for (bin, &value) in bins.iter_mut().zip(&*values(feature)) {
                *bin = (*bin).max(u8::from(is_set(value)) * mark as u8);
            }
        };
        match self {
            Self::Number {
                feature,
                missing,
                thresholds,
            } => {
                let mut bins = assign(&values(*feature), thresholds);
                if let Some(missing) = *missing {
                    mark(&mut bins, missing, thresholds.len() + 1);
                }
                bins
            }
            Self::Category { features }
                if let Feature::Indicator(codes, first) = records.feature(features.start) =>
            {
                let (before, count) = (first - 1, features.len() as u16);
                let bin = |code: &u16| code.wrapping_sub(before);
                let own = |bin: u16| if bin <= count { bin as u8 } else { 0 };
                codes[rows].iter().map(bin).map(own).collect()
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
                missing,
                thresholds,
            } => {
                *feature < features
                    && missing.is_none_or(|missing| missing < features)
                    && thresholds.len() < MAX_BINS
                    && thresholds.is_sorted()
            }
            Self::Category { features: own } => {
                own.end <= features && (1..=MAX_BINS).contains(&own.len())
            }
        }
    }
}

fn is_set(value: f64) -> bool {
    value > 0.5
}

/// The bins from `low` to `low + span`: one side of a threshold, with or without the missing values,
/// or a single category.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct BinRange {
    pub(crate) low: u8,
    pub(crate) span: u8,
}

impl BinRange {
    pub(crate) fn new(low: usize, high: usize) -> Self {
        Self {
            low: low as u8,
            span: (high - low) as u8,
        }
    }

    #[inline(always)]
    pub(crate) fn contains(self, bin: u8) -> bool {
        bin.wrapping_sub(self.low) <= self.span
    }
}
