//! Where the table is in a file: its dialect, its header, and the titles and totals around it.

mod dialect;
mod header;
pub(crate) mod names;
pub(super) mod repeated;
mod sample;
mod titles;
pub(super) mod totals;
mod two_rows;

pub(super) use dialect::{Dialect, sniff};
pub(super) use header::{Header, read_header};
pub(super) use sample::{Row, SAMPLE_ROWS, mode};
