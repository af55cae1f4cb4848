//! From columns to a [`Table`], which records where they came from and how they were read.

pub(super) mod assemble;
mod cells;
pub(super) mod convert;
mod origin;
mod simulated;
mod table;

pub(crate) use origin::{Format, Origin};
pub use table::Table;
pub(super) use table::similarity;
