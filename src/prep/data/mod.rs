//! `Prep` runs all the stages, and `Data` holds the result.

mod columns;
mod dataset;
mod entities;
mod frequencies;
mod messages;
mod options;
mod raw_columns;
mod resampling;
mod test_table;
mod training_rows;

pub use dataset::Data;
pub(crate) use dataset::select;
pub(crate) use messages::{no_test_rows, split_and_test_table};
pub use options::{Prep, prep};
pub(crate) use raw_columns::RawColumn;
pub(crate) use training_rows::TrainingRows;
