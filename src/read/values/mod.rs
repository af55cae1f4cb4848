//! From a column's cells to its values: type inference, parsing and missing values.
//!
//! `cells` gathers a column. `inference` and then `lenient` find its type, and `convention` chooses
//! its decimal mark or date order. `parse` makes the values. `typed` runs those steps in order.

mod categories;
mod cells;
mod convention;
pub(super) mod date;
mod date_order;
mod factorize;
mod inference;
pub(super) mod lenient;
pub(super) mod lenient_date;
mod meta;
pub(super) mod number;
mod original;
mod parse;
pub(crate) mod spelling;
pub(super) mod time;
mod typed;
pub(super) mod units;
pub(super) mod yes_no;

pub(super) use cells::{Cells, PlainNumbers};
pub(super) use convention::{Conventions, Draft, unanimous};
pub(super) use factorize::Factorizer;
pub(super) use inference::{Fits, Inferred, RawColumn, number_in};
pub(super) use meta::{ColumnFormat, ColumnMeta, Derivation, ParsedColumn};
pub(crate) use number::{DecimalMark, Notation};
pub(crate) use original::texts_of;
pub(super) use typed::as_text;
