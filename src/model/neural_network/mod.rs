//! A neural network that is trained on mini-batches.

mod fitted;
mod inputs;
mod native;
mod optimiser;
mod params;
mod passes;

use super::contract::{Kind, Solve, given, on_engine};
use super::engine::Engine;
use super::messages::engine_lacks_model;
use super::problem::Fitted;
use super::ranges::{at_least, count_within, hidden_layers, not_negative, number_within};
use super::training::Training;
use crate::base::{Result, Text};
use fitted::FittedNetwork;
pub(crate) use params::NetworkSpec;

builder! {
    /// A neural network with SiLU neurons and an embedding for each category. It is trained by
    /// AdamW on mini-batches, and stops early. [`mlp`](crate::mlp) is the studies' older network.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "alcohol")?;
    /// let shape = neural_network().hidden([64, 64]).knots(8).smoothing(0.0);
    /// let settings = shape.epochs(40).batch(32).rate(0.01).reg(0.1).patience(5);
    /// assert!(evaluate(&train(&data, settings)?, &data)?.r2()? > 0.6);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "RealMLP", alias = "Adam")]
    neural_network, NeuralNetwork, NetworkSpec
}

impl NeuralNetwork {
    /// The neurons in each hidden layer.
    #[doc(alias = "hidden_layer_sizes")]
    pub fn hidden(mut self, sizes: impl IntoIterator<Item = usize>) -> Self {
        self.spec.hidden = Some(sizes.into_iter().collect());
        self
    }

    /// Lets the first layer bend each number at this many points, from 2 to 256. 0 keeps it linear.
    pub fn knots(mut self, count: usize) -> Self {
        self.spec.knots = Some(count);
        self
    }

    /// The most passes over the training rows.
    #[doc(alias = "max_iter")]
    pub fn epochs(mut self, most: usize) -> Self {
        self.spec.epochs = Some(most);
        self
    }

    /// The most rows in a mini-batch.
    #[doc(alias = "batch_size")]
    pub fn batch(mut self, rows: usize) -> Self {
        self.spec.batch = Some(rows);
        self
    }

    /// The learning rate, up to 1.
    #[doc(alias = "learning_rate")]
    pub fn rate(mut self, rate: f64) -> Self {
        self.spec.rate = Some(rate);
        self
    }

    /// The weight decay, 0 or more.
    #[doc(alias = "weight_decay")]
    pub fn reg(mut self, decay: f64) -> Self {
        self.spec.reg = Some(decay);
        self
    }

    /// Label smoothing: this share of each row's label, up to 0.5, is spread over all the classes.
    #[doc(alias = "label_smoothing")]
    pub fn smoothing(mut self, share: f64) -> Self {
        self.spec.smoothing = Some(share);
        self
    }

    /// The epochs to wait for a lower validation loss. With 0, it learns from every training row
    /// for all the epochs.
    #[doc(alias = "n_iter_no_change")]
    pub fn patience(mut self, epochs: usize) -> Self {
        self.spec.patience = Some(epochs);
        self
    }

    /// A fit that keeps this epoch, so that its validation rows can also judge it.
    pub(crate) fn keeping(mut self, epoch: usize) -> Self {
        self.spec.kept_epoch = Some(epoch);
        self
    }

    /// The network that early stopping gave, for a fit that ends after `epochs`.
    pub(crate) fn ending_after(mut self, epochs: usize, has_classes: bool) -> Self {
        self.spec.smoothing = self
            .spec
            .smoothing
            .or(has_classes.then_some(params::SMOOTHING));
        self.spec.kept_epoch = None;
        self.epochs(epochs).patience(0)
    }
}

impl Kind for NetworkSpec {
    fn name(&self) -> Text {
        text!("Neural network", "Red neuronal")
    }

    fn check(&self) -> Result<()> {
        self.hidden.as_deref().map_or(Ok(()), hidden_layers)?;
        count_within("knots", self.knots.filter(|&count| count > 0), 2, 256)?;
        at_least("epochs", self.epochs, 1)?;
        count_within("batch", self.batch, 1, 4_096)?;
        number_within("rate", self.rate, 1e-6, 1.0)?;
        number_within("smoothing", self.smoothing, 0.0, 0.5)?;
        not_negative("reg", self.reg)
    }

    fn describe(&self) -> Vec<Option<String>> {
        vec![
            self.hidden
                .as_ref()
                .map(|sizes| format!("hidden {sizes:?}")),
            given("knots", self.knots),
            given("epochs", self.epochs),
            given("batch", self.batch),
            given("rate", self.rate),
            given("reg", self.reg),
            given("smoothing", self.smoothing),
            given("patience", self.patience),
        ]
    }
}

impl Solve for NetworkSpec {
    type Learned = FittedNetwork;

    fn fit(&self, rows: &Training, engine: Engine) -> Result<Fitted<FittedNetwork>> {
        on_engine(
            engine,
            || Ok(native::fit(self, rows)),
            || Err(engine_lacks_model(engine)),
        )
    }
}
