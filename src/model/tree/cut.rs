//! Finds the cut of a feature's bins that leaves the purest sides.

use super::histogram::{Histogram, Occupied};

#[derive(Clone, Copy)]
pub(super) struct Cut {
    /// The sum over both sides of Σ class weight² / side's weight. Higher is purer.
    pub(super) purity: f64,
    pub(super) feature: usize,
    pub(super) bin: usize,
}

/// The purer cut; the first, in a tie.
pub(super) fn purer(first: Option<Cut>, second: Option<Cut>) -> Option<Cut> {
    match (first, second) {
        (Some(a), Some(b)) if b.purity > a.purity => second,
        _ => first.or(second),
    }
}

/// Tries each cut of a histogram. The lists have an entry for each group.
pub(super) struct Scan<'a> {
    pub(super) histogram: Histogram,
    pub(super) left: Vec<f64>,
    pub(super) weights: Vec<f64>,
    pub(super) totals: &'a [f64],
    /// What each group's square counts for. All ones give Gini's criterion.
    pub(super) emphasis: &'a [f64],
    pub(super) rows: usize,
    pub(super) min_leaf: usize,
}

impl Scan<'_> {
    /// Leaves the histogram empty.
    pub(super) fn best_cut(&mut self, feature: usize, occupied: Occupied) -> Option<Cut> {
        self.left.fill(0.0);
        let (mut best, mut left_rows, mut previous) = (None, 0, 0);
        for (word, mut bits) in occupied.into_iter().enumerate() {
            while bits != 0 {
                let bin = word * 64 + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if left_rows.min(self.rows - left_rows) >= self.min_leaf {
                    // Across empty bins, cut in the middle.
                    let cut = Cut {
                        purity: purity(&self.left, self.totals, self.emphasis),
                        feature,
                        bin: (previous + bin - 1) / 2,
                    };
                    best = purer(best, Some(cut));
                }
                let sides = self.histogram.counts.iter_mut().zip(&mut self.left);
                for ((counts, left), weight) in sides.zip(&self.weights) {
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

fn purity(left: &[f64], totals: &[f64], emphasis: &[f64]) -> f64 {
    let (mut left_sum, mut left_squares, mut right_sum, mut right_squares) = (0.0, 0.0, 0.0, 0.0);
    for ((left, total), emphasis) in left.iter().zip(totals).zip(emphasis) {
        let right = total - left;
        left_sum += left;
        left_squares += emphasis * left * left;
        right_sum += right;
        right_squares += emphasis * right * right;
    }
    left_squares / left_sum + right_squares / right_sum
}
