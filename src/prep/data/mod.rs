//! `Prep` runs all the stages, and `Data` holds the result.

mod all_rows;
mod columns;
mod dataset;
mod entities;
mod examples;
mod frequencies;
mod messages;
mod new_rows;
mod options;
mod preparing;
mod raw_columns;
mod resampling;
mod table_rows;
mod target;
mod test_table;
mod training_rows;

pub use dataset::Data;
pub(crate) use examples::Examples;
pub(crate) use messages::{no_test_rows, split_and_test_table};
pub(crate) use new_rows::{NewRows, RowCounts};
pub use options::{Prep, prep};
pub(crate) use raw_columns::RawColumn;
pub(crate) use table_rows::TableRows;
pub(crate) use test_table::{Centre, TargetSummary};
pub(crate) use training_rows::TrainingRows;
