//! Chooses a tree's size by cross-validation on its training rows.
//!
//! Two things are chosen together. `ccp_alpha` sets the cost-complexity pruning. `shrinkage` sets
//! the hierarchical shrinkage (Agarwal and others, 2022), which moves a small node's probabilities
//! towards its ancestors'. With pruning alone, a tree has too few distinct scores to rank rows well.
//!
//! Shapes: a fold's losses are alphas × shrinkages. Probabilities and weights are nodes × classes.

use super::folds::folds;
use super::nodes::{DecisionTree, Node, Subtree, impurity, mean_impurity};
use crate::base::interrupt::checkpoint;
use crate::base::{Result, parallel};
use crate::model::problem::Problem;
use crate::prep::Resampler;

/// The cost of a leaf, in rows as impure as the root's.
const CCP_ALPHAS: [f64; 11] = [0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 16.0, 32.0, 128.0, 1024.0];
/// A split of about this many rows moves the probabilities half as far as its counts say.
const SHRINKAGES: [f64; 8] = [0.0, 2.0, 5.0, 12.0, 32.0, 80.0, 200.0, 500.0];
/// The smallest tree wins among those whose loss is within this fraction of the least.
const TOLERANCE: f64 = 0.002;
/// Bounds the loss of a row whose class was ruled out.
const MIN_PROBABILITY: f64 = 1e-4;

/// Log loss or squared error on validation rows, for each alpha and shrinkage.
type Losses = [[f64; SHRINKAGES.len()]; CCP_ALPHAS.len()];

/// `grow` makes a deep tree from the rows that it is told to use.
pub(super) fn fit(
    problem: &Problem,
    resampler: &Resampler,
    grow: impl Fn(&(dyn Fn(usize) -> bool + Sync)) -> Result<Subtree> + Sync,
) -> Result<DecisionTree> {
    let fold_losses = || {
        let (folds, needed) = folds(problem, resampler);
        let validate = |fold: usize| {
            let tree = grow(&|row| folds.trains(fold, row))?.pruned(CCP_ALPHAS[0]);
            Ok(losses(&tree, problem, |row| folds.validates(fold, row)))
        };
        parallel::try_map(0..needed, validate)
    };
    let (whole, fold_losses) = parallel::join(|| grow(&|_| true), fold_losses);
    let (ccp_alpha, shrinkage) = choose(&fold_losses?);
    let mut tree = whole?.pruned(ccp_alpha);
    if shrinkage > 0.0 {
        let all = shrunk(&tree, shrinkage);
        for (node, probabilities) in tree.nodes.iter_mut().zip(all.chunks(problem.outputs())) {
            node.shrunk = Some(probabilities.to_vec());
        }
    }
    Ok(tree)
}

/// With no folds, it is the largest tree and its plain counts.
fn choose(fold_losses: &[Losses]) -> (f64, f64) {
    let best_at = |alpha: usize| {
        let total = |at: usize| fold_losses.iter().map(|one| one[alpha][at]).sum::<f64>();
        let tried = (0..SHRINKAGES.len()).map(total).zip(SHRINKAGES);
        tried.fold((f64::MAX, 0.0), |a, b| if b.0 < a.0 { b } else { a })
    };
    let best: [(f64, f64); CCP_ALPHAS.len()] = std::array::from_fn(best_at);
    let least = best.iter().map(|one| one.0).fold(f64::MAX, f64::min);
    let largest = (best.iter()).rposition(|one| one.0 <= least * (1.0 + TOLERANCE));
    let ccp_alpha = largest.filter(|_| !fold_losses.is_empty()).unwrap_or(0);
    (CCP_ALPHAS[ccp_alpha], best[ccp_alpha].1)
}

fn losses(tree: &DecisionTree, problem: &Problem, validates: impl Fn(usize) -> bool) -> Losses {
    // For a numeric target, a node has the sums of the powers 0, 1 and 2 of its values.
    let classes = if problem.is_regression() {
        3
    } else {
        problem.classes()
    };
    let mut weights = vec![0.0; tree.nodes.len() * classes];
    let features = problem.records.features();
    for row in (0..problem.rows()).filter(|&row| validates(row)) {
        let own = &mut weights[tree.leaf_of(&features, row) * classes..][..classes];
        match problem.labels.get(row) {
            Some(&label) => own[label] += problem.class_weights[label],
            None => (own.iter_mut().zip(0..))
                .for_each(|(sum, power)| *sum += problem.values[row].powi(power)),
        }
    }
    for (at, node) in tree.nodes.iter().enumerate().rev() {
        let Some(split) = &node.split else {
            continue;
        };
        for class in 0..classes {
            weights[at * classes + class] =
                weights[split.left * classes + class] + weights[split.right * classes + class];
        }
    }
    let leaves = CCP_ALPHAS.map(|ccp_alpha| leaves_at(tree, ccp_alpha));
    let mut losses = Losses::default();
    for (column, &shrinkage) in SHRINKAGES.iter().enumerate() {
        checkpoint();
        let probabilities = shrunk(tree, shrinkage);
        let cell = |at: usize| -weights[at] * probabilities[at].max(MIN_PROBABILITY).ln();
        let as_leaf = |node: usize| match (problem.is_regression(), &weights[node * classes..]) {
            (true, &[rows, sum, squares, ..]) => {
                squares + probabilities[node] * (rows * probabilities[node] - 2.0 * sum)
            }
            _ => (node * classes..(node + 1) * classes).map(cell).sum(),
        };
        let as_leaves: Vec<f64> = (0..tree.nodes.len()).map(as_leaf).collect();
        for (losses, leaves) in losses.iter_mut().zip(&leaves) {
            losses[column] = leaves.iter().map(|&leaf| as_leaves[leaf]).sum();
        }
    }
    losses
}

/// The nodes that [`Subtree::pruned`] would leave as leaves.
fn leaves_at(tree: &DecisionTree, ccp_alpha: f64) -> Vec<usize> {
    let leaf_cost = ccp_alpha * mean_impurity(tree.nodes[0].rows, &tree.nodes[0].weights);
    let mut costs = vec![0.0; tree.nodes.len()];
    let mut kept = vec![None; tree.nodes.len()];
    for (at, node) in tree.nodes.iter().enumerate().rev() {
        let as_leaf = impurity(node.rows, &node.weights) + leaf_cost;
        kept[at] =
            (node.split.as_ref()).filter(|split| costs[split.left] + costs[split.right] < as_leaf);
        costs[at] = kept[at].map_or(as_leaf, |split| costs[split.left] + costs[split.right]);
    }
    let (mut leaves, mut pending) = (Vec::new(), vec![0]);
    while let Some(at) = pending.pop() {
        match kept[at] {
            Some(split) => pending.extend([split.left, split.right]),
            None => leaves.push(at),
        }
    }
    leaves
}

/// Each node's probabilities after hierarchical shrinkage. The factor falls along every path. So
/// they are a weighted mean of the ancestors' proportions, and stay from 0 to 1.
fn shrunk(tree: &DecisionTree, shrinkage: f64) -> Vec<f64> {
    let classes = tree.nodes[0].weights.len();
    let proportions = Vec::from_iter(tree.nodes.iter().flat_map(Node::scores));
    let (low, high) = if classes > 1 {
        (0.0, 1.0)
    } else {
        (f64::MIN, f64::MAX)
    };
    let mut probabilities = proportions.clone();
    for (at, node) in tree.nodes.iter().enumerate() {
        for child in node
            .split
            .iter()
            .flat_map(|split| [split.left, split.right])
        {
            let rows = (node.rows as f64 * tree.nodes[child].rows as f64).sqrt();
            let factor = rows / (rows + shrinkage);
            for class in 0..classes {
                let (from, to) = (at * classes + class, child * classes + class);
                let step = factor * (proportions[to] - proportions[from]);
                probabilities[to] = (probabilities[from] + step).clamp(low, high);
            }
        }
    }
    probabilities
}
