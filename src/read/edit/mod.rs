//! Cleans a table. Each step returns a new table, which keeps its provenance and how it was read.

mod columns;
mod levels;
mod row;
mod rows;
mod save;
mod value;

pub(crate) use levels::{Levels, take as take_rows};
pub use row::Row;
