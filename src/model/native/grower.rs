//! Grows a decision tree on binned features.

use rayon::prelude::*;

use super::binning::{Binned, bin_features};
use crate::model::classifier::Classifier;
use crate::model::estimator::{Fitted, Problem, Report};
use crate::model::settings::TreeSpec;
use crate::model::tree::{Branch, Question};

const DEFAULT_DEPTH: usize = 30;
const DEFAULT_BINS: usize = 256;
/// Nodes with fewer rows times features stay on one thread.
const PARALLEL_WORK: usize = 20_000;

pub(super) fn fit(spec: &TreeSpec, problem: &Problem) -> Fitted {
    let (features, (mut rows, counts)) = rayon::join(
        || bin_features(problem, spec.bins.unwrap_or(DEFAULT_BINS)),
        || rows_by_class(problem),
    );
    let grower = Grower {
        features,
        class_weights: &problem.class_weights,
        min_leaf: spec.min_leaf.unwrap_or(1),
    };
    let mut spare = vec![0; rows.len()];
    let root = grower.grow(
        &mut rows,
        &mut spare,
        &counts,
        spec.depth.unwrap_or(DEFAULT_DEPTH),
    );
    Fitted {
        classifier: Classifier::Tree(root.finish(spec.pruning())),
        report: Report {
            converged: true,
            ..Report::default()
        },
    }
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
}

/// The rows of one class in a node, and the weight of each.
type Group<'a> = (&'a [u32], f64);

#[derive(Clone, Copy)]
struct Cut {
    /// The sum over both sides of Σ class weight² / side's weight. Higher is purer.
    purity: f64,
    feature: usize,
    bin: usize,
}

/// The purer cut; the first, in a tie.
fn purer(first: Option<Cut>, second: Option<Cut>) -> Option<Cut> {
    match (first, second) {
        (Some(a), Some(b)) if b.purity > a.purity => second,
        _ => first.or(second),
    }
}

/// Counts by class and bin. Scanning it leaves it empty for the next feature.
struct Histogram {
    counts: Vec<[u32; 256]>,
    left: Vec<f64>,
}

impl Histogram {
    fn new(classes: usize) -> Self {
        Self {
            counts: vec![[0; 256]; classes],
            left: vec![0.0; classes],
        }
    }

    /// Returns a bit for each bin that holds a row.
    fn fill(&mut self, feature: &Binned, groups: &[Group], rows: usize) -> [u64; 4] {
        let mut occupied = [0u64; 4];
        let bins = feature.thresholds.len() + 1;
        for (&(group, _), counts) in groups.iter().zip(&mut self.counts) {
            if bins == 2 {
                let ones: u32 = group
                    .iter()
                    .map(|&row| u32::from(feature.bins[row as usize]))
                    .sum();
                counts[..2].copy_from_slice(&[group.len() as u32 - ones, ones]);
            } else if rows < 2 * bins {
                for &row in group {
                    let bin = usize::from(feature.bins[row as usize]);
                    counts[bin] += 1;
                    occupied[bin / 64] |= 1 << (bin % 64);
                }
                continue;
            } else {
                count_bins(&feature.bins, group, counts);
            }
            for (bin, &count) in counts[..bins].iter().enumerate() {
                occupied[bin / 64] |= u64::from(count > 0) << (bin % 64);
            }
        }
        occupied
    }
}

fn count_bins(bins: &[u8], rows: &[u32], counts: &mut [u32; 256]) {
    const COPIES: usize = 4;
    // Neighbouring rows often share a bin, and one counter would make each wait for the last.
    let (blocks, rest) = if rows.len() >= 1_024 {
        rows.as_chunks::<COPIES>()
    } else {
        (&[][..], rows)
    };
    if !blocks.is_empty() {
        let mut copies = [[0u32; COPIES]; 256];
        for block in blocks {
            for (copy, &row) in block.iter().enumerate() {
                copies[usize::from(bins[row as usize])][copy] += 1;
            }
        }
        for (count, copies) in counts.iter_mut().zip(copies) {
            *count = copies.iter().sum();
        }
    }
    for &row in rest {
        counts[usize::from(bins[row as usize])] += 1;
    }
}

impl Grower<'_> {
    /// `spare` is as long as `rows`. The two swap roles at each level.
    fn grow(
        &self,
        rows: &mut [u32],
        spare: &mut [u32],
        counts: &[usize],
        depth_left: usize,
    ) -> Branch {
        let weights: Vec<f64> = counts
            .iter()
            .zip(self.class_weights)
            .map(|(&count, w)| count as f64 * w)
            .collect();
        let mut branch = Branch {
            rows: rows.len(),
            weights,
            question: None,
        };
        let parallel = rows.len() * self.features.len() >= PARALLEL_WORK;
        let cut = if depth_left == 0 {
            None
        } else {
            self.best_cut(rows, counts, parallel)
        };
        let Some(cut) = cut else {
            return branch;
        };
        let feature = &self.features[cut.feature];
        let yes_counts = partition(rows, spare, counts, |row| {
            usize::from(feature.bins[row as usize]) <= cut.bin
        });
        let no_counts: Vec<usize> = counts
            .iter()
            .zip(&yes_counts)
            .map(|(all, yes)| all - yes)
            .collect();
        let middle = yes_counts.iter().sum();
        let ((yes_rows, no_rows), (yes_spare, no_spare)) =
            (spare.split_at_mut(middle), rows.split_at_mut(middle));
        let mut yes = || Box::new(self.grow(yes_rows, yes_spare, &yes_counts, depth_left - 1));
        let mut no = || Box::new(self.grow(no_rows, no_spare, &no_counts, depth_left - 1));
        let (yes, no) = if parallel {
            rayon::join(yes, no)
        } else {
            (yes(), no())
        };
        branch.question = Some(Question {
            feature: cut.feature,
            threshold: feature.thresholds[cut.bin],
            yes,
            no,
        });
        branch
    }

    fn best_cut(&self, rows: &[u32], counts: &[usize], parallel: bool) -> Option<Cut> {
        let mut rest = rows;
        let mut groups: Vec<Group> = Vec::new();
        for (&count, &weight) in counts
            .iter()
            .zip(self.class_weights)
            .filter(|&(&count, _)| count > 0)
        {
            let (group, after) = rest.split_at(count);
            groups.push((group, weight));
            rest = after;
        }
        if groups.len() < 2 {
            return None;
        }
        let totals: Vec<f64> = groups
            .iter()
            .map(|(group, weight)| group.len() as f64 * weight)
            .collect();
        let scan = |histogram: &mut Histogram, feature: usize| {
            self.scan(histogram, feature, &groups, &totals, rows.len())
        };
        let (features, fresh) = (0..self.features.len(), || Histogram::new(groups.len()));
        let best = if parallel {
            features
                .into_par_iter()
                .map_init(fresh, scan)
                .reduce(|| None, purer)
        } else {
            let mut histogram = fresh();
            features
                .map(|feature| scan(&mut histogram, feature))
                .fold(None, purer)
        };
        let uncut =
            totals.iter().map(|total| total * total).sum::<f64>() / totals.iter().sum::<f64>();
        best.filter(|cut| cut.purity > uncut * (1.0 + 1e-12))
    }

    fn scan(
        &self,
        histogram: &mut Histogram,
        feature: usize,
        groups: &[Group],
        totals: &[f64],
        rows: usize,
    ) -> Option<Cut> {
        let occupied = histogram.fill(&self.features[feature], groups, rows);
        histogram.left.fill(0.0);
        let (mut best, mut left_rows, mut previous) = (None, 0, 0);
        for (word, mut bits) in occupied.into_iter().enumerate() {
            while bits != 0 {
                let bin = word * 64 + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if left_rows.min(rows - left_rows) >= self.min_leaf {
                    // Across empty bins, cut in the middle.
                    let cut = Cut {
                        purity: purity(&histogram.left, totals),
                        feature,
                        bin: (previous + bin - 1) / 2,
                    };
                    best = purer(best, Some(cut));
                }
                for ((counts, left), (_, weight)) in histogram
                    .counts
                    .iter_mut()
                    .zip(&mut histogram.left)
                    .zip(groups)
                {
                    let count = std::mem::take(&mut counts[bin]);
                    *left += f64::from(count) * weight;
                    left_rows += count as usize;
                }
                previous = bin;
            }
        }
        best
    }
}

fn purity(left: &[f64], totals: &[f64]) -> f64 {
    let (mut left_sum, mut left_squares, mut right_sum, mut right_squares) = (0.0, 0.0, 0.0, 0.0);
    for (left, total) in left.iter().zip(totals) {
        let right = total - left;
        left_sum += left;
        left_squares += left * left;
        right_sum += right;
        right_squares += right * right;
    }
    left_squares / left_sum + right_squares / right_sum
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
