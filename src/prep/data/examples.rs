//! Encoded rows with their target.

use linfa::Dataset;
use ndarray::{Array2, Ix1, ShapeBuilder};

use crate::prep::targets::Targets;

/// With a numeric target, the dataset has no labels.
#[derive(Clone)]
pub(crate) struct Examples {
    pub(crate) dataset: Dataset<f64, usize, Ix1>,
    pub(crate) values: Vec<f64>,
}

impl Examples {
    pub(crate) fn new(records: Array2<f64>, targets: Targets) -> Self {
        Self {
            dataset: Dataset::new(records, targets.labels.into()),
            values: targets.values,
        }
    }

    pub(super) fn named(mut self, features: Vec<String>) -> Self {
        self.dataset = self.dataset.with_feature_names(features);
        self
    }

    pub(crate) fn rows(&self) -> usize {
        self.records().nrows()
    }

    pub(crate) fn records(&self) -> &Array2<f64> {
        self.dataset.records()
    }

    pub(crate) fn labels(&self) -> &[usize] {
        self.dataset.targets().as_slice().unwrap_or_default()
    }

    pub(crate) fn targets(&self) -> Targets {
        Targets {
            labels: self.labels().to_vec(),
            values: self.values.clone(),
        }
    }

    /// Equal for the rows that have the same target.
    pub(crate) fn target_key(&self, row: usize) -> u64 {
        let of_value = |value: &f64| (value + 0.0).to_bits();
        (self.values.get(row)).map_or_else(|| self.labels()[row] as u64, of_value)
    }

    /// A copy of these rows, still column-major.
    pub(crate) fn select(&self, rows: &[usize]) -> Self {
        let records = self.records();
        let shape = (rows.len(), records.ncols()).f();
        let matrix = Array2::from_shape_fn(shape, |(row, feature)| records[(rows[row], feature)]);
        Self::new(matrix, self.targets().take(rows))
    }
}
