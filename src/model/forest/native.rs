//! Grows the trees in parallel, and measures the out-of-bag accuracy.
//!
//! Shapes: the binned data is features × rows, and the out-of-bag votes are rows × classes.

use std::sync::Mutex;

use rand::Rng;
use serde::{Deserialize, Serialize};

use super::bootstrap::{bootstrap, renumbered};
use super::trees::{FittedForest, ForestTree, probabilities};
use crate::base::parallel;
use crate::model::binning::{BinnedData, MAX_BINS};
use crate::model::cart::criterion::{Criterion, Stats};
use crate::model::cart::gini::{Gini, with_room_for};
use crate::model::cart::grower::Grower;
use crate::model::cart::randomised::RandomisedSplitter;
use crate::model::cart::squared_error::{SquaredError, ValueSum};
use crate::model::problem::{Fitted, Problem};
use crate::prep::{Variable, seeded};

const DEFAULT_TREES: usize = 100;
/// The out-of-bag accuracy is measured on about this many rows at most.
const MAX_CHECKED: usize = 100_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ForestSpec {
    pub(crate) trees: Option<usize>,
    pub(crate) extra: bool,
    pub(crate) min_leaf: Option<usize>,
    pub(crate) depth: Option<usize>,
    pub(crate) column_share: Option<f64>,
}

/// What all the trees of a forest grow from.
struct ForestContext<'a> {
    spec: &'a ForestSpec,
    problem: &'a Problem<'a>,
    data: BinnedData,
    groups: Option<Vec<u32>>,
}

pub(super) fn fit(
    spec: &ForestSpec,
    problem: &Problem,
    variables: &[Variable],
    groups: Option<&[u32]>,
) -> Fitted<FittedForest> {
    let (rows, classes) = (problem.rows(), problem.classes());
    let context = ForestContext {
        spec,
        problem,
        data: BinnedData::new(problem, variables, MAX_BINS),
        groups: groups.map(renumbered),
    };
    let bins = context.data.columns.concat();
    let mut random = seeded(problem.seed);
    let seeds = (0..spec.trees.unwrap_or(DEFAULT_TREES)).map(|_| random.r#gen());
    let votes = Mutex::new(vec![0; rows * classes]);
    // A row is checked if its hash is at most this, so the choice follows no pattern in the table.
    let checked = (f64::from(u32::MAX) * MAX_CHECKED as f64 / rows as f64) as u32;
    let grow = |seed: u64| {
        if problem.is_regression() {
            return context.grow_regressor(seed);
        }
        let (tree, gains, mut out_of_bag) = with_room_for!(classes, context.grow_classifier(seed));
        if rows > MAX_CHECKED {
            out_of_bag.retain(|row| row.wrapping_mul(0x9E37_79B1) <= checked);
        }
        let mut leaves = Vec::new();
        tree.apply(&bins, rows, &out_of_bag, &mut leaves);
        _ = (votes.lock()).map(|mut votes| tree.vote(&leaves, classes, &mut votes));
        (tree, gains)
    };

    let (trees, gains): (Vec<_>, Vec<_>) = parallel::map(seeds, grow).into_iter().unzip();
    let gain = |feature: usize| gains.iter().map(|gains| gains[feature]).sum();
    let mut fitted = Fitted::exactly(FittedForest {
        gains: (0..context.data.mappers.len()).map(gain).collect(),
        mappers: context.data.mappers,
        trees,
        scale: problem.target_scale(),
    });
    if !problem.is_regression() {
        fitted.report.out_of_bag = accuracy(&votes.into_inner().unwrap_or_default(), problem);
    }
    fitted
}

impl ForestContext<'_> {
    fn grow_classifier<const N: usize>(&self, seed: u64) -> (ForestTree, Vec<f64>, Vec<u32>) {
        let problem = self.problem;
        let gini = Gini::<f32, N>::new(&problem.class_weights, false);
        let labels = problem.labels.iter().map(|&label| label as u8);
        self.grow(seed, gini, labels, |tree, counts| {
            tree.add_leaf(&gini.weights(counts)[..problem.classes()])
        })
    }

    fn grow_regressor(&self, seed: u64) -> (ForestTree, Vec<f64>) {
        let values = self.problem.values.iter().map(|&value| value as f32);
        let add_leaf = |tree: &mut ForestTree, own: &ValueSum| {
            tree.add_value((own.sum / f64::from(own.rows())) as f32)
        };
        let (tree, gains, _) = self.grow(seed, SquaredError, values, add_leaf);
        (tree, gains)
    }

    /// Returns a tree, the gain of each feature, and the out-of-bag rows.
    fn grow<S: Stats<Target: Default>>(
        &self,
        seed: u64,
        criterion: impl Criterion<Stats = S>,
        targets: impl ExactSizeIterator<Item = S::Target>,
        add_leaf: impl Fn(&mut ForestTree, &S) + Sync,
    ) -> (ForestTree, Vec<f64>, Vec<u32>) {
        let (spec, problem, mut random) = (self.spec, self.problem, seeded(seed));
        let (rows, features) = (problem.rows(), self.data.mappers.len());
        let (mut samples, out_of_bag) = bootstrap(targets, self.groups.as_deref(), &mut random);
        let min_leaf = spec.min_leaf.unwrap_or((rows / 5_000).clamp(1, 5));
        let grower = Grower {
            data: &self.data,
            criterion,
            max_depth: spec.depth.unwrap_or(usize::MAX),
            min_leaf: min_leaf.min(rows) as i32,
        };
        let tried = match spec.column_share {
            Some(share) => share * features as f64,
            None if problem.is_regression() => {
                (features as f64 / 3.0).max((features as f64).sqrt()).ceil()
            }
            None => (features as f64).sqrt(),
        };
        let max_features = (tried.round() as usize).max(1);
        let mut splitter = RandomisedSplitter::new(&grower, max_features, spec.extra, random);
        let (mut tree, mut gains) = (ForestTree::default(), vec![0.0; features]);
        let root = grower.root(&mut samples);
        grower.grow(root, &mut splitter, &mut |counts, split| match split {
            Some(split) => {
                gains[split.feature] += (split.score - criterion.score(counts)).max(0.0);
                tree.add_split(split.feature, split.right_bins);
            }
            None => add_leaf(&mut tree, counts),
        });
        tree.shrink_to_fit();
        (tree, gains, out_of_bag)
    }
}

/// Over the rows that are out of bag for some tree.
fn accuracy(votes: &[u32], problem: &Problem) -> Option<f64> {
    let (mut right, mut answered) = (0, 0);
    for (votes, &label) in votes.chunks_exact(problem.classes()).zip(problem.labels) {
        if votes[0] > 0 {
            let first_best =
                |best: (usize, f64), next: (usize, f64)| if next.1 > best.1 { next } else { best };
            let (class, _) = probabilities(votes).enumerate().fold((0, 0.0), first_best);
            right += usize::from(class == label);
            answered += 1;
        }
    }
    (answered > 0).then(|| right as f64 / f64::from(answered))
}
