//! How the features enter the network: robust scaling, smooth clipping and embeddings.
//!
//! Each variable becomes one number for each row. That number selects a few rows of the first
//! layer's weights, and gives each a factor.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::base::parallel;
use crate::model::numerics::thresholds::sample_rows;
use crate::model::problem::Problem;
use crate::model::target_scale::TargetScale;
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
    ///
    /// A long tail would lie almost whole where the clipping is flat, so the interquartile range
    /// gives way to a larger standard deviation.
    fn number(feature: usize, mut values: Vec<f64>, knots: usize) -> Self {
        values.sort_unstable_by(f64::total_cmp);
        let quartile = |at: usize| values[at * (values.len() - 1) / 4];
        let (centre, mut spreads) = (
            quartile(2),
            [quartile(3) - quartile(1), quartile(4) - quartile(0)],
        );
        if spreads[0] > 0.0 {
            spreads[0] = spreads[0].max(winsorised_deviation(&values));
        }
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

/// The standard deviation, after the outer hundredth at each end of the `sorted` values is moved inwards.
fn winsorised_deviation(sorted: &[f64]) -> f64 {
    let outer = sorted.len() / 100;
    let (low, high) = (sorted[outer], sorted[sorted.len() - 1 - outer]);
    TargetScale::of(&Vec::from_iter(sorted.iter().map(|it| it.clamp(low, high)))).deviation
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

#[cfg(test)]
mod tests {
    use super::*;

    fn spread(values: impl Iterator<Item = f64>) -> f64 {
        match Input::number(0, values.collect(), 0) {
            Input::Number { factor, .. } => factor.recip(),
            Input::Category { .. } => f64::NAN,
        }
    }

    #[test]
    fn a_long_tail_widens_the_scale_and_one_outlier_does_not() {
        let even = || (0..=1000).map(f64::from);
        assert_eq!(spread(even()), 500.0);
        assert_eq!(spread(even().skip(1).chain([1e12])), 500.0);
        // Seven in ten are 0, the next are 1, and a fifth are from 200 to 400.
        let sparse = even().map(|at| {
            if at > 800.0 {
                at - 600.0
            } else {
                f64::from(at > 700.0)
            }
        });
        assert!((100.0..150.0).contains(&spread(sparse)));
    }
}
