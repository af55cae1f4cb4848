//! Naive Bayes.

mod likelihood;
mod native;
mod with_linfa;

pub(crate) use likelihood::{Distributions, Likelihood};

use serde::{Deserialize, Serialize};

use super::contract::{Kind, Solve, given, on_engine};
use super::engine::Engine;
use super::problem::Fitted;
use super::ranges::number_within;
use super::training::Training;
use crate::base::{Result, Text};
use crate::prep::Task;
use likelihood::Feature;

/// As many rows as Laplace's rule adds.
const DEFAULT_SMOOTHING: f64 = 2.0;

builder! {
    /// Naive Bayes: within a class, the features are taken to be independent. A quantity has a
    /// Gaussian distribution, and a 0/1 feature has a Bernoulli distribution.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// assert!(evaluate(&train(&data, bayes())?, &data)?.auc() > Some(0.6));
    /// # Ok::<(), Error>(())
    /// ```
    bayes, Bayes, BayesSpec
}

impl Bayes {
    /// Adds this many pseudo-counts to each class, so that a value which a class never showed does
    /// not rule it out. From 0.000001 to 1,000,000; the default is 2.
    pub fn smoothing(mut self, rows: f64) -> Self {
        self.spec.smoothing = Some(rows);
        self
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct BayesSpec {
    smoothing: Option<f64>,
}

impl Kind for BayesSpec {
    fn supports(&self, task: Task) -> bool {
        task == Task::Classification
    }

    fn name(&self) -> Text {
        text!("Naive Bayes", "Bayes ingenuo")
    }

    fn check(&self) -> Result<()> {
        number_within("smoothing", self.smoothing, 1e-6, 1e6)
    }

    fn describe(&self) -> Vec<Option<String>> {
        vec![given("smoothing", self.smoothing)]
    }
}

impl Solve for BayesSpec {
    type Learned = Distributions;

    fn fit(&self, rows: &Training, engine: Engine) -> Result<Fitted<Distributions>> {
        let (problem, smoothing) = (&rows.problem(), self.smoothing.unwrap_or(DEFAULT_SMOOTHING));
        let native = |feature: &Feature| Ok(native::likelihood(feature, smoothing));
        let linfa = |feature: &Feature| with_linfa::likelihood(feature, smoothing);
        let fitted = on_engine(
            engine,
            || Distributions::fit(problem, native),
            || Distributions::fit(problem, linfa),
        );
        fitted.map(Fitted::exactly)
    }
}
