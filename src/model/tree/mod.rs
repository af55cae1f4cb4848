//! Decision trees, by CART (Breiman and others, 1984).

mod folds;
mod native;
mod nodes;
mod sizing;
mod with_linfa;

pub(crate) use nodes::{DecisionTree, Node, TreeSplit};

use serde::{Deserialize, Serialize};

use super::contract::{Kind, Solve, given, on_engine};
use super::engine::Engine;
use super::problem::Fitted;
use super::ranges::{at_least, count_within, not_negative};
use super::training::Training;
use crate::base::{Result, Text};
use native::TreeContext;
use nodes::Subtree;

const MAX_DEPTH: usize = 64;
const MAX_BINS: usize = 256;

builder! {
    /// A decision tree that splits by Gini impurity, or by squared error.
    /// Unless `depth` or `prune` sets its size, it
    /// chooses one by cross-validation on the training rows, and shrinks the probabilities of small
    /// leaves towards those of the branches above them.
    tree, Tree, TreeSpec
}

impl Tree {
    /// The most splits on the way to a leaf, from 1 to 64. Sibling leaves that agree are then
    /// merged.
    #[doc(alias = "max_depth")]
    pub fn depth(mut self, most: usize) -> Self {
        self.spec.depth = Some(most);
        self
    }

    /// The most bins that each feature is divided into, from 2 to 256, the default.
    #[doc(alias = "max_bins")]
    pub fn bins(mut self, most: usize) -> Self {
        self.spec.bins = Some(most);
        self
    }

    /// The fewest training rows in a leaf. The default is 1.
    #[doc(alias = "min_samples_leaf")]
    pub fn min_leaf(mut self, rows: usize) -> Self {
        self.spec.min_leaf = Some(rows);
        self
    }

    /// Removes branches that lower the tree's Gini impurity by less than this for each leaf they
    /// add, and merges sibling leaves that agree. The default is 0 when a depth is given. For a
    /// numeric target, the impurity is the mean squared error.
    #[doc(alias = "ccp_alpha")]
    pub fn prune(mut self, cost: f64) -> Self {
        self.spec.prune = Some(cost);
        self
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct TreeSpec {
    pub(crate) depth: Option<usize>,
    pub(crate) bins: Option<usize>,
    pub(crate) min_leaf: Option<usize>,
    pub(crate) prune: Option<f64>,
}

impl TreeSpec {
    fn sizes_itself(&self) -> bool {
        self.depth.is_none() && self.prune.is_none()
    }

    /// `grow` makes a tree from the rows that it is told to use.
    fn sized(
        &self,
        rows: &Training,
        grow: impl Fn(&(dyn Fn(usize) -> bool + Sync)) -> Result<Subtree> + Sync,
    ) -> Result<DecisionTree> {
        let problem = rows.problem();
        let ccp_alpha = self.prune.unwrap_or(0.0) / problem.scale.deviation.powi(2);
        let tree = match self.sizes_itself() {
            true => sizing::fit(&problem, rows.resampler(), grow)?,
            false => grow(&|_| true)?.finish(ccp_alpha),
        };
        Ok(tree.restored(problem.target_scale()))
    }
}

impl Kind for TreeSpec {
    fn name(&self) -> Text {
        text!("Decision tree", "Árbol de decisión")
    }

    fn check(&self) -> Result<()> {
        count_within("depth", self.depth, 1, MAX_DEPTH)?;
        count_within("bins", self.bins, 2, MAX_BINS)?;
        at_least("min_leaf", self.min_leaf, 1)?;
        not_negative("prune", self.prune)
    }

    fn describe(&self) -> Vec<Option<String>> {
        vec![
            given("depth", self.depth),
            given("bins", self.bins),
            given("min_leaf", self.min_leaf),
            given("prune", self.prune),
        ]
    }
}

impl Solve for TreeSpec {
    type Learned = DecisionTree;

    fn fit(&self, rows: &Training, engine: Engine) -> Result<Fitted<DecisionTree>> {
        let problem = &rows.problem();
        let context =
            |variables: &[_]| TreeContext::new(self, problem, variables, rows.feature_names());
        on_engine(
            engine,
            || {
                let context = context(&rows.variables());
                self.sized(rows, |is_used| Ok(context.grow(is_used)))
            },
            || {
                let grower = with_linfa::Grower::new(self, problem, context(&[]).precedence())?;
                self.sized(rows, |is_used| grower.grow(is_used))
            },
        )
        .map(Fitted::exactly)
    }
}
