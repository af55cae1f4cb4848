//! Decision trees.

mod cut;
mod grower;
mod histogram;
mod nodes;
mod with_linfa;

pub(crate) use nodes::{DecisionTree, Node, Question};

use serde::{Deserialize, Serialize};

use super::contract::{Kind, Solve, given, on_engine};
use super::engine::Engine;
use super::problem::Fitted;
use super::ranges::{at_least, count_within, not_negative};
use super::training::Training;
use crate::base::{Result, Text};
use crate::draw::Colour;

const MAX_DEPTH: usize = 64;
const MAX_BINS: usize = 256;

builder! {
    /// A decision tree that splits by Gini impurity. Sibling leaves that agree are merged.
    tree, Tree, TreeSpec
}

impl Tree {
    /// The most questions on the way to a leaf, from 1 to 64. Without it the tree grows deep and is
    /// then pruned.
    pub fn depth(mut self, most: usize) -> Self {
        self.spec.depth = Some(most);
        self
    }

    /// The most ranges that each feature is cut into, from 2 to 256, the default.
    pub fn bins(mut self, most: usize) -> Self {
        self.spec.bins = Some(most);
        self
    }

    /// The fewest training rows in a leaf. The default is 1.
    pub fn min_leaf(mut self, rows: usize) -> Self {
        self.spec.min_leaf = Some(rows);
        self
    }

    /// Removes branches that lower the tree's Gini impurity by less than this for each leaf they
    /// add. The default is 0 when a depth is given, else 0.0001.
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
    /// With no depth given, a tree grows deep and then loses the branches that fit only noise.
    pub(crate) fn pruning(&self) -> f64 {
        self.prune
            .unwrap_or(if self.depth.is_none() { 1e-4 } else { 0.0 })
    }
}

impl Kind for TreeSpec {
    fn key(&self) -> &'static str {
        "tree"
    }

    fn name(&self) -> Text {
        text!("Decision tree", "Árbol de decisión")
    }

    fn colour(&self) -> Colour {
        Colour::Tree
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
        on_engine(
            engine,
            || Ok(grower::fit(self, problem)),
            || with_linfa::fit(self, problem),
        )
        .map(Fitted::exactly)
    }
}
