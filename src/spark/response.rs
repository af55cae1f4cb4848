//! What MLlib learned, in the form that every engine shares.

use serde::Deserialize;
use serde_json::json;

use super::request::Request;
use super::session::Session;
use crate::base::Result;
use crate::model::messages::fit_overflowed;
use crate::model::{Boosted, FittedForest, ForeignTree};
use crate::model::{
    Classifier, DecisionTree, Equation, Fitted, Linear, Machine, Network, Node, Report,
};
use crate::prep::Scaler;

impl Request {
    /// Fits the training rows that Spark holds.
    pub(super) fn fit(&self, session: &mut Session) -> Result<Fitted<Classifier>> {
        session.ask::<Response>("fit", json!(self))?.fitted(self)
    }
}

#[derive(Deserialize)]
struct Response {
    learned: Learned,
    /// Present when the features were standardised first.
    scaler: Option<Scaler>,
    /// The objective at each step, for each model: a multiclass SVM has several, a tree none.
    curves: Vec<Vec<f64>>,
    seconds: f64,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Learned {
    /// Each equation's coefficients, then its intercept.
    Svm(Vec<Vec<f64>>),
    Logistic(Vec<Vec<f64>>),
    Linear(Vec<f64>),
    /// MLlib has merged the leaves that agree. Merging again could break a tie another way.
    Tree(Vec<Node>),
    /// Layer by layer: the weights input by input, then the biases.
    Mlp(Vec<f64>),
    Forest(Vec<ForeignTree>),
    Boosting(Vec<ForeignTree>),
}

impl Response {
    fn fitted(self, request: &Request) -> Result<Fitted<Classifier>> {
        let report = self.report(request.max_iterations);
        let scaler = |features| (self.scaler.clone()).unwrap_or(Scaler::identity(features));
        let linear = |rows: Vec<Vec<f64>>| {
            let equation =
                |row: &Vec<f64>| Equation::from_standardised(row, &scaler(row.len() - 1));
            Linear(rows.iter().map(equation).collect())
        };
        let scale = request.target_scale;
        let classifier = match self.learned {
            Learned::Linear(row) => {
                Classifier::Linear(linear(vec![row]).restored(scale).0.swap_remove(0))
            }
            Learned::Svm(rows) => Classifier::Svm(Machine::Linear(linear(rows))),
            Learned::Logistic(rows) => Classifier::Logistic(linear(rows)),
            Learned::Tree(nodes) => Classifier::Tree(DecisionTree { nodes }.restored(scale)),
            Learned::Forest(trees) => Classifier::Forest(FittedForest::from_foreign(&trees, scale)),
            Learned::Boosting(trees) => Classifier::Boosting(Boosted::from_foreign(&trees, scale)),
            Learned::Mlp(weights) => Classifier::Mlp(Network {
                scaler: scaler(request.layers[0]),
                weights: by_neuron(&weights, &request.layers).ok_or_else(fit_overflowed)?,
                layers: request.layers.clone(),
            }),
        };
        Ok(Fitted { classifier, report })
    }

    fn report(&self, max_iterations: usize) -> Report {
        let steps = self.curves.iter().map(Vec::len).max().unwrap_or(0);
        let total_at = |step: usize| {
            let at_step = |curve: &Vec<f64>| curve.get(step).or(curve.last()).copied();
            self.curves.iter().filter_map(at_step).sum()
        };
        let loss_curve: Vec<f64> = (0..steps).map(total_at).collect();
        // A restarted line search adds a point to the curve, but is not an iteration.
        let iterations = steps.checked_sub(1).map(|done| done.min(max_iterations));
        Report {
            // MLlib does not say why it stopped.
            converged: iterations.is_none_or(|done| done < max_iterations),
            iterations,
            objective: loss_curve.last().copied(),
            loss_curve,
            seconds: Some(self.seconds),
            ..Report::default()
        }
    }
}

fn by_neuron(mut rest: &[f64], layers: &[usize]) -> Option<Vec<f64>> {
    let mut weights = Vec::with_capacity(rest.len());
    for pair in layers.windows(2) {
        let (layer, later) = rest.split_at_checked(Network::weight_count(pair))?;
        for neuron in 0..pair[1] {
            weights.extend(layer[neuron..].iter().step_by(pair[1]));
        }
        rest = later;
    }
    Some(weights)
}
