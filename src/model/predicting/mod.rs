//! A model's answers for a table, or for a file of any length.

mod file;
mod gathered;
mod predictions;
mod predictor;
mod typed;

pub use file::{FileJob, FilePredictions};
pub use predictions::Predictions;
