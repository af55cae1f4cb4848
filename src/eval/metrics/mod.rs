//! Predictions beside their labels, the scores and curves made from them, and the baseline.

mod baseline;
mod confusion;
mod costs;
mod curves;
mod errors;
mod losses;
pub(super) mod messages;
mod metric;
mod predictions;
mod statistics;
mod summary;

pub(crate) use baseline::Baseline;
pub use confusion::Confusion;
pub(crate) use costs::TotalCosts;
pub(crate) use curves::{
    AucSum, RocCurve, calibration, descending_key, descending_order, interpolate, midranks,
};
pub(crate) use errors::ValuePredictions;
pub(crate) use losses::Losses;
pub use metric::Metric;
pub(crate) use predictions::LabelledPredictions;
pub(crate) use statistics::{deviation, macro_average, mean, ratio};
pub(crate) use summary::DataSummary;
