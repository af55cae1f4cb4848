//! Random forests (Breiman, 2001) and extra trees (Geurts and others, 2006).
//!
//! Deep trees grow on bootstrap samples, and their probabilities are averaged.

mod bootstrap;
mod foreign;
mod native;
mod trees;

pub(crate) use native::ForestSpec;
pub(crate) use trees::FittedForest;

use super::contract::{Kind, Solve, given, on_engine};
use super::engine::Engine;
use super::messages::engine_lacks_model;
use super::problem::Fitted;
use super::ranges::{at_least, count_within, number_within};
use super::training::Training;
use crate::base::{Result, Text};
use trees::MAX_TREES;

builder! {
    /// A random forest. Each tree grows on a bootstrap sample of the rows, and each split chooses
    /// among a few columns by Gini impurity. The probabilities are the mean of the trees'. For a
    /// numeric target, splits lower the squared error, and the trees' values are averaged.
    ///
    /// ```
    /// use cotejo::prelude::*;
    ///
    /// let data = prep(&wine()?, "quality")?;
    /// let model = train(&data, forest().trees(30))?;
    /// assert!(model.out_of_bag_accuracy() > Some(data.baseline_accuracy()));
    /// # Ok::<(), Error>(())
    /// ```
    forest, Forest, ForestSpec
}

impl Forest {
    /// The number of trees, from 1 to 10,000. The default is 100.
    #[doc(alias = "n_estimators")]
    pub fn trees(mut self, count: usize) -> Self {
        self.spec.trees = Some(count);
        self
    }

    /// Extra trees: each column that a split tries offers one threshold or category at random,
    /// instead of its best. That gives smoother boundaries.
    pub fn extra(mut self) -> Self {
        self.spec.extra = true;
        self
    }

    /// The fewest rows in a leaf, where a row that was drawn twice counts twice. The default is 1,
    /// and up to 5 on large tables.
    #[doc(alias = "min_samples_leaf")]
    pub fn min_leaf(mut self, rows: usize) -> Self {
        self.spec.min_leaf = Some(rows);
        self
    }

    /// The most splits on the way to a leaf. The default is no limit.
    #[doc(alias = "max_depth")]
    pub fn depth(mut self, most: usize) -> Self {
        self.spec.depth = Some(most);
        self
    }

    /// The share of the columns that each split chooses among, from 0.001 to 1. The default takes
    /// the square root of their number or, for regression, a third if that is more.
    #[doc(alias = "max_features")]
    pub fn column_share(mut self, share: f64) -> Self {
        self.spec.column_share = Some(share);
        self
    }
}

impl Kind for ForestSpec {
    fn name(&self) -> Text {
        match self.extra {
            true => text!("Extra trees", "Árboles extraaleatorios"),
            false => text!("Random forest", "Bosque aleatorio"),
        }
    }

    fn check(&self) -> Result<()> {
        count_within("trees", self.trees, 1, MAX_TREES)?;
        at_least("min_leaf", self.min_leaf, 1)?;
        at_least("depth", self.depth, 1)?;
        number_within("column_share", self.column_share, 0.001, 1.0)
    }

    fn describe(&self) -> Vec<Option<String>> {
        vec![
            given("trees", self.trees),
            self.extra.then(|| "extra".to_owned()),
            given("min_leaf", self.min_leaf),
            given("depth", self.depth),
            given("column_share", self.column_share),
        ]
    }
}

impl Solve for ForestSpec {
    type Learned = FittedForest;

    fn fit(&self, rows: &Training, engine: Engine) -> Result<Fitted<FittedForest>> {
        let (problem, variables) = (rows.problem(), rows.variables());
        on_engine(
            engine,
            || {
                Ok(native::fit(
                    self,
                    &problem,
                    &variables,
                    rows.resampler().groups(),
                ))
            },
            || Err(engine_lacks_model(engine)),
        )
    }
}
