//! Naive Bayes.

mod evidence;
mod native;
mod with_linfa;

pub(crate) use evidence::{Evidence, Likelihood};

use serde::{Deserialize, Serialize};

use super::contract::{Kind, Solve, given, on_engine};
use super::engine::Engine;
use super::problem::Fitted;
use super::ranges::number_within;
use super::training::Training;
use crate::base::{Result, Text};
use crate::draw::Colour;

/// As many rows as Laplace's rule adds.
const DEFAULT_SMOOTHING: f64 = 2.0;

builder! {
    /// Naive Bayes: each feature is separate evidence for a class. Within a class a quantity follows
    /// a normal curve, and a 0/1 feature has a probability of being 1.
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
    /// Adds this many imaginary rows to each class, so that a value which a class never showed does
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
    fn key(&self) -> &'static str {
        "bayes"
    }

    fn name(&self) -> Text {
        text!("Naive Bayes", "Bayes ingenuo")
    }

    fn colour(&self) -> Colour {
        Colour::Bayes
    }

    fn check(&self) -> Result<()> {
        number_within("smoothing", self.smoothing, 1e-6, 1e6)
    }

    fn describe(&self) -> Vec<Option<String>> {
        vec![given("smoothing", self.smoothing)]
    }
}

impl Solve for BayesSpec {
    type Learned = Evidence;

    fn fit(&self, rows: &Training, engine: Engine) -> Result<Fitted<Evidence>> {
        let (problem, smoothing) = (&rows.problem(), self.smoothing.unwrap_or(DEFAULT_SMOOTHING));
        on_engine(
            engine,
            || {
                Evidence::gather(problem, |feature| {
                    Ok(native::likelihood(feature, smoothing))
                })
            },
            || {
                Evidence::gather(problem, |feature| {
                    with_linfa::likelihood(feature, smoothing)
                })
            },
        )
        .map(Fitted::exactly)
    }
}
