//! Encoded rows with their target.

use std::sync::OnceLock;

use linfa::Dataset;
use ndarray::{Array2, Ix1};

use crate::prep::encoders::Records;
use crate::prep::targets::Targets;

/// They have labels or values, and the other list is empty.
#[derive(Clone)]
pub(crate) struct Examples {
    records: Records<'static>,
    labels: Vec<usize>,
    pub(crate) values: Vec<f64>,
    /// The dense form, once a program has asked for it.
    dataset: OnceLock<Dataset<f64, usize, Ix1>>,
}

impl Examples {
    pub(crate) fn new(records: impl Into<Records<'static>>, targets: Targets) -> Self {
        Self {
            records: records.into(),
            labels: targets.labels,
            values: targets.values,
            dataset: OnceLock::new(),
        }
    }

    pub(crate) fn rows(&self) -> usize {
        self.records.nrows()
    }

    pub(crate) fn records(&self) -> &Records<'static> {
        &self.records
    }

    pub(crate) fn records_mut(&mut self) -> &mut Records<'static> {
        self.dataset.take();
        &mut self.records
    }

    pub(super) fn dataset(&self, features: &[String]) -> &Dataset<f64, usize, Ix1> {
        self.dataset.get_or_init(|| {
            Dataset::new(
                self.records.matrix().into_owned(),
                self.labels.clone().into(),
            )
            .with_feature_names(features.to_vec())
        })
    }

    /// The dense records. `features` has their names.
    pub(crate) fn matrix(&self, features: &[String]) -> &Array2<f64> {
        (self.records.as_matrix()).unwrap_or_else(|| self.dataset(features).records())
    }

    pub(crate) fn labels(&self) -> &[usize] {
        &self.labels
    }

    pub(crate) fn labels_mut(&mut self) -> &mut [usize] {
        self.dataset.take();
        &mut self.labels
    }

    pub(crate) fn targets(&self) -> Targets {
        Targets {
            labels: self.labels.clone(),
            values: self.values.clone(),
        }
    }

    /// Equal for the rows that have the same target.
    pub(crate) fn target_key(&self, row: usize) -> u64 {
        let of_value = |value: &f64| (value + 0.0).to_bits();
        (self.values.get(row)).map_or_else(|| self.labels[row] as u64, of_value)
    }

    pub(crate) fn select(&self, rows: &[usize]) -> Self {
        Self::new(self.records.select(rows), self.targets().take(rows))
    }
}
