//! The encoding of one column: its features, their names and their values.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::counts::MissingAndUnseen;
use super::multi_hot::MultiHotEncoder;
use super::numeric::{self, DatePart};
use super::one_hot;
use super::records::Block;
use super::target_encoding::TargetEncoder;
use crate::base::Result;
use crate::prep::common::FeatureColumn;
use crate::prep::common::messages::not_a_feature;
use crate::prep::resampling::Resampler;
use crate::prep::targets::Targets;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ColumnEncoder {
    pub(crate) column: String,
    #[serde(rename = "rule")]
    pub(crate) encoding: Encoding,
}

/// A method, with what it learned from the training rows. Model files and Spark use the serde names.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Encoding {
    Number {
        /// The training median.
        #[serde(rename = "fill")]
        imputed: f64,
        #[serde(default, rename = "marked")]
        has_indicator: bool,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        parts: Vec<DatePart>,
    },
    /// For a column that holds only `value` and missing values.
    Flag { value: f64 },
    OneHot {
        categories: Vec<String>,
        /// The most frequent category, or `None` if missing values are a category of their own.
        #[serde(rename = "fill")]
        imputed: Option<usize>,
    },
    #[serde(rename = "pieces")]
    MultiHot(MultiHotEncoder),
    #[serde(rename = "rates")]
    Target(TargetEncoder),
}

/// One thing that was measured, for models that split on categories and missing values. Every
/// feature belongs to exactly one variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    /// A quantity. If it has a missing indicator, that feature is 1 where the value was imputed.
    Number {
        feature: usize,
        missing_indicator: Option<usize>,
    },
    /// Three or more 0/1 features, of which at most one is 1 in any row.
    Category { features: Range<usize> },
}

impl Variable {
    pub(crate) fn plain(feature: usize) -> Self {
        Self::Number {
            feature,
            missing_indicator: None,
        }
    }
}

impl Encoding {
    pub(crate) fn reads_numbers(&self) -> bool {
        matches!(self, Self::Number { .. } | Self::Flag { .. })
    }

    /// The categories or tokens that it knows. Numbers have none.
    pub(crate) fn categories(&self) -> &[String] {
        match self {
            Self::Number { .. } | Self::Flag { .. } => &[],
            Self::OneHot { categories, .. } => categories,
            Self::MultiHot(encoder) => &encoder.vocabulary,
            Self::Target(encoder) => &encoder.categories,
        }
    }

    pub(crate) fn width(&self) -> usize {
        match self {
            Self::Number {
                has_indicator,
                parts,
                ..
            } => 1 + usize::from(*has_indicator) + parts.len(),
            Self::Flag { .. } => 1,
            Self::OneHot {
                categories,
                imputed,
            } => match categories.len() + usize::from(imputed.is_none()) {
                2 => 1,
                all => all,
            },
            Self::MultiHot(encoder) => {
                encoder.vocabulary.len() + usize::from(encoder.has_indicator)
            }
            Self::Target(encoder) => encoder.width(),
        }
    }

    /// Whether it is stored as a code for each row.
    pub(super) fn is_coded(&self) -> bool {
        matches!(self, Self::OneHot { .. }) && self.width() > 1
    }

    pub(super) fn is_consistent(&self) -> bool {
        match self {
            Self::Number { .. } | Self::Flag { .. } => true,
            Self::OneHot {
                categories,
                imputed,
            } => imputed.unwrap_or(0) < categories.len(),
            Self::MultiHot(encoder) => !encoder.vocabulary.is_empty(),
            Self::Target(encoder) => encoder.is_consistent(),
        }
    }

    /// How many of its first features are named as in model format 1, whose names cannot change.
    pub(super) fn fixed_names(&self) -> usize {
        match self {
            Self::Number { .. } => 1,
            Self::OneHot {
                imputed: Some(_), ..
            } => self.width(),
            _ => 0,
        }
    }

    /// How its features belong together, when the first of them is feature `start`.
    pub(super) fn variables(&self, start: usize) -> Vec<Variable> {
        let features = start..start + self.width();
        match self {
            Self::Number {
                has_indicator: true,
                ..
            } => {
                let value = Variable::Number {
                    feature: start,
                    missing_indicator: Some(start + 1),
                };
                let parts = features.skip(2).map(Variable::plain);
                std::iter::once(value).chain(parts).collect()
            }
            _ if self.is_coded() => vec![Variable::Category { features }],
            _ => features.map(Variable::plain).collect(),
        }
    }
}

impl ColumnEncoder {
    fn missing_name(&self) -> String {
        format!("{}=(missing)", self.column)
    }

    /// The name of the feature that is 1 where a value is missing, if one was added.
    pub(super) fn missing_indicator(&self) -> Option<String> {
        let added = match &self.encoding {
            Encoding::Number { has_indicator, .. } => *has_indicator,
            Encoding::MultiHot(encoder) => encoder.has_indicator,
            _ => false,
        };
        added.then(|| self.missing_name())
    }

    pub(super) fn features(&self) -> Vec<String> {
        let column = &self.column;
        match &self.encoding {
            Encoding::Number { parts, .. } => std::iter::once(column.clone())
                .chain(self.missing_indicator())
                .chain(parts.iter().map(|part| part.name(column)))
                .collect(),
            Encoding::Flag { value } => vec![format!("{column}={value}")],
            Encoding::OneHot {
                categories,
                imputed,
            } => (categories.iter())
                .skip(one_hot::dropped(categories, *imputed))
                .map(|category| format!("{column}={category}"))
                .chain((imputed.is_none() && categories.len() > 1).then(|| self.missing_name()))
                .collect(),
            Encoding::MultiHot(encoder) => (encoder.vocabulary.iter())
                .map(|token| format!("{column} has {token}"))
                .chain(self.missing_indicator())
                .collect(),
            Encoding::Target(encoder) => encoder.features(column),
        }
    }

    /// Only the training rows come with their labels and their resampler.
    pub(super) fn transform(
        &self,
        column: &FeatureColumn,
        rows: &[usize],
        training: Option<(&Targets, &Resampler)>,
        block: Block,
    ) -> Result<MissingAndUnseen> {
        use FeatureColumn::{Numbers, Text};
        Ok(match (&self.encoding, column, block) {
            (
                Encoding::Number {
                    imputed,
                    has_indicator,
                    parts,
                },
                Numbers(column),
                Block::Numbers(block),
            ) => numeric::transform(
                *imputed,
                *has_indicator,
                parts,
                numeric::of_rows(column, rows)?,
                block,
            ),
            (Encoding::Flag { value }, Numbers(column), Block::Numbers(block)) => {
                numeric::flag(*value, numeric::of_rows(column, rows)?, block)
            }
            (
                Encoding::OneHot {
                    categories,
                    imputed,
                },
                Text(column),
                block,
            ) => one_hot::transform(categories, *imputed, column, rows, block),
            (Encoding::MultiHot(encoder), Text(column), Block::Numbers(block)) => {
                encoder.transform(column, rows, block)
            }
            (Encoding::Target(encoder), Text(column), Block::Numbers(block)) => {
                encoder.transform(column, rows, training, block)
            }
            _ => return Err(not_a_feature(&self.column)),
        })
    }
}
