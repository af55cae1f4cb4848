//! Multilayer perceptrons.

mod native;

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::contract::{Kind, Learned, Solve, given, on_engine};
use super::engine::Engine;
use super::messages;
use super::numerics::linear::all_finite;
use super::numerics::network::{Network, network_scores};
use super::problem::Fitted;
use super::ranges::{at_least, hidden_layers, not_negative};
use super::training::Training;
use crate::base::{Result, Text};
use crate::prep::Records;

builder! {
    /// A multilayer perceptron: sigmoid hidden layers, a softmax output and mean cross-entropy
    /// + reg/2 · |w|², fitted by full-batch L-BFGS. For a numeric target the output is linear, and
    /// the loss is half the squared error of the standardised target.
    mlp, Mlp, MlpSpec
}

impl Mlp {
    /// The neurons in each hidden layer. The default is one layer of 32.
    #[doc(alias = "hidden_layer_sizes")]
    pub fn hidden(mut self, sizes: impl IntoIterator<Item = usize>) -> Self {
        self.spec.hidden = sizes.into_iter().collect();
        self
    }

    /// The strength of the penalty on the weights, 0 or more. The default is 0.001, and a tenth of
    /// that for regression.
    #[doc(alias = "alpha")]
    pub fn reg(mut self, reg: f64) -> Self {
        self.spec.reg = Some(reg);
        self
    }

    /// Whether the inputs are standardised. They are by default.
    pub fn scale(mut self, scale: bool) -> Self {
        self.spec.scale = scale;
        self
    }

    /// Stops once ten steps together lower the objective by less than this. The default is 0.001,
    /// and a tenth of that for regression.
    ///
    /// ```
    /// let patient = cotejo::mlp().tolerance(1e-7).iterations(2_000);
    /// assert!(patient.to_string().contains("tolerance"));
    /// ```
    pub fn tolerance(mut self, gain: f64) -> Self {
        self.spec.tolerance = Some(gain);
        self
    }

    /// The most steps that the solver may take. The default is 500.
    #[doc(alias = "max_iter")]
    pub fn iterations(mut self, most: usize) -> Self {
        self.spec.iterations = Some(most);
        self
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MlpSpec {
    pub(crate) hidden: Vec<usize>,
    pub(crate) reg: Option<f64>,
    pub(crate) scale: bool,
    pub(crate) iterations: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) tolerance: Option<f64>,
}

impl Default for MlpSpec {
    fn default() -> Self {
        Self {
            hidden: vec![32],
            reg: None,
            scale: true,
            iterations: None,
            tolerance: None,
        }
    }
}

impl Kind for MlpSpec {
    fn name(&self) -> Text {
        "MLP".into()
    }

    fn check(&self) -> Result<()> {
        hidden_layers(&self.hidden)?;
        not_negative("reg", self.reg)?;
        not_negative("tolerance", self.tolerance)?;
        at_least("iterations", self.iterations, 1)
    }

    fn describe(&self) -> Vec<Option<String>> {
        vec![
            Some(format!("hidden {:?}", self.hidden)),
            given("reg", self.reg),
            given("scale", (!self.scale).then_some(false)),
            given("iterations", self.iterations),
            given("tolerance", self.tolerance),
        ]
    }
}

impl Solve for MlpSpec {
    type Learned = Network;

    fn fit(&self, rows: &Training, engine: Engine) -> Result<Fitted<Network>> {
        let problem = &rows.problem();
        on_engine(
            engine,
            || native::fit(self, problem),
            || Err(messages::engine_lacks_model(engine)),
        )
    }
}

impl Learned for Network {
    fn score(&self, records: &Records, scores: &mut Array2<f64>) -> Result<()> {
        network_scores(self, records, scores);
        Ok(())
    }

    fn is_consistent(&self, features: usize, classes: usize) -> bool {
        self.scaler.has_width(features)
            && matches!(self.layers[..], [first, .., last] if (first, last) == (features, classes))
            && !self.layers.contains(&0)
            && self.weights.len() == Self::weight_count(&self.layers)
            && all_finite(&self.weights)
    }
}
