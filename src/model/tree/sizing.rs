//! Chooses a tree's size by cross-validation on its training rows.
//!
//! Two things are chosen together: the price of a leaf, which prunes, and how far small nodes'
//! probabilities are drawn towards their ancestors'. With pruning alone, a tree small enough to be
//! right has too few distinct scores to rank rows well.

use rayon::prelude::*;

use super::held_out;
use super::nodes::{Branch, DecisionTree, gini, impurity};
use crate::base::Result;
use crate::base::interrupt::checkpoint;
use crate::model::problem::Problem;
use crate::prep::Resampler;

/// Of a leaf, in rows as impure as the root's.
const PRICES: [f64; 11] = [0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 16.0, 32.0, 128.0, 1024.0];
/// A question asked of about this many rows moves the probabilities half as far as its counts say.
const DOUBTS: [f64; 8] = [0.0, 2.0, 5.0, 12.0, 32.0, 80.0, 200.0, 500.0];
/// The smallest tree wins among those whose loss is within this share of the least.
const AS_GOOD: f64 = 0.002;
/// Bounds the loss of a row whose class was ruled out.
const LEAST_PROBABILITY: f64 = 1e-4;

/// Log loss on held-out rows, for each price and doubt.
type Losses = [[f64; DOUBTS.len()]; PRICES.len()];

/// `grow` makes a deep tree from the rows that it is told to use.
pub(super) fn fit(
    problem: &Problem,
    resampler: &Resampler,
    grow: impl Fn(&(dyn Fn(usize) -> bool + Sync)) -> Result<Branch> + Sync,
) -> Result<DecisionTree> {
    let trials = || {
        let (folds, needed) = held_out::folds(problem, resampler);
        let trial = |fold: usize| {
            let tree = grow(&|row| folds.trains(fold, row))?.pruned(PRICES[0]);
            Ok(losses(&tree, problem, |row| folds.validates(fold, row)))
        };
        (0..needed)
            .into_par_iter()
            .map(trial)
            .collect::<Result<Vec<_>>>()
    };
    let (whole, trials) = rayon::join(|| grow(&|_| true), trials);
    let (price, doubt) = choose(&trials?);
    let mut tree = whole?.pruned(price);
    if doubt > 0.0 {
        let all = drawn_in(&tree, doubt);
        for (node, shares) in tree.nodes.iter_mut().zip(all.chunks(problem.classes())) {
            node.shares = Some(shares.to_vec());
        }
    }
    Ok(tree)
}

/// With no trials, it is the largest tree and its plain counts.
fn choose(trials: &[Losses]) -> (f64, f64) {
    let best_at = |price: usize| {
        let total = |doubt: usize| trials.iter().map(|one| one[price][doubt]).sum::<f64>();
        let tried = (0..DOUBTS.len()).map(|doubt| (total(doubt), DOUBTS[doubt]));
        tried.fold((f64::MAX, 0.0), |a, b| if b.0 < a.0 { b } else { a })
    };
    let best: [(f64, f64); PRICES.len()] = std::array::from_fn(best_at);
    let least = best.iter().map(|one| one.0).fold(f64::MAX, f64::min);
    let dearest = (best.iter()).rposition(|one| one.0 <= least * (1.0 + AS_GOOD));
    let price = dearest.filter(|_| !trials.is_empty()).unwrap_or(0);
    (PRICES[price], best[price].1)
}

fn losses(tree: &DecisionTree, problem: &Problem, validates: impl Fn(usize) -> bool) -> Losses {
    let classes = problem.classes();
    let mut arrived = vec![0.0; tree.nodes.len() * classes];
    for row in (0..problem.rows()).filter(|&row| validates(row)) {
        let label = problem.labels[row];
        arrived[tree.leaf_of(problem.records, row) * classes + label] +=
            problem.class_weights[label];
    }
    for (at, node) in tree.nodes.iter().enumerate().rev() {
        let Some(question) = &node.question else {
            continue;
        };
        for class in 0..classes {
            arrived[at * classes + class] =
                arrived[question.yes * classes + class] + arrived[question.no * classes + class];
        }
    }
    let leaves = PRICES.map(|price| leaves_at(tree, price));
    let mut losses = Losses::default();
    for (column, &doubt) in DOUBTS.iter().enumerate() {
        checkpoint();
        let shares = drawn_in(tree, doubt);
        let cell = |at: usize| -arrived[at] * shares[at].max(LEAST_PROBABILITY).ln();
        let as_leaf = |node: usize| (node * classes..(node + 1) * classes).map(cell).sum();
        let as_leaves: Vec<f64> = (0..tree.nodes.len()).map(as_leaf).collect();
        for (losses, leaves) in losses.iter_mut().zip(&leaves) {
            losses[column] = leaves.iter().map(|&leaf| as_leaves[leaf]).sum();
        }
    }
    losses
}

/// The nodes that [`Branch::pruned`] would leave as leaves.
fn leaves_at(tree: &DecisionTree, price: f64) -> Vec<usize> {
    let leaf_cost = price * gini(&tree.nodes[0].weights);
    let mut costs = vec![0.0; tree.nodes.len()];
    let mut kept = vec![None; tree.nodes.len()];
    for (at, node) in tree.nodes.iter().enumerate().rev() {
        let as_leaf = impurity(&node.weights) + leaf_cost;
        kept[at] = (node.question.as_ref()).filter(|q| costs[q.yes] + costs[q.no] < as_leaf);
        costs[at] = kept[at].map_or(as_leaf, |q| costs[q.yes] + costs[q.no]);
    }
    let (mut leaves, mut pending) = (Vec::new(), vec![0]);
    while let Some(at) = pending.pop() {
        match kept[at] {
            Some(question) => pending.extend([question.yes, question.no]),
            None => leaves.push(at),
        }
    }
    leaves
}

/// Each node's probabilities, node after node: hierarchical shrinkage. Trust falls along every path,
/// so they are a weighted mean of the ancestors' shares, and stay from 0 to 1.
fn drawn_in(tree: &DecisionTree, doubt: f64) -> Vec<f64> {
    let classes = tree.nodes[0].weights.len();
    let mut counted = Vec::with_capacity(tree.nodes.len() * classes);
    for node in &tree.nodes {
        let total: f64 = node.weights.iter().sum();
        counted.extend(node.weights.iter().map(|weight| weight / total));
    }
    let mut shares = counted.clone();
    for (at, node) in tree.nodes.iter().enumerate() {
        for child in node.question.iter().flat_map(|q| [q.yes, q.no]) {
            let rows = (node.rows as f64 * tree.nodes[child].rows as f64).sqrt();
            let trust = rows / (rows + doubt);
            for class in 0..classes {
                let (from, to) = (at * classes + class, child * classes + class);
                let step = trust * (counted[to] - counted[from]);
                shares[to] = (shares[from] + step).clamp(0.0, 1.0);
            }
        }
    }
    shares
}
