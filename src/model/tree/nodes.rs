//! A fitted decision tree, and the cost-complexity pruning that every engine's trees get.
//!
//! Shapes: a node's weights have an entry for each class. The scores are rows × classes. For a
//! numeric target the one entry is the sum of the values, and the one score is their mean.

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use crate::base::Result;
use crate::model::contract::Learned;
use crate::model::target_scale::TargetScale;
use crate::model::tree_shap::{PlainNode, Test};
use crate::prep::{Feature, Records};

/// The root is first, and children come after their parent. Part of the file format.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct DecisionTree {
    pub(crate) nodes: Vec<Node>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Node {
    pub(crate) rows: usize,
    /// The total weight of its training rows in each class.
    pub(crate) weights: Vec<f64>,
    /// Its probabilities after shrinkage. Otherwise they are the proportions of that weight.
    #[serde(rename = "shares", default, skip_serializing_if = "Option::is_none")]
    pub(crate) shrunk: Option<Vec<f64>>,
    #[serde(rename = "question", default, skip_serializing_if = "Option::is_none")]
    pub(crate) split: Option<TreeSplit<usize>>,
}

impl Node {
    /// Each class's probability, or the mean value.
    pub(crate) fn scores(&self) -> impl Iterator<Item = f64> {
        let weights = self.shrunk.as_ref().unwrap_or(&self.weights);
        let total = match weights.len() {
            1 if self.shrunk.is_some() => 1.0,
            _ => total_weight(self.rows, weights),
        };
        weights.iter().map(move |weight| weight / total)
    }
}

/// A row goes to the left child if `feature` is at most `threshold`.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct TreeSplit<Child> {
    pub(crate) feature: usize,
    pub(crate) threshold: f64,
    #[serde(rename = "yes")]
    pub(crate) left: Child,
    #[serde(rename = "no")]
    pub(crate) right: Child,
}

/// A tree as an engine grew it.
#[derive(Default)]
pub(crate) struct Subtree {
    pub(crate) rows: usize,
    pub(crate) weights: Vec<f64>,
    pub(crate) split: Option<TreeSplit<Box<Subtree>>>,
}

fn total_weight(rows: usize, weights: &[f64]) -> f64 {
    match weights {
        [_] => rows as f64,
        _ => weights.iter().sum(),
    }
}

/// Gini impurity times total weight, or the squared error. The latter takes each row's squared
/// value as 1. That is exact at the root of a standardised target, and cancels in every split.
pub(crate) fn impurity(rows: usize, weights: &[f64]) -> f64 {
    let total = total_weight(rows, weights);
    total - weights.iter().map(|weight| weight * weight).sum::<f64>() / total.max(f64::MIN_POSITIVE)
}

pub(super) fn mean_impurity(rows: usize, weights: &[f64]) -> f64 {
    impurity(rows, weights) / total_weight(rows, weights)
}

impl Subtree {
    pub(super) fn leaf(rows: usize, weights: Vec<f64>) -> Self {
        Self {
            rows,
            weights,
            split: None,
        }
    }

    /// Merges sibling leaves that agree, then prunes with `ccp_alpha` as scikit-learn defines it.
    pub(crate) fn finish(mut self, ccp_alpha: f64) -> DecisionTree {
        self.merge_agreeing();
        if ccp_alpha > 0.0 {
            self.prune(ccp_alpha * total_weight(self.rows, &self.weights));
            self.merge_agreeing();
        }
        self.into_tree()
    }

    /// Each leaf costs as much as `ccp_alpha` rows that are as impure as the root's. Leaves that
    /// agree stay, since their probabilities differ.
    pub(super) fn pruned(mut self, ccp_alpha: f64) -> DecisionTree {
        self.prune(ccp_alpha * mean_impurity(self.rows, &self.weights));
        self.into_tree()
    }

    fn into_tree(self) -> DecisionTree {
        let mut nodes = Vec::new();
        self.flatten(&mut nodes);
        DecisionTree { nodes }
    }

    fn favours(&self, class: usize) -> bool {
        self.weights.len() > 1
            && self
                .weights
                .iter()
                .all(|&weight| weight <= self.weights[class])
    }

    /// A tied leaf agrees with either of its classes, so no engine's way of breaking ties shows.
    fn merge_agreeing(&mut self) {
        let Some(TreeSplit { left, right, .. }) = &mut self.split else {
            return;
        };
        left.merge_agreeing();
        right.merge_agreeing();
        let leaves = left.split.is_none() && right.split.is_none();
        if leaves
            && (0..self.weights.len()).any(|class| left.favours(class) && right.favours(class))
        {
            self.split = None;
        }
    }

    /// Cost-complexity pruning. Returns the cost of what is left.
    fn prune(&mut self, leaf_cost: f64) -> f64 {
        let as_leaf = impurity(self.rows, &self.weights) + leaf_cost;
        let grown = self
            .split
            .as_mut()
            .map(|split| split.left.prune(leaf_cost) + split.right.prune(leaf_cost));
        grown.filter(|&grown| grown < as_leaf).unwrap_or_else(|| {
            self.split = None;
            as_leaf
        })
    }

    fn flatten(self, nodes: &mut Vec<Node>) -> usize {
        let at = nodes.len();
        nodes.push(Node {
            rows: self.rows,
            weights: self.weights,
            shrunk: None,
            split: None,
        });
        nodes[at].split = self.split.map(|split| TreeSplit {
            feature: split.feature,
            threshold: split.threshold,
            left: split.left.flatten(nodes),
            right: split.right.flatten(nodes),
        });
        at
    }
}

impl DecisionTree {
    /// From the standardised target to its own units.
    pub(crate) fn restored(mut self, scale: Option<TargetScale>) -> Self {
        for (node, scale) in self.nodes.iter_mut().zip(scale.iter().cycle()) {
            let rows = node.rows as f64;
            (node.weights.iter_mut()).for_each(|sum| *sum = rows * scale.restore(*sum / rows));
            (node.shrunk.iter_mut().flatten()).for_each(|mean| *mean = scale.restore(*mean));
        }
        self
    }

    /// The depth of each node.
    pub(crate) fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.nodes.len()];
        for (at, node) in self.nodes.iter().enumerate() {
            if let Some(split) = &node.split {
                depths[split.left] = depths[at] + 1;
                depths[split.right] = depths[at] + 1;
            }
        }
        depths
    }

    /// The outputs are the probabilities of every class but the first, or the value.
    pub(crate) fn plain(&self) -> Vec<PlainNode> {
        let plain = |node: &Node| match &node.split {
            Some(split) => PlainNode::Split {
                feature: split.feature,
                test: Test::Above(split.threshold),
                children: [split.left, split.right],
            },
            None => PlainNode::Leaf(
                node.rows as u32,
                node.scores()
                    .skip(usize::from(node.weights.len() > 1))
                    .collect(),
            ),
        };
        self.nodes.iter().map(plain).collect()
    }

    pub(super) fn leaf_of(&self, features: &[Feature], row: usize) -> usize {
        let mut at = 0;
        while let Some(split) = &self.nodes[at].split {
            let goes_left = features[split.feature].value(row) <= split.threshold;
            at = if goes_left { split.left } else { split.right };
        }
        at
    }

    pub(crate) fn leaves(&self) -> usize {
        self.nodes
            .iter()
            .filter(|node| node.split.is_none())
            .count()
    }
}

impl Learned for DecisionTree {
    fn score(&self, records: &Records, scores: &mut Array2<f64>) -> Result<()> {
        let features = records.features();
        for row in 0..records.nrows() {
            let leaf = &self.nodes[self.leaf_of(&features, row)];
            for (class, score) in leaf.scores().enumerate() {
                scores[(row, class)] = score;
            }
        }
        Ok(())
    }

    fn is_consistent(&self, features: usize, classes: usize) -> bool {
        let is_valid = |(at, node): (usize, &Node)| {
            let later = at + 1..self.nodes.len();
            let has_children = |split: &TreeSplit<usize>| {
                split.feature < features
                    && later.contains(&split.left)
                    && later.contains(&split.right)
            };
            let has_weight =
                |all: &Vec<f64>| all.len() == classes && total_weight(node.rows, all) > 0.0;
            has_weight(&node.weights)
                && node.shrunk.iter().all(has_weight)
                && node.split.iter().all(has_children)
        };
        !self.nodes.is_empty() && self.nodes.iter().enumerate().all(is_valid)
    }
}
