//! Logistic regression.

mod native;
mod with_linfa;

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::contract::{Kind, Learned, Solve, given, on_engine};
use super::engine::Engine;
use super::messages;
use super::numerics::linear::{Linear, softmax};
use super::problem::Fitted;
use super::ranges::{at_least, not_negative, number_within};
use super::training::Training;
use crate::base::{Result, Text};
use crate::prep::Records;
use crate::prep::Task;

const DEFAULT_ITERATIONS: usize = 1_000;

builder! {
    /// Logistic regression: mean log loss + reg · (l1 · |w|₁ + (1 − l1)/2 · |w|²), on standardised
    /// features.
    logistic, Logistic, LogisticSpec
}

impl Logistic {
    /// The strength of the penalty, 0 or more. The default is 1 / training rows.
    #[doc(alias = "alpha")]
    pub fn reg(mut self, reg: f64) -> Self {
        self.spec.reg = Some(reg);
        self
    }

    /// The share of the penalty that is L1, from 0, the default, to 1.
    #[doc(alias = "l1_ratio")]
    pub fn l1(mut self, share: f64) -> Self {
        self.spec.l1 = share;
        self
    }

    /// Whether each class has coefficients of its own. The default is so with three classes or more.
    pub fn multinomial(mut self, multinomial: bool) -> Self {
        self.spec.multinomial = Some(multinomial);
        self
    }

    /// The most steps that the solver may take.
    #[doc(alias = "max_iter")]
    pub fn iterations(mut self, most: usize) -> Self {
        self.spec.iterations = Some(most);
        self
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct LogisticSpec {
    pub(crate) reg: Option<f64>,
    pub(crate) l1: f64,
    pub(crate) multinomial: Option<bool>,
    pub(crate) iterations: Option<usize>,
}

impl LogisticSpec {
    /// Whether each class gets coefficients of its own.
    pub(crate) fn per_class(&self, classes: usize) -> Result<bool> {
        match self.multinomial {
            Some(false) if classes > 2 => Err(messages::binomial_needs_two_classes(classes)),
            chosen => Ok(chosen.unwrap_or(classes > 2)),
        }
    }
}

impl Kind for LogisticSpec {
    fn supports(&self, task: Task) -> bool {
        task == Task::Classification
    }

    fn name(&self) -> Text {
        text!("Logistic regression", "Regresión logística")
    }

    fn check(&self) -> Result<()> {
        not_negative("reg", self.reg)?;
        number_within("l1", Some(self.l1), 0.0, 1.0)?;
        at_least("iterations", self.iterations, 1)
    }

    fn describe(&self) -> Vec<Option<String>> {
        let family = |each| if each { "multinomial" } else { "binomial" }.to_owned();
        vec![
            given("reg", self.reg),
            given("l1", Some(self.l1).filter(|&share| share != 0.0)),
            self.multinomial.map(family),
            given("iterations", self.iterations),
        ]
    }
}

impl Solve for LogisticSpec {
    type Learned = Linear;

    fn fit(&self, rows: &Training, engine: Engine) -> Result<Fitted<Linear>> {
        let problem = &rows.problem();
        on_engine(
            engine,
            || native::fit(self, problem),
            || with_linfa::fit(self, problem),
        )
    }
}

/// The equations read as log-odds.
impl Learned for Linear {
    fn score(&self, records: &Records, scores: &mut Array2<f64>) -> Result<()> {
        self.margins(records, scores);
        if self.0.len() == 1 {
            scores.mapv_inplace(|margin| (1.0 + (-margin).exp()).recip());
        } else {
            (scores.rows_mut().into_iter()).for_each(|mut row| softmax(&mut row));
        }
        Ok(())
    }

    fn is_consistent(&self, features: usize, classes: usize) -> bool {
        classes > 1 && self.has_shape(features, classes)
    }
}
