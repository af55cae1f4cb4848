//! Grows a decision tree on binned features.

use rayon::prelude::*;

use super::TreeSpec;
use super::cut::{Cut, Scan, purer};
use super::histogram::{Group, Histogram, Tally, groups};
use super::nodes::{Branch, DecisionTree, Question};
use crate::base::interrupt::checkpoint;
use crate::model::numerics::binning::{Binned, bin_features};
use crate::model::problem::Problem;

const DEFAULT_DEPTH: usize = 30;
const DEFAULT_BINS: usize = 256;
/// Nodes with fewer rows times features stay on one thread.
const PARALLEL_WORK: usize = 20_000;
/// A node keeps its tallies when its rows times features are this many times their size.
const TALLY_SAVING: usize = 8;

pub(super) fn fit(spec: &TreeSpec, problem: &Problem) -> DecisionTree {
    grow(spec, problem, TALLY_SAVING).finish(spec.pruning())
}

fn grow(spec: &TreeSpec, problem: &Problem, tally_saving: usize) -> Branch {
    let (features, (mut rows, counts)) = rayon::join(
        || bin_features(problem, spec.bins.unwrap_or(DEFAULT_BINS)),
        || rows_by_class(problem),
    );
    let tallies_size = problem.classes() * features.iter().map(Binned::width).sum::<usize>();
    let grower = Grower {
        least_tallied: tally_saving * tallies_size / features.len().max(1),
        features,
        class_weights: &problem.class_weights,
        min_leaf: spec.min_leaf.unwrap_or(1),
    };
    let mut spare = vec![0; rows.len()];
    let tallies = (rows.len() >= grower.least_tallied).then(|| grower.tally(&rows, &counts));
    let root = Node {
        rows: &mut rows,
        spare: &mut spare,
        counts,
        tallies,
    };
    grower.grow(root, spec.depth.unwrap_or(DEFAULT_DEPTH))
}

/// A node's rows stay grouped by class, so that counting them never looks a label up.
fn rows_by_class(problem: &Problem) -> (Vec<u32>, Vec<usize>) {
    let mut groups = vec![Vec::new(); problem.classes()];
    for (row, &label) in (0..).zip(problem.labels) {
        groups[label].push(row);
    }
    (groups.concat(), groups.iter().map(Vec::len).collect())
}

struct Grower<'a> {
    features: Vec<Binned>,
    class_weights: &'a [f64],
    min_leaf: usize,
    /// The fewest rows for which a node keeps its tallies.
    least_tallied: usize,
}

struct Node<'a> {
    rows: &'a mut [u32],
    /// As long as `rows`. The two swap roles at each level.
    spare: &'a mut [u32],
    /// The rows of each class.
    counts: Vec<usize>,
    /// One for each feature.
    tallies: Option<Vec<Tally>>,
}

impl Grower<'_> {
    fn is_parallel(&self, rows: usize) -> bool {
        rows * self.features.len() >= PARALLEL_WORK
    }

    fn tally(&self, rows: &[u32], counts: &[usize]) -> Vec<Tally> {
        let groups = groups(rows, counts);
        let tally = |feature: &Binned| Tally::new(feature, &groups, counts.len());
        match self.is_parallel(rows.len()) {
            true => self.features.par_iter().map(tally).collect(),
            false => self.features.iter().map(tally).collect(),
        }
    }

    fn grow(&self, node: Node, depth_left: usize) -> Branch {
        let weights = node.counts.iter().zip(self.class_weights);
        let mut branch = Branch {
            rows: node.rows.len(),
            weights: weights.map(|(&count, w)| count as f64 * w).collect(),
            question: None,
        };
        let Some(cut) = (depth_left > 0).then(|| self.best_cut(&node)).flatten() else {
            return branch;
        };
        let [yes, no] = self.children(node, cut, depth_left == 1);
        let [yes, no] = [yes, no].map(|child| move || Box::new(self.grow(child, depth_left - 1)));
        let (yes, no) = match self.is_parallel(branch.rows) {
            true => rayon::join(yes, no),
            false => (yes(), no()),
        };
        branch.question = Some(Question {
            feature: cut.feature,
            threshold: self.features[cut.feature].thresholds[cut.bin],
            yes,
            no,
        });
        branch
    }

    fn children<'a>(&self, node: Node<'a>, cut: Cut, are_leaves: bool) -> [Node<'a>; 2] {
        checkpoint();
        let bins = &self.features[cut.feature].bins;
        let yes_counts = match &node.tallies {
            // A leaf needs its counts, and not its rows.
            Some(tallies) if are_leaves => tallies[cut.feature].up_to(cut.bin),
            _ => partition(node.rows, node.spare, &node.counts, |row| {
                usize::from(bins[row as usize]) <= cut.bin
            }),
        };
        let no_counts = node.counts.iter().zip(&yes_counts);
        let no_counts = no_counts.map(|(all, yes)| all - yes).collect();
        let middle = yes_counts.iter().sum();
        let (rows, spare) = (
            node.spare.split_at_mut(middle),
            node.rows.split_at_mut(middle),
        );
        let sides = [(rows.0, spare.0, yes_counts), (rows.1, spare.1, no_counts)];
        let mut children = sides.map(|(rows, spare, counts)| Node {
            rows,
            spare,
            counts,
            tallies: None,
        });
        let mut by_size = children.each_mut();
        by_size.sort_by_key(|child| child.rows.len());
        let [smaller, larger] = by_size;
        if let Some(mut rest) = node.tallies
            && !are_leaves
            && larger.rows.len() >= self.least_tallied
        {
            let part = self.tally(smaller.rows, &smaller.counts);
            for (rest, part) in rest.iter_mut().zip(&part) {
                rest.subtract(part);
            }
            smaller.tallies = (smaller.rows.len() >= self.least_tallied).then_some(part);
            larger.tallies = Some(rest);
        }
        children
    }

    fn best_cut(&self, node: &Node) -> Option<Cut> {
        let (groups, rows) = (groups(node.rows, &node.counts), node.rows.len());
        if groups.len() < 2 {
            return None;
        }
        let weight = |group: &Group| self.class_weights[group.class];
        let totals: Vec<f64> = groups
            .iter()
            .map(|group| group.rows.len() as f64 * weight(group))
            .collect();
        let fresh = || Scan {
            histogram: Histogram::new(groups.len()),
            left: vec![0.0; groups.len()],
            weights: groups.iter().map(weight).collect(),
            totals: &totals,
            rows,
            min_leaf: self.min_leaf,
        };
        let best_of = |scan: &mut Scan, feature: usize| {
            let occupied = match &node.tallies {
                Some(tallies) => scan.histogram.copy(&tallies[feature], &groups),
                None => scan.histogram.fill(&self.features[feature], &groups, rows),
            };
            scan.best_cut(feature, occupied)
        };
        let features = 0..self.features.len();
        let best = if node.tallies.is_none() && self.is_parallel(rows) {
            features
                .into_par_iter()
                .map_init(fresh, best_of)
                .reduce(|| None, purer)
        } else {
            let mut scan = fresh();
            features
                .map(|feature| best_of(&mut scan, feature))
                .fold(None, purer)
        };
        let uncut =
            totals.iter().map(|total| total * total).sum::<f64>() / totals.iter().sum::<f64>();
        best.filter(|cut| cut.purity > uncut * (1.0 + 1e-12))
    }
}

/// Copies the rows that answer yes to `target`, then the others, each in order and without
/// branching. Returns the count of yes in each class.
fn partition(
    rows: &mut [u32],
    target: &mut [u32],
    counts: &[usize],
    yes: impl Fn(u32) -> bool,
) -> Vec<usize> {
    let (mut start, mut kept) = (0, 0);
    let one_class = |&count: &usize| {
        let before = kept;
        for at in start..start + count {
            let row = rows[at];
            target[kept] = row;
            rows[at - kept] = row;
            kept += usize::from(yes(row));
        }
        start += count;
        kept - before
    };
    let yes_counts = counts.iter().map(one_class).collect();
    let others = rows.len() - kept;
    target[kept..].copy_from_slice(&rows[..others]);
    yes_counts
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
                serde_json::to_string(&grow(&spec, &problem, saving).finish(0.0)).unwrap()
            });
            assert!(always == never && sometimes == never, "depth {depth}");
        }
    }
}
