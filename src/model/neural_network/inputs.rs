//! How the features enter the network: robust scaling, smooth clipping and embeddings.
//!
//! Each variable becomes one number for each row. That number selects a few rows of the first
//! layer's weights, and gives each a factor.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::base::parallel;
use crate::model::numerics::thresholds::sample_rows;
use crate::model::problem::Problem;
use crate::prep::{Records, Variable, take};

/// A scaled number is squeezed between this and its negative.
const BOUND: f64 = 3.0;

/// Part of the file format.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Input {
    /// It has a row of weights for its value, and a row for each of its `knots`. The two knots
    /// nearest to the value are interpolated, so each neuron learns a piecewise linear function.
    Number {
        feature: usize,
        centre: f64,
        factor: f64,
        knots: usize,
    },
    /// A row of weights for each category.
    Category { features: Range<usize> },
}

impl Input {
    pub(super) fn fit(problem: &Problem, variables: &[Variable], knots: usize) -> Vec<Self> {
        let sample = sample_rows(problem.rows(), problem.seed);
        let number = |feature: usize| {
            Self::number(
                feature,
                take(&problem.records.column(feature), &sample),
                knots,
            )
        };
        let inputs = |variable: &Variable| match variable {
            Variable::Number {
                feature,
                missing_indicator,
            } => Vec::from_iter([*feature].into_iter().chain(*missing_indicator).map(number)),
            Variable::Category { features } => vec![Self::Category {
                features: features.clone(),
            }],
        };
        parallel::map(variables, inputs).concat()
    }

    /// The median and the interquartile range scale it. If most values are equal, the range does.
    fn number(feature: usize, mut values: Vec<f64>, knots: usize) -> Self {
        values.sort_unstable_by(f64::total_cmp);
        let quartile = |at: usize| values[at * (values.len() - 1) / 4];
        let (centre, spreads) = (
            quartile(2),
            [quartile(3) - quartile(1), quartile(4) - quartile(0)],
        );
        let factor = spreads
            .map(f64::recip)
            .into_iter()
            .find(|it| it.is_finite());
        values.dedup();
        Self::Number {
            feature,
            centre,
            factor: factor.unwrap_or(0.0),
            knots: if values.len() > 2 { knots } else { 0 },
        }
    }

    /// Its rows of the first layer's weights.
    pub(super) fn rows(&self) -> usize {
        match self {
            Self::Number { knots, .. } => 1 + knots,
            Self::Category { features } => features.len(),
        }
    }

    pub(super) fn is_consistent(&self, count: usize) -> bool {
        match self {
            Self::Number {
                feature,
                centre,
                factor,
                knots,
            } => *feature < count && (centre + factor).is_finite() && *knots != 1 && *knots < 1_000,
            Self::Category { features } => !features.is_empty() && features.end <= count,
        }
    }

    /// Lists the rows that a `value` selects, with their factors. Its own start at `first`.
    #[inline(always)]
    pub(super) fn select(&self, value: f32, first: usize, terms: &mut Vec<(usize, f32)>) {
        match *self {
            Self::Number { knots, .. } => {
                if value != 0.0 {
                    terms.push((first, value));
                }
                if knots > 0 {
                    let place = (value / (2.0 * BOUND as f32) + 0.5) * (knots - 1) as f32;
                    let below = (place as usize).min(knots - 2);
                    let share = place - below as f32;
                    terms.extend([(first + 1 + below, 1.0 - share), (first + 2 + below, share)]);
                }
            }
            Self::Category { ref features } if (1..=features.len()).contains(&(value as usize)) => {
                terms.push((first + value as usize - 1, 1.0))
            }
            Self::Category { .. } => {}
        }
    }
}

/// Each input's number or code, as rows × inputs.
pub(super) fn values(inputs: &[Input], records: &Records) -> Vec<f32> {
    let mut values = vec![0.0; records.nrows() * inputs.len()];
    for (at, input) in inputs.iter().enumerate() {
        let cells = values.iter_mut().skip(at).step_by(inputs.len());
        match input {
            Input::Number {
                feature,
                centre,
                factor,
                ..
            } => {
                for (cell, value) in cells.zip(&*records.column(*feature)) {
                    let scaled = ((value - centre) * factor).clamp(-1e9, 1e9);
                    *cell = (scaled / (1.0 + (scaled / BOUND).powi(2)).sqrt()) as f32;
                }
            }
            Input::Category { features } => {
                cells
                    .zip(&*records.codes(features.clone()))
                    .for_each(|(cell, &code)| *cell = code.into());
            }
        }
    }
    values
}
