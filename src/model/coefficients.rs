//! The coefficients of a linear model, of shape equations × features.

use ndarray::Array2;

use super::kinds::Classifier;
use super::messages::model_lacks;
use super::numerics::linear::{Equation, Linear};
use super::svm::{Machine, pairs};
use super::trained::Model;
use crate::base::{Result, SortShort, Text};

/// A linear model's equations, in the features' own units.
///
/// Two classes have one equation, which rises towards the positive class. A multinomial model has
/// one for each class, and a local SVM of more classes one for each pair: 0 and 1, 0 and 2, and so
/// on, rising towards the second. A numeric target has one equation, in its own units.
///
/// ```
/// # use cotejo::prelude::*;
/// let table = Table::new(df!("hours" => [1.5, 2.5, 3.5, 4.5], "pass" => [0, 1, 0, 1])?)?;
/// let data = Prep::new("pass").split(Split::none()).run(&table)?;
/// let coefficients = train(&data, logistic())?.coefficients()?;
/// assert!(coefficients.weights()[[0, 0]] > 0.0);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Coefficients {
    pub(crate) model: Model,
    /// What each equation rises towards.
    pub(crate) towards: Vec<Text>,
    weights: Array2<f64>,
    intercepts: Vec<f64>,
}

impl Model {
    /// The coefficients and intercept of a linear SVM, or of a linear or logistic regression.
    #[doc(alias = "coef")]
    pub fn coefficients(&self) -> Result<Coefficients> {
        let Some(all) = self.equations() else {
            let owners = text!(
                "a linear SVM, a linear regression or a logistic regression",
                "una SVM lineal, una regresión lineal o una regresión logística"
            );
            return Err(model_lacks("coefficients", owners));
        };
        let (towards, equations): (Vec<Text>, Vec<Equation>) = all.into_iter().unzip();
        let shape = (equations.len(), self.features().len());
        Ok(Coefficients {
            model: self.clone(),
            towards,
            weights: Array2::from_shape_fn(shape, |(row, at)| equations[row].coefficients[at]),
            intercepts: equations.iter().map(|one| one.intercept).collect(),
        })
    }

    fn equations(&self) -> Option<Vec<(Text, Equation)>> {
        let label = |class: usize| &self.classes()[class];
        let of_target = |only: &Equation| Some(vec![(Text::from(&self.0.target), only.clone())]);
        match &self.0.classifier {
            Classifier::Linear(only) => of_target(only),
            Classifier::Svm(Machine::Linear(Linear(all))) if self.is_regression() => {
                of_target(&all[0])
            }
            Classifier::Svm(Machine::Linear(Linear(all))) | Classifier::Logistic(Linear(all)) => {
                let labels = self.classes().iter().map(Text::from);
                Some(match (&all[..], self.positive()) {
                    ([only], Some(0)) => vec![(label(0).into(), only.times(-1.0))],
                    ([only], _) => vec![(label(1).into(), only.clone())],
                    _ => labels.zip(all.clone()).collect(),
                })
            }
            Classifier::Svm(Machine::OneVsOne { classes, machines }) => {
                let of_pair = |(pair, machine): ([usize; 2], &Machine)| {
                    let Machine::Linear(Linear(own)) = machine else {
                        return None;
                    };
                    let [first, second] = pair.map(label);
                    let towards = text!("{second} against {first}", "{second} frente a {first}");
                    Some((towards, own.last()?.clone()))
                };
                pairs(*classes).zip(machines).map(of_pair).collect()
            }
            _ => None,
        }
    }
}

impl Coefficients {
    /// A row for each equation and a column for each feature.
    pub fn weights(&self) -> &Array2<f64> {
        &self.weights
    }

    /// Each equation's intercept.
    pub fn intercepts(&self) -> &[f64] {
        &self.intercepts
    }

    /// The weights for one standard deviation of each feature, which can be compared.
    pub fn standardised(&self) -> Array2<f64> {
        &self.weights * &ndarray::aview1(&self.model.0.deviations)
    }

    /// The equation and feature of the `most` largest standardised weights, largest first.
    pub(crate) fn largest(&self, most: usize) -> Vec<((usize, usize), f64)> {
        let weights = self.standardised();
        let mut all = Vec::from_iter(weights.indexed_iter().map(|(at, &weight)| (at, weight)));
        all.sort_short_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        all.truncate(most);
        all
    }

    /// For a logistic regression: what one unit of `feature` adds to the log-odds of `class`.
    pub(crate) fn log_odds_ratio(&self, class: usize, reference: usize, feature: usize) -> f64 {
        match self.weights.nrows() {
            1 => self.weights[(0, feature)],
            _ => self.weights[(class, feature)] - self.weights[(reference, feature)],
        }
    }
}
