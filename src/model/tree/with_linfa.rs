//! linfa-trees finds the splits. The leaves are counted here, since it gives no probabilities and
//! breaks their ties at random.
//!
//! Shapes: linfa gets rows × features, with the features in order of precedence.

use linfa::Dataset;
use linfa::traits::Fit;
use linfa_trees::{DecisionTree, TreeNode};
use ndarray::{Array1, Array2, ShapeBuilder};

use super::TreeSpec;
use super::nodes::{Subtree, TreeSplit, impurity};
use crate::base::Result;
use crate::model::contract::refuse_if;
use crate::model::engine::Engine;
use crate::model::messages::engine_lacks_regressor;
use crate::model::problem::Problem;

/// linfa-trees reads every row at every node, so a deep tree would take minutes.
const DEFAULT_DEPTH: usize = 8;

pub(super) struct Grower<'a> {
    problem: &'a Problem<'a>,
    /// The features in the order that linfa sees them. It gives a tie to the first.
    precedence: Vec<usize>,
    min_leaf: usize,
    depth: usize,
}

impl<'a> Grower<'a> {
    pub(super) fn new(
        spec: &TreeSpec,
        problem: &'a Problem,
        precedence: Vec<usize>,
    ) -> Result<Self> {
        if problem.is_regression() {
            return Err(engine_lacks_regressor(Engine::Linfa));
        }
        refuse_if(spec.bins.is_some(), "bins")?;
        // It limits a leaf's weight, not its rows.
        refuse_if(
            spec.min_leaf.is_some_and(|rows| rows > 1) && problem.is_weighted(),
            "min_leaf + class_weight",
        )?;
        Ok(Self {
            problem,
            precedence,
            min_leaf: spec.min_leaf.unwrap_or(1),
            depth: spec.depth.unwrap_or(DEFAULT_DEPTH),
        })
    }

    /// A tree on the rows for which `is_used` holds.
    pub(super) fn grow(&self, is_used: &dyn Fn(usize) -> bool) -> Result<Subtree> {
        let rows: Vec<usize> = (0..self.problem.rows())
            .filter(|&row| is_used(row))
            .collect();
        if self.problem.classes() > 2 {
            return self.grow_by_stumps(&rows, self.depth);
        }
        let tree = self.against_rest(self.records_of(&rows), &rows, 1, self.depth)?;
        Ok(self.read(tree.root_node(), &rows))
    }

    fn records_of(&self, rows: &[usize]) -> Array2<f64> {
        Array2::from_shape_fn((rows.len(), self.precedence.len()).f(), |(row, place)| {
            self.problem.records[(rows[row], self.precedence[place])]
        })
    }

    /// `records` holds just `rows`.
    fn against_rest(
        &self,
        records: Array2<f64>,
        rows: &[usize],
        class: usize,
        depth: usize,
    ) -> Result<DecisionTree<f64, bool>> {
        let labels = rows.iter().map(|&row| self.problem.labels[row]);
        let mut dataset = Dataset::new(
            records,
            labels
                .clone()
                .map(|label| label == class)
                .collect::<Array1<bool>>(),
        );
        let mut least_weight = self.min_leaf as f32;
        if self.problem.is_weighted() {
            let lightest = self
                .problem
                .class_weights
                .iter()
                .copied()
                .fold(f64::MAX, f64::min);
            // Sixteenths add up without rounding, in linfa's single precision, on tables of this size.
            let weight = |label: usize| {
                ((16.0 * self.problem.class_weights[label] / lightest).round() / 16.0) as f32
            };
            dataset = dataset.with_weights(labels.map(weight).collect());
            least_weight = 0.5;
        }
        Ok(DecisionTree::params()
            .max_depth(Some(depth))
            .min_weight_leaf(least_weight)
            .fit(&dataset)?)
    }

    fn leaf(&self, rows: &[usize]) -> Subtree {
        let mut counts = vec![0.0; self.problem.classes()];
        for &row in rows {
            counts[self.problem.labels[row]] += 1.0;
        }
        let weights = counts
            .iter()
            .zip(&self.problem.class_weights)
            .map(|(count, weight)| count * weight);
        Subtree::leaf(rows.len(), weights.collect())
    }

    fn sides(&self, rows: &[usize], feature: usize, threshold: f64) -> (Vec<usize>, Vec<usize>) {
        rows.iter()
            .partition(|&&row| self.problem.records[(row, feature)] <= threshold)
    }

    fn read(&self, node: &TreeNode<f64, bool>, rows: &[usize]) -> Subtree {
        let mut subtree = self.leaf(rows);
        if let (false, [Some(left), Some(right)]) = (node.is_leaf(), &node.children()[..]) {
            let (place, threshold, _) = node.split();
            let feature = self.precedence[place];
            let (left_rows, right_rows) = self.sides(rows, feature, threshold);
            let (left, right) = (
                Box::new(self.read(left, &left_rows)),
                Box::new(self.read(right, &right_rows)),
            );
            subtree.split = Some(TreeSplit {
                feature,
                threshold,
                left,
                right,
            });
        }
        subtree
    }

    /// With three classes or more linfa sums impurity in hash order, and so grows another tree on
    /// each run. Instead it proposes a split for each class against the rest, and the purest wins.
    fn grow_by_stumps(&self, rows: &[usize], depth_left: usize) -> Result<Subtree> {
        let mut subtree = self.leaf(rows);
        let mut least = impurity(subtree.rows, &subtree.weights) * (1.0 - 1e-12);
        let classes = subtree.weights.iter().filter(|&&weight| weight > 0.0);
        if depth_left == 0 || classes.count() < 2 {
            return Ok(subtree);
        }
        let records = self.records_of(rows);
        let mut best = None;
        for class in (0..self.problem.classes()).filter(|&class| subtree.weights[class] > 0.0) {
            // A stump whose leaves agree is merged, but keeps its split.
            let (place, threshold, gain) = self
                .against_rest(records.clone(), rows, class, 1)?
                .root_node()
                .split();
            let feature = self.precedence[place];
            let (left, right) = self.sides(rows, feature, threshold);
            let remaining = impurity(left.len(), &self.leaf(&left).weights)
                + impurity(right.len(), &self.leaf(&right).weights);
            if gain > 0.0 && remaining < least {
                least = remaining;
                best = Some((feature, threshold, left, right));
            }
        }
        if let Some((feature, threshold, left, right)) = best {
            let (left, right) = (
                self.grow_by_stumps(&left, depth_left - 1)?,
                self.grow_by_stumps(&right, depth_left - 1)?,
            );
            subtree.split = Some(TreeSplit {
                feature,
                threshold,
                left: Box::new(left),
                right: Box::new(right),
            });
        }
        Ok(subtree)
    }
}
