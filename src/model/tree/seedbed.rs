//! What comes before a tree's first question: binning, and the order that settles ties.

use std::cmp::Ordering;

use super::TreeSpec;
use super::grower::{Grower, Node};
use super::nodes::Branch;
use crate::model::numerics::binning::{Binned, bin_features};
use crate::model::problem::Problem;

const DEFAULT_DEPTH: usize = 30;
const DEFAULT_BINS: usize = 256;
/// A node keeps its tallies when its rows times features are this many times their size.
const TALLY_SAVING: usize = 8;

/// The training rows in bins, from which any number of trees can grow.
pub(super) struct Seedbed<'a> {
    spec: &'a TreeSpec,
    problem: &'a Problem<'a>,
    features: Vec<Binned>,
    /// The features' names, or none.
    names: &'a [String],
    tally_saving: usize,
}

impl<'a> Seedbed<'a> {
    pub(super) fn new(spec: &'a TreeSpec, problem: &'a Problem, names: &'a [String]) -> Self {
        Self {
            spec,
            problem,
            features: bin_features(problem, spec.bins.unwrap_or(DEFAULT_BINS)),
            names,
            tally_saving: TALLY_SAVING,
        }
    }

    /// A tree on the rows for which `is_used` holds.
    pub(super) fn grow(&self, is_used: &dyn Fn(usize) -> bool) -> Branch {
        let depth = self.spec.depth.unwrap_or(DEFAULT_DEPTH);
        self.at_root(is_used, |grower, root| grower.grow(root, depth))
    }

    /// The features, from the one that wins every tie to the one that wins none.
    pub(super) fn precedence(&self) -> Vec<usize> {
        self.at_root(&|_| true, |grower, _| grower.precedence)
    }

    fn at_root<T>(
        &self,
        is_used: &dyn Fn(usize) -> bool,
        then: impl FnOnce(Grower, Node) -> T,
    ) -> T {
        let (problem, features) = (self.problem, &self.features[..]);
        let (mut rows, counts) = rows_by_class(problem, is_used);
        let tallies_size = problem.classes() * features.iter().map(Binned::width).sum::<usize>();
        let mut grower = Grower {
            least_tallied: self.tally_saving * tallies_size / features.len().max(1),
            features,
            precedence: Vec::new(),
            class_weights: &problem.class_weights,
            min_leaf: self.spec.min_leaf.unwrap_or(1),
            sizes_itself: self.spec.sizes_itself(),
        };
        let mut spare = vec![0; rows.len()];
        let tallies = (rows.len() >= grower.least_tallied).then(|| grower.tally(&rows, &counts));
        let root = Node {
            rows: &mut rows,
            spare: &mut spare,
            counts,
            tallies,
        };
        let purity = |feature| {
            grower
                .best_cut(&root, &[feature])
                .map_or(0.0, |cut| cut.purity)
        };
        let purities: Vec<f64> = (0..features.len()).map(purity).collect();
        grower.precedence = precedence(&purities, features, self.names);
        then(grower, root)
    }
}

/// A node's rows stay grouped by class, so that counting them never looks a label up.
fn rows_by_class(problem: &Problem, is_used: &dyn Fn(usize) -> bool) -> (Vec<u32>, Vec<usize>) {
    let mut groups = vec![Vec::new(); problem.classes()];
    for (row, &label) in (0..).zip(problem.labels) {
        if is_used(row as usize) {
            groups[label].push(row);
        }
    }
    (groups.concat(), groups.iter().map(Vec::len).collect())
}

/// Features that split the root better come first. Then their values decide, and between copies
/// their names: never their positions.
fn precedence(purities: &[f64], features: &[Binned], names: &[String]) -> Vec<usize> {
    let content = |at: usize| {
        let Binned {
            thresholds, bins, ..
        } = &features[at];
        (-purities[at], thresholds, bins, names.get(at))
    };
    let mut order: Vec<usize> = (0..features.len()).collect();
    order.sort_by(|&a, &b| {
        content(a)
            .partial_cmp(&content(b))
            .unwrap_or(Ordering::Equal)
    });
    order
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;
    use rand::Rng;

    use super::*;

    #[test]
    fn subtracted_tallies_grow_the_same_tree_as_counting_every_node() {
        let mut random = crate::prep::seeded(3);
        let levels = [1, 2, 7, 40, 5_000];
        let records = Array2::from_shape_fn((4_000, levels.len()), |(_, feature)| {
            f64::from(random.gen_range(0..levels[feature]))
        });
        let label = |row: ndarray::ArrayView1<f64>| (row[1] + row[2] / 3.0 + row[4] % 2.0) as usize;
        let labels: Vec<usize> = records.rows().into_iter().map(label).collect();
        let problem = Problem {
            records: &records,
            labels: &labels,
            class_weights: vec![0.5, 1.0, 1.5, 1.0, 2.0],
            seed: 0,
            shared_scaler: None,
        };
        for depth in [1, 4, 30] {
            let spec = TreeSpec {
                depth: Some(depth),
                ..TreeSpec::default()
            };
            let [always, sometimes, never] = [0, 1, 1_000_000].map(|saving| {
                let mut seedbed = Seedbed::new(&spec, &problem, &[]);
                seedbed.tally_saving = saving;
                serde_json::to_string(&seedbed.grow(&|_| true).finish(0.0)).unwrap()
            });
            assert!(always == never && sometimes == never, "depth {depth}");
        }
    }
}
