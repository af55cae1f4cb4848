//! Grows a decision tree on binned features.

use rayon::prelude::*;

use super::cut::{Cut, Scan, purer};
use super::histogram::{Group, Histogram, Tally, groups};
use super::nodes::{Branch, Question};
use crate::base::interrupt::checkpoint;
use crate::model::numerics::binning::Binned;

/// Nodes with fewer rows times features stay on one thread.
const PARALLEL_WORK: usize = 20_000;
/// Added to a class's share of a node, so that a stray row cannot decide a split.
const RARE: f64 = 0.02;

pub(super) struct Grower<'a> {
    pub(super) features: &'a [Binned],
    /// The order in which features are tried. The first wins a tie.
    pub(super) precedence: Vec<usize>,
    pub(super) class_weights: &'a [f64],
    pub(super) min_leaf: usize,
    /// Whether the tree will be cut back by cross-validation.
    pub(super) sizes_itself: bool,
    /// The fewest rows for which a node keeps its tallies.
    pub(super) least_tallied: usize,
}

pub(super) struct Node<'a> {
    pub(super) rows: &'a mut [u32],
    /// As long as `rows`. The two swap roles at each level.
    pub(super) spare: &'a mut [u32],
    /// The rows of each class.
    pub(super) counts: Vec<usize>,
    /// One for each feature.
    pub(super) tallies: Option<Vec<Tally>>,
}

impl Grower<'_> {
    fn is_parallel(&self, rows: usize) -> bool {
        rows * self.features.len() >= PARALLEL_WORK
    }

    pub(super) fn tally(&self, rows: &[u32], counts: &[usize]) -> Vec<Tally> {
        let groups = groups(rows, counts);
        let tally = |feature: &Binned| Tally::new(feature, &groups, counts.len());
        match self.is_parallel(rows.len()) {
            true => self.features.par_iter().map(tally).collect(),
            false => self.features.iter().map(tally).collect(),
        }
    }

    pub(super) fn grow(&self, node: Node, depth_left: usize) -> Branch {
        let weights = node.counts.iter().zip(self.class_weights);
        let mut branch = Branch {
            rows: node.rows.len(),
            weights: weights.map(|(&count, w)| count as f64 * w).collect(),
            question: None,
        };
        let Some(cut) = (depth_left > 0)
            .then(|| self.best_cut(&node, &self.precedence))
            .flatten()
        else {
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

    pub(super) fn best_cut(&self, node: &Node, features: &[usize]) -> Option<Cut> {
        let (groups, rows) = (groups(node.rows, &node.counts), node.rows.len());
        if groups.len() < 2 {
            return None;
        }
        let weight = |group: &Group| self.class_weights[group.class];
        let totals: Vec<f64> = groups
            .iter()
            .map(|group| group.rows.len() as f64 * weight(group))
            .collect();
        let total: f64 = totals.iter().sum();
        // Gini's criterion all but ignores a rare class among common ones; chi-squared does not.
        // With two classes they choose alike.
        let emphasis = |own: &f64| match self.sizes_itself && groups.len() > 2 {
            true => (own / total + RARE).recip(),
            false => 1.0,
        };
        let emphasis: Vec<f64> = totals.iter().map(emphasis).collect();
        let fresh = || Scan {
            histogram: Histogram::new(groups.len()),
            left: vec![0.0; groups.len()],
            weights: groups.iter().map(weight).collect(),
            totals: &totals,
            emphasis: &emphasis,
            rows,
            min_leaf: self.min_leaf,
        };
        let best_of = |scan: &mut Scan, &feature: &usize| {
            let occupied = match &node.tallies {
                Some(tallies) => scan.histogram.copy(&tallies[feature], &groups),
                None => scan.histogram.fill(&self.features[feature], &groups, rows),
            };
            scan.best_cut(feature, occupied)
        };
        let best = if node.tallies.is_none() && rows * features.len() >= PARALLEL_WORK {
            features
                .par_iter()
                .map_init(fresh, best_of)
                .reduce(|| None, purer)
        } else {
            let mut scan = fresh();
            features
                .iter()
                .map(|feature| best_of(&mut scan, feature))
                .fold(None, purer)
        };
        let uncut = totals.iter().map(|total| total * total).sum::<f64>() / total;
        // A rule like XOR gains nothing at its first question. Pruning removes the idle ones.
        best.filter(|cut| self.sizes_itself || cut.purity > uncut * (1.0 + 1e-12))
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
