//! Grows a decision tree by CART, with the order of the features that settles ties.
//!
//! Shapes: the binned data is features × rows. Every feature is binned as a number, except
//! the one-hot columns of a large table.

use std::cmp::Ordering;

use super::TreeSpec;
use super::nodes::{Subtree, TreeSplit};
use crate::base::SortShort;
use crate::model::binning::{BinMapper, BinnedData, MAX_BINS};
use crate::model::cart::criterion::{Criterion, Sample, SampleOf, Stats};
use crate::model::cart::exhaustive::ExhaustiveSplitter;
use crate::model::cart::gini::{Gini, with_room_for};
use crate::model::cart::grower::Grower;
use crate::model::cart::squared_error::SquaredError;
use crate::model::problem::Problem;
use crate::prep::Variable;

const DEFAULT_DEPTH: usize = 30;
const DEFAULT_BINS: usize = 256;
/// With more one-hot values than this, a column of categories takes one byte for each row.
const MAX_ONE_HOT_CELLS: usize = 8_000_000;

/// What any number of trees can grow from.
pub(super) struct TreeContext<'a> {
    spec: &'a TreeSpec,
    problem: &'a Problem<'a>,
    data: BinnedData,
    /// The features' names, or none.
    names: &'a [String],
}

impl<'a> TreeContext<'a> {
    /// The features that none of the `known` variables gathers are binned one by one.
    pub(super) fn new(
        spec: &'a TreeSpec,
        problem: &'a Problem,
        known: &[Variable],
        names: &'a [String],
    ) -> Self {
        let mut variables = Vec::from_iter((0..problem.features()).map(Variable::plain));
        if problem.rows() * problem.records.one_hot_features() > MAX_ONE_HOT_CELLS {
            for variable in known.iter().rev() {
                if let Variable::Category { features } = variable
                    && features.len() <= MAX_BINS
                {
                    variables.splice(features.clone(), [variable.clone()]);
                }
            }
        }
        Self {
            spec,
            problem,
            data: BinnedData::new(problem, &variables, spec.bins.unwrap_or(DEFAULT_BINS)),
            names,
        }
    }

    /// A tree on the rows for which `is_used` holds.
    pub(super) fn grow(&self, is_used: &dyn Fn(usize) -> bool) -> Subtree {
        let depth = self.spec.depth.unwrap_or(DEFAULT_DEPTH);
        self.grow_to(depth, is_used).0
    }

    /// The features, from the one that wins every tie to the one that wins none.
    pub(super) fn precedence(&self) -> Vec<usize> {
        self.grow_to(0, &|_| true).1
    }

    /// Returns the tree, and the precedence of the features.
    fn grow_to(&self, max_depth: usize, is_used: &dyn Fn(usize) -> bool) -> (Subtree, Vec<usize>) {
        if !self.problem.is_regression() {
            return with_room_for!(self.problem.classes(), self.by_gini(max_depth, is_used));
        }
        let rows = (0..)
            .zip(&self.problem.values)
            .filter(|(row, _)| is_used(*row as usize));
        let sample = |(row, &value): (u32, &f64)| Sample {
            row,
            target: value as f32,
            count: 1,
        };
        self.grow_by(
            SquaredError,
            rows.map(sample).collect(),
            max_depth,
            &|own| vec![own.sum],
        )
    }

    fn by_gini<const N: usize>(
        &self,
        max_depth: usize,
        is_used: &dyn Fn(usize) -> bool,
    ) -> (Subtree, Vec<usize>) {
        let problem = self.problem;
        // Spark compares splits in double precision.
        let gini = Gini::<f64, N>::new(&problem.class_weights, self.spec.sizes_itself());
        let weights = |counts: &_| gini.weights(counts)[..problem.classes()].to_vec();
        self.grow_by(
            gini,
            samples_by_class(problem, is_used),
            max_depth,
            &weights,
        )
    }

    fn grow_by<S: Stats>(
        &self,
        criterion: impl Criterion<Stats = S>,
        mut samples: Vec<SampleOf<S>>,
        max_depth: usize,
        weights: &(dyn Fn(&S) -> Vec<f64> + Sync),
    ) -> (Subtree, Vec<usize>) {
        let (problem, sizes_itself) = (self.problem, self.spec.sizes_itself());
        let grower = Grower {
            data: &self.data,
            criterion,
            max_depth,
            min_leaf: self.spec.min_leaf.unwrap_or(1).min(problem.rows()) as i32,
        };
        // A rule like XOR gains nothing at its first split. Pruning removes the useless splits.
        let mut splitter = ExhaustiveSplitter::new(&grower, !sizes_itself);
        let mut root = grower.root(&mut samples);
        let precedence = splitter.start(&mut root, |scores| self.order(scores));
        let mut nodes = Vec::new();
        grower.grow(root, &mut splitter, &mut |counts, split| {
            let leaf = Subtree::leaf(counts.rows() as usize, weights(counts));
            nodes.push((
                leaf,
                split.map(|split| (split.feature, split.right_bins.low)),
            ));
        });
        (self.link(&mut nodes.into_iter()), precedence)
    }

    /// `nodes` is in the grower's order. A split is a feature, and its first bin that goes right.
    fn link(&self, nodes: &mut impl Iterator<Item = (Subtree, Option<(usize, u8)>)>) -> Subtree {
        let (mut node, split) = nodes.next().unwrap_or_default();
        let question = |(at, bin): (usize, u8)| match &self.data.mappers[at] {
            BinMapper::Number {
                feature,
                thresholds,
                ..
            } => (*feature, thresholds[usize::from(bin) - 1]),
            // Every training row has a category, so the bin is never 0.
            BinMapper::Category { features } => (features.start + usize::from(bin) - 1, 0.5),
        };
        node.split = split.map(question).map(|(feature, threshold)| TreeSplit {
            feature,
            threshold,
            left: Box::new(self.link(nodes)),
            right: Box::new(self.link(nodes)),
        });
        node
    }

    /// Features that split the root better come first. Then their values decide, and between copies
    /// their names. Their positions never do.
    fn order(&self, scores: &[f64]) -> Vec<usize> {
        let BinnedData { mappers, columns } = &self.data;
        let key = |at: usize| {
            let values = (mappers[at].thresholds(), &columns[at]);
            (
                -scores[at],
                values,
                self.names.get(mappers[at].first_feature()),
            )
        };
        let mut order = Vec::from_iter(0..scores.len());
        order.sort_short_by(|&a, &b| key(a).partial_cmp(&key(b)).unwrap_or(Ordering::Equal));
        order
    }
}

/// Large nodes are counted faster when equal targets are together.
fn samples_by_class(problem: &Problem, is_used: &dyn Fn(usize) -> bool) -> Vec<Sample<u8>> {
    let mut classes = vec![Vec::new(); problem.classes()];
    for (row, &label) in (0..).zip(problem.labels) {
        if is_used(row as usize) {
            let (target, count) = (label as u8, 1);
            classes[label].push(Sample { row, target, count });
        }
    }
    classes.concat()
}
