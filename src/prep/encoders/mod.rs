//! Imputation, encoding and scaling: how columns become features.
//!
//! Each `transform` writes one column's features into a `block`. That is a column-major array of
//! shape `(rows, features of the column)`, which starts as all zeros. One-hot encoding writes
//! a code for each row instead.

mod counts;
mod encoder;
mod encoding;
mod grid;
mod messages;
mod multi_hot;
mod numeric;
mod one_hot;
mod ordinal;
mod records;
mod scaler;
mod target_encoding;

pub(crate) use counts::MissingAndUnseen;
pub(crate) use encoder::Encoder;
pub(super) use encoding::ColumnEncoder;
pub(crate) use encoding::{Encoding, Variable};
pub(crate) use grid::{Grid, GridPoint};
pub(crate) use messages::{method_notices, not_finite, wrong_width};
pub(super) use multi_hot::{MultiHotEncoder, ValueCounts};
pub(crate) use numeric::{DatePart, TimePart};
pub use ordinal::Categories;
pub(crate) use records::{Feature, Records, Stored};
pub use scaler::Scaler;
pub(super) use target_encoding::{Target, TargetEncoder};
