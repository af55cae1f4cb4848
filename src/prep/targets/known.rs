use crate::prep::common::{quantile_edges, sorted_present};
use crate::prep::resampling::take;

const MAX_STRATA: usize = 10;
const ROWS_PER_STRATUM: usize = 20;

/// The target of some rows: scikit-learn's `y`. One of the two lists is empty.
#[derive(Clone, Default)]
pub(crate) struct Targets {
    /// Each row's class.
    pub(crate) labels: Vec<usize>,
    /// Each row's value, for regression.
    pub(crate) values: Vec<f64>,
}

impl Targets {
    pub(crate) fn of_labels(labels: Vec<usize>) -> Self {
        let values = Vec::new();
        Self { labels, values }
    }

    pub(crate) fn of_values(values: Vec<f64>) -> Self {
        let labels = Vec::new();
        Self { labels, values }
    }

    pub(crate) fn len(&self) -> usize {
        self.labels.len().max(self.values.len())
    }

    pub(crate) fn take(&self, rows: &[usize]) -> Self {
        match self.values.is_empty() {
            true => Self::of_labels(take(&self.labels, rows)),
            false => Self::of_values(take(&self.values, rows)),
        }
    }

    pub(crate) fn and(mut self, more: &Self) -> Self {
        self.labels.extend(&more.labels);
        self.values.extend(&more.values);
        self
    }

    /// The inverse of [`take`](Self::take). A row that is named twice keeps its first target.
    pub(crate) fn placed_at(&self, rows: &[usize]) -> Self {
        let mut order = vec![0; rows.iter().max().map_or(0, |last| last + 1)];
        (rows.iter().enumerate().rev()).for_each(|(at, &row)| order[row] = at);
        self.take(&order)
    }

    /// What a split keeps in proportion: the classes, or the quantile bins of the values.
    pub(crate) fn strata(&self) -> Vec<usize> {
        if self.values.is_empty() {
            return self.labels.clone();
        }
        let bins = (self.len() / ROWS_PER_STRATUM).min(MAX_STRATA);
        let edges = quantile_edges(&sorted_present(&self.values), bins);
        bin_values(&self.values, &edges)
    }
}

pub(crate) fn bin_values(values: &[f64], edges: &[f64]) -> Vec<usize> {
    let bin = |value: &f64| edges.partition_point(|edge| edge < value);
    values.iter().map(bin).collect()
}
