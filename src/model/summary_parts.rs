//! What format 3 adds to a model file. `summary` fills these in.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::ensemble::packed;
use crate::prep::{ColumnSummaries, TargetSummary};

/// Part of the file format.
#[derive(Serialize, Deserialize)]
pub(crate) struct TrainingSummary {
    pub(crate) target: TargetSummary,
    pub(crate) table_hash: String,
    pub(crate) columns: ColumnSummaries,
    /// Of each feature.
    pub(crate) means: Vec<f64>,
}

/// The training rows in each leaf of boosting and of forests. Part of the file format.
#[derive(Serialize, Deserialize)]
pub(crate) struct LeafRows(#[serde(with = "packed")] pub(super) Vec<u32>);

/// How a model did on the test rows of its training. Part of the file format.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct TestScore {
    /// The rows of the fit that was tested.
    pub(crate) fitted_rows: usize,
    pub(crate) threshold: Option<f64>,
    pub(crate) confusion: Vec<Vec<usize>>,
    pub(crate) auc: Option<f64>,
    pub(crate) log_loss: Option<f64>,
    pub(crate) brier: Option<f64>,
    pub(crate) rows_per_group: f64,
    /// In place of the confusion matrix, for a numeric target.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) errors: Option<Errors>,
}

/// The errors of some predictions of a number. Part of the file format.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Errors {
    pub(crate) rows: usize,
    /// The mean of the squared errors, and their standard deviation.
    pub(crate) squared: (f64, f64),
    /// The same for the absolute errors.
    pub(crate) absolute: (f64, f64),
    /// The mean of the predictions minus that of the true values.
    pub(crate) bias: f64,
    /// Of the true values.
    pub(crate) variance: f64,
}

/// A value that is set once. It does not count when models are compared, since a live model may
/// not have worked it out yet.
pub(crate) struct Lazy<T>(Arc<OnceLock<T>>);

impl<T> Lazy<T> {
    pub(crate) fn of(value: Option<T>) -> Self {
        Self(Arc::new(value.map_or_else(OnceLock::new, OnceLock::from)))
    }

    pub(crate) fn get(&self) -> Option<&T> {
        self.0.get()
    }

    pub(crate) fn is_unset(&self) -> bool {
        self.get().is_none()
    }

    /// The value is made first: a thread that waited here could be given the work that it waits for.
    pub(crate) fn set(&self, value: T) -> &T {
        self.0.get_or_init(|| value)
    }
}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self::of(None)
    }
}

impl<T> Clone for Lazy<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Lazy<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T: Serialize> Serialize for Lazy<T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.get().serialize(to)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Lazy<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Option::deserialize(from).map(Self::of)
    }
}
