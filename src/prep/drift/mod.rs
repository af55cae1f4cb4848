//! A summary of the training columns, and the test of new rows against it.

mod detection;
mod messages;
mod summary;

pub(crate) use detection::DriftTest;
pub(crate) use summary::ColumnSummaries;
