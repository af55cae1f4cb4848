//! A fitted decision tree, and the cost-complexity pruning that every engine's trees get.
//!
//! Shapes: a node's weights have an entry for each class. The scores are rows × classes.

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use crate::base::Result;
use crate::model::contract::Learned;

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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) shares: Option<Vec<f64>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) question: Option<Question<usize>>,
}

impl Node {
    pub(crate) fn probabilities(&self) -> impl Iterator<Item = f64> {
        let weights = self.shares.as_ref().unwrap_or(&self.weights);
        let total: f64 = weights.iter().sum();
        weights.iter().map(move |weight| weight / total)
    }
}

/// A row goes to the first child if `feature` is at most `threshold`.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Question<Child> {
    pub(crate) feature: usize,
    pub(crate) threshold: f64,
    pub(crate) yes: Child,
    pub(crate) no: Child,
}

/// A tree as an engine grew it.
#[derive(Default)]
pub(crate) struct Subtree {
    pub(crate) rows: usize,
    pub(crate) weights: Vec<f64>,
    pub(crate) question: Option<Question<Box<Subtree>>>,
}

/// Gini impurity times total weight.
pub(crate) fn impurity(weights: &[f64]) -> f64 {
    let total: f64 = weights.iter().sum();
    total - weights.iter().map(|weight| weight * weight).sum::<f64>() / total.max(f64::MIN_POSITIVE)
}

pub(super) fn gini(weights: &[f64]) -> f64 {
    impurity(weights) / weights.iter().sum::<f64>()
}

impl Subtree {
    pub(super) fn leaf(rows: usize, weights: Vec<f64>) -> Self {
        Self {
            rows,
            weights,
            question: None,
        }
    }

    /// Merges sibling leaves that agree, then prunes with `ccp_alpha` as scikit-learn defines it.
    pub(crate) fn finish(mut self, ccp_alpha: f64) -> DecisionTree {
        self.merge_agreeing();
        if ccp_alpha > 0.0 {
            self.prune(ccp_alpha * self.weights.iter().sum::<f64>());
            self.merge_agreeing();
        }
        self.into_tree()
    }

    /// Each leaf costs as much as `ccp_alpha` rows that are as impure as the root's. Leaves that
    /// agree stay, since their probabilities differ.
    pub(super) fn pruned(mut self, ccp_alpha: f64) -> DecisionTree {
        self.prune(ccp_alpha * gini(&self.weights));
        self.into_tree()
    }

    fn into_tree(self) -> DecisionTree {
        let mut nodes = Vec::new();
        self.flatten(&mut nodes);
        DecisionTree { nodes }
    }

    fn favours(&self, class: usize) -> bool {
        self.weights
            .iter()
            .all(|&weight| weight <= self.weights[class])
    }

    /// A tied leaf agrees with either of its classes, so no engine's way of breaking ties shows.
    fn merge_agreeing(&mut self) {
        let Some(Question { yes, no, .. }) = &mut self.question else {
            return;
        };
        yes.merge_agreeing();
        no.merge_agreeing();
        let leaves = yes.question.is_none() && no.question.is_none();
        if leaves && (0..self.weights.len()).any(|class| yes.favours(class) && no.favours(class)) {
            self.question = None;
        }
    }

    /// Cost-complexity pruning. Returns the cost of what is left.
    fn prune(&mut self, leaf_cost: f64) -> f64 {
        let as_leaf = impurity(&self.weights) + leaf_cost;
        let grown = self
            .question
            .as_mut()
            .map(|q| q.yes.prune(leaf_cost) + q.no.prune(leaf_cost));
        grown.filter(|&grown| grown < as_leaf).unwrap_or_else(|| {
            self.question = None;
            as_leaf
        })
    }

    fn flatten(self, nodes: &mut Vec<Node>) -> usize {
        let at = nodes.len();
        nodes.push(Node {
            rows: self.rows,
            weights: self.weights,
            shares: None,
            question: None,
        });
        nodes[at].question = self.question.map(|question| Question {
            feature: question.feature,
            threshold: question.threshold,
            yes: question.yes.flatten(nodes),
            no: question.no.flatten(nodes),
        });
        at
    }
}

impl DecisionTree {
    /// The depth of each node.
    pub(crate) fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.nodes.len()];
        for (at, node) in self.nodes.iter().enumerate() {
            if let Some(question) = &node.question {
                depths[question.yes] = depths[at] + 1;
                depths[question.no] = depths[at] + 1;
            }
        }
        depths
    }

    pub(super) fn leaf_of(&self, records: &Array2<f64>, row: usize) -> usize {
        let mut at = 0;
        while let Some(question) = &self.nodes[at].question {
            let yes = records[(row, question.feature)] <= question.threshold;
            at = if yes { question.yes } else { question.no };
        }
        at
    }

    pub(crate) fn leaves(&self) -> usize {
        self.nodes
            .iter()
            .filter(|node| node.question.is_none())
            .count()
    }
}

impl Learned for DecisionTree {
    fn score(&self, records: &Array2<f64>, scores: &mut Array2<f64>) -> Result<()> {
        for row in 0..records.nrows() {
            let leaf = &self.nodes[self.leaf_of(records, row)];
            for (class, probability) in leaf.probabilities().enumerate() {
                scores[(row, class)] = probability;
            }
        }
        Ok(())
    }

    fn is_consistent(&self, features: usize, classes: usize) -> bool {
        let is_valid = |(at, node): (usize, &Node)| {
            let later = at + 1..self.nodes.len();
            let has_children = |q: &Question<usize>| {
                q.feature < features && later.contains(&q.yes) && later.contains(&q.no)
            };
            let has_weight = |all: &Vec<f64>| all.len() == classes && all.iter().sum::<f64>() > 0.0;
            has_weight(&node.weights)
                && node.shares.iter().all(has_weight)
                && node.question.iter().all(has_children)
        };
        !self.nodes.is_empty() && self.nodes.iter().enumerate().all(is_valid)
    }
}
