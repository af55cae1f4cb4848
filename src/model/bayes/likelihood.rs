//! Gaussian and Bernoulli naive Bayes. It learns a prior for each class, and parameters of shape
//! features × classes. These fields are part of the file format.

use ndarray::{Array2, aview1};
use serde::{Deserialize, Serialize};

use crate::base::interrupt::checkpoint;
use crate::base::{Result, parallel};
use crate::model::contract::Learned;
use crate::model::numerics::linear::{all_finite, softmax};
use crate::model::numerics::tiles::is_binary;
use crate::model::problem::Problem;
use crate::prep::Records;
use crate::prep::class_counts;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Distributions {
    /// Each class's share of the training weight.
    pub(crate) priors: Vec<f64>,
    pub(crate) features: Vec<Likelihood>,
}

/// How one feature is distributed in each class.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Likelihood {
    /// It never varied, and so tells nothing.
    Constant,
    /// The probability of a 1.
    #[serde(rename = "flag")]
    Bernoulli { shares: Vec<f64> },
    /// In the feature's own units.
    #[serde(rename = "normal")]
    Gaussian {
        means: Vec<f64>,
        deviations: Vec<f64>,
    },
}

impl Likelihood {
    /// The Fisher score: the variance of the classes' means, over the mean variance within a class.
    pub(crate) fn fisher_score(&self, priors: &[f64]) -> f64 {
        let (means, variances): (_, Vec<f64>) = match self {
            Self::Constant => return 0.0,
            Self::Bernoulli { shares } => (shares, shares.iter().map(|p| p * (1.0 - p)).collect()),
            Self::Gaussian { means, deviations } => {
                (means, deviations.iter().map(|one| one * one).collect())
            }
        };
        let average = |values: &[f64]| values.iter().zip(priors).map(|(a, b)| a * b).sum::<f64>();
        let centre = average(means);
        let squares: Vec<f64> = means.iter().map(|mean| (mean - centre).powi(2)).collect();
        average(&squares) / average(&variances)
    }
}

/// A feature that varies over the training rows.
pub(super) struct Feature<'a> {
    pub(super) values: &'a [f64],
    pub(super) is_binary: bool,
    pub(super) mean: f64,
    pub(super) deviation: f64,
    pub(super) labels: &'a [usize],
    /// The rows of each class.
    pub(super) counts: &'a [usize],
}

impl Feature<'_> {
    pub(super) fn standardised(&self) -> impl Iterator<Item = f64> {
        (self.values.iter()).map(|value| (value - self.mean) / self.deviation)
    }

    /// From each class's mean and variance of the standardised values.
    pub(super) fn gaussian(&self, parameters: impl Iterator<Item = (f64, f64)>) -> Likelihood {
        let in_units = |(mean, variance): (f64, f64)| {
            let scale = self.deviation;
            (self.mean + mean * scale, variance.sqrt() * scale)
        };
        let (means, deviations) = parameters.map(in_units).unzip();
        Likelihood::Gaussian { means, deviations }
    }
}

impl Distributions {
    /// A class's rows all weigh the same, so weights change only the priors.
    pub(super) fn fit(
        problem: &Problem,
        likelihood: impl Fn(&Feature) -> Result<Likelihood> + Sync,
    ) -> Result<Self> {
        let scaler = problem.scaler()?;
        let counts = class_counts(problem.labels, problem.classes());
        let of_feature = |at: usize| {
            checkpoint();
            if scaler.deviations()[at] == 0.0 {
                return Ok(Likelihood::Constant);
            }
            let values = &problem.records.column(at);
            likelihood(&Feature {
                values,
                is_binary: is_binary(values),
                mean: scaler.means()[at],
                deviation: scaler.deviations()[at],
                labels: problem.labels,
                counts: &counts,
            })
        };
        let features = parallel::try_map(0..problem.features(), of_feature)?;
        let prior = |(&count, weight)| count as f64 * weight / problem.rows() as f64;
        Ok(Self {
            features,
            priors: (counts.iter().zip(&problem.class_weights).map(prior)).collect(),
        })
    }
}

impl Learned for Distributions {
    fn score(&self, records: &Records, scores: &mut Array2<f64>) -> Result<()> {
        scores.assign(&aview1(&self.priors).ln());
        for (likelihood, values) in self.features.iter().zip(records.columns()) {
            let values = aview1(&values);
            for (class, mut logs) in scores.columns_mut().into_iter().enumerate() {
                checkpoint();
                match likelihood {
                    Likelihood::Constant => {}
                    Likelihood::Bernoulli { shares } => {
                        let (one, zero) = (shares[class].ln(), (-shares[class]).ln_1p());
                        // A feature that showed only 0 and 1 may yet be a count: 2 is read as 1.
                        logs.zip_mut_with(&values, |log, value| {
                            *log += zero + value.clamp(0.0, 1.0) * (one - zero);
                        });
                    }
                    Likelihood::Gaussian { means, deviations } => {
                        let (mean, factor) = (means[class], deviations[class].recip());
                        let peak = factor.ln();
                        logs.zip_mut_with(&values, |log, value| {
                            *log += peak - 0.5 * ((value - mean) * factor).powi(2);
                        });
                    }
                }
            }
        }
        (scores.rows_mut().into_iter()).for_each(|mut row| softmax(&mut row));
        Ok(())
    }

    fn is_consistent(&self, features: usize, classes: usize) -> bool {
        let each = |values: &[f64], allowed: fn(f64) -> bool| {
            values.len() == classes && all_finite(values) && values.iter().copied().all(allowed)
        };
        let is_valid = |likelihood: &Likelihood| match likelihood {
            Likelihood::Constant => true,
            Likelihood::Bernoulli { shares } => each(shares, |share| share > 0.0 && share < 1.0),
            Likelihood::Gaussian { means, deviations } => {
                each(means, |_| true) && each(deviations, |deviation| deviation > 0.0)
            }
        };
        each(&self.priors, |prior| prior >= 0.0)
            && self.priors.iter().sum::<f64>() > 0.0
            && self.features.len() == features
            && self.features.iter().all(is_valid)
    }
}
