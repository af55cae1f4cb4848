//! Histogram-based gradient boosting, as in LightGBM and scikit-learn's `HistGradientBoosting`.
//!
//! Each round fits small trees to the gradients and hessians of the log loss, or of the squared error.

mod data;
mod foreign;
mod grower;
mod histogram;
mod loss;
mod native;
mod params;
mod splitting;
mod trees;

pub(crate) use params::BoostingSpec;
pub(crate) use trees::Boosted;

use super::contract::{Kind, Solve, given, on_engine};
use super::engine::Engine;
use super::messages::engine_lacks_model;
use super::problem::Fitted;
use super::ranges::{at_least, count_within, number_within};
use super::training::Training;
use crate::base::{Result, Text};
use trees::MAX_LEAVES;

const MAX_ROUNDS: usize = 100_000;

builder! {
    /// Gradient-boosted trees. Each round adds a small tree, or one for each class when there are
    /// more than two, until the loss on the validation rows stops falling. The defaults
    /// follow the size of the table: docs/engines.md lists them.
    ///
    /// ```
    /// use cotejo::prelude::*;
    ///
    /// let data = prep(&wine()?, "quality")?;
    /// let model = train(&data, boosting().rounds(30).rate(0.2).leaves(8))?;
    /// assert!(evaluate(&model, &data)?.accuracy() > data.baseline_accuracy());
    /// # Ok::<(), Error>(())
    /// ```
    boosting, Boosting, BoostingSpec
}

impl Boosting {
    /// The most rounds, from 1 to 100,000. With `patience(0)`, exactly this many.
    #[doc(alias = "max_iter")]
    pub fn rounds(mut self, most: usize) -> Self {
        self.spec.rounds = Some(most);
        self
    }

    /// The learning rate, from 0.0001 to 1: how much of each tree's correction is applied. A lower
    /// rate needs more rounds.
    #[doc(alias = "learning_rate")]
    pub fn rate(mut self, rate: f64) -> Self {
        self.spec.rate = Some(rate);
        self
    }

    /// The most leaves of a tree, from 2 to 256.
    #[doc(alias = "max_leaf_nodes")]
    pub fn leaves(mut self, most: usize) -> Self {
        self.spec.leaves = Some(most);
        self
    }

    /// The most splits on the way to a leaf. Without it, only `leaves` limits a tree.
    #[doc(alias = "max_depth")]
    pub fn depth(mut self, most: usize) -> Self {
        self.spec.depth = Some(most);
        self
    }

    /// The fewest rows of a tree's sample in a leaf.
    #[doc(alias = "min_samples_leaf")]
    pub fn min_leaf(mut self, rows: usize) -> Self {
        self.spec.min_leaf = Some(rows);
        self
    }

    /// The penalty on the square of each leaf's value, against the loss summed over its rows.
    #[doc(alias = "l2_regularization")]
    pub fn reg(mut self, strength: f64) -> Self {
        self.spec.reg = Some(strength);
        self
    }

    /// About what share of the rows each tree draws, from 0.01 to 1. Rows with large errors are
    /// likelier, and weigh less to make up for it.
    #[doc(alias = "subsample")]
    pub fn row_share(mut self, share: f64) -> Self {
        self.spec.row_share = Some(share);
        self
    }

    /// The share of the columns that each split chooses among, from 0.001 to 1.
    #[doc(alias = "max_features")]
    pub fn column_share(mut self, share: f64) -> Self {
        self.spec.column_share = Some(share);
        self
    }

    /// The random noise that is added to each split's gain, from 0 to 100. At 1 it is about what a
    /// useless split gains by chance. At 0 the best split always wins.
    #[doc(alias = "random_strength")]
    pub fn noise(mut self, strength: f64) -> Self {
        self.spec.noise = Some(strength);
        self
    }

    /// Early stopping: stops after this many rounds without improvement on the validation rows, and
    /// keeps the best round. With 0, there are no validation rows and every round is kept.
    #[doc(alias = "n_iter_no_change")]
    pub fn patience(mut self, rounds: usize) -> Self {
        self.spec.patience = Some(rounds);
        self
    }
}

impl Kind for BoostingSpec {
    fn name(&self) -> Text {
        text!("Gradient boosting", "Boosting de gradiente")
    }

    fn check(&self) -> Result<()> {
        count_within("rounds", self.rounds, 1, MAX_ROUNDS)?;
        number_within("rate", self.rate, 1e-4, 1.0)?;
        count_within("leaves", self.leaves, 2, MAX_LEAVES)?;
        at_least("depth", self.depth, 1)?;
        at_least("min_leaf", self.min_leaf, 1)?;
        number_within("reg", self.reg, 0.0, 1e9)?;
        number_within("row_share", self.row_share, 0.01, 1.0)?;
        number_within("column_share", self.column_share, 0.001, 1.0)?;
        number_within("noise", self.noise, 0.0, 100.0)
    }

    fn describe(&self) -> Vec<Option<String>> {
        vec![
            given("rounds", self.rounds),
            given("rate", self.rate),
            given("leaves", self.leaves),
            given("depth", self.depth),
            given("min_leaf", self.min_leaf),
            given("reg", self.reg),
            given("row_share", self.row_share),
            given("column_share", self.column_share),
            given("noise", self.noise),
            given("patience", self.patience),
        ]
    }
}

impl Solve for BoostingSpec {
    type Learned = Boosted;

    fn fit(&self, rows: &Training, engine: Engine) -> Result<Fitted<Boosted>> {
        let context = native::Context {
            variables: &rows.variables(),
            resampler: rows.resampler(),
            validation: rows.validation(),
        };
        on_engine(
            engine,
            || Ok(native::fit(self, &rows.problem(), &context)),
            || Err(engine_lacks_model(engine)),
        )
    }
}
