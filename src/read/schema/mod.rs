//! How a training table was read, so that new rows are read in the same way whatever else their
//! file holds.

mod batches;
mod check;
mod column;
mod convention;
mod job;
mod learning;
mod load;
mod options;
mod position;
mod range;
mod reread;
mod training;

pub(crate) use check::SchemaCheck;
pub(crate) use training::TrainingSchema;
