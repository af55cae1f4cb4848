//! A fitted decision tree, and the tidying that every engine's trees get.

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
    /// Its probabilities, where they are not the classes' shares of that weight.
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

/// Is `feature` at most `threshold`?
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Question<Child> {
    pub(crate) feature: usize,
    pub(crate) threshold: f64,
    pub(crate) yes: Child,
    pub(crate) no: Child,
}

/// A tree as an engine grew it.
pub(crate) struct Branch {
    pub(crate) rows: usize,
    pub(crate) weights: Vec<f64>,
    pub(crate) question: Option<Question<Box<Branch>>>,
}

/// Gini impurity times total weight.
pub(crate) fn impurity(weights: &[f64]) -> f64 {
    let total: f64 = weights.iter().sum();
    total - weights.iter().map(|weight| weight * weight).sum::<f64>() / total.max(f64::MIN_POSITIVE)
}

pub(super) fn gini(weights: &[f64]) -> f64 {
    impurity(weights) / weights.iter().sum::<f64>()
}

impl Branch {
    /// Merges sibling leaves that agree, then prunes at `cost` for each leaf.
    pub(crate) fn finish(mut self, cost: f64) -> DecisionTree {
        self.merge_agreeing();
        if cost > 0.0 {
            self.prune(cost * self.weights.iter().sum::<f64>());
            self.merge_agreeing();
        }
        self.into_tree()
    }

    /// Prunes at `price` times the root's Gini impurity for each leaf. Leaves that agree stay, since
    /// their probabilities differ.
    pub(super) fn pruned(mut self, price: f64) -> DecisionTree {
        self.prune(price * gini(&self.weights));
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
        let sound = |(at, node): (usize, &Node)| {
            let later = at + 1..self.nodes.len();
            let leads_on = |q: &Question<usize>| {
                q.feature < features && later.contains(&q.yes) && later.contains(&q.no)
            };
            let weighs = |all: &Vec<f64>| all.len() == classes && all.iter().sum::<f64>() > 0.0;
            weighs(&node.weights)
                && node.shares.iter().all(weighs)
                && node.question.iter().all(leads_on)
        };
        !self.nodes.is_empty() && self.nodes.iter().enumerate().all(sound)
    }
}
