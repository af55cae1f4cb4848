//! From a table to training and test matrices. Everything is fitted on training rows alone.
//!
//! Each stage uses only those before it:
//! - `common`: columns as numbers or categories, limits, the seed and shared messages.
//! - `resampling`: folds, holdouts and samples.
//! - `targets`: the classes or the values of the target column.
//! - `splitting`: the division into training and test rows.
//! - `encoders`: imputation, encoding and scaling.
//! - `screening`: which columns to leave out, and which numbers to warn of.
//! - `fitting`: chooses and fits the encoding of each column.
//! - `drift`: a summary of the training columns, and the test of new rows against it.
//! - `data`: `Prep` runs all the stages, and `Data` holds the result.

mod common;
mod data;
mod drift;
mod encoders;
mod fitting;
mod resampling;
mod screening;
mod splitting;
mod targets;

pub use common::Features;
pub use data::{Data, Prep, prep};
pub use encoders::{Categories, Scaler};
pub use resampling::Rows;
pub use splitting::Split;
pub use targets::{Labels, Task};

pub(crate) use common::Share;
pub(crate) use common::limits::MAX_CELLS;
pub(crate) use common::limits::{MAX_CATEGORIES, WIDE};
pub(crate) use common::messages::{no_features, no_rows};
pub(crate) use common::{DEFAULT_SEED, commonest, median, mix_hash, seeded, spelling_key};
pub(crate) use data::{
    Centre, NewRows, RawColumn, RowCounts, TableRows, TargetSummary, TrainingRows,
};
pub(crate) use data::{Examples, no_test_rows, split_and_test_table};
pub(crate) use drift::{ColumnSummaries, DriftTest};
pub(crate) use encoders::{DatePart, Encoder, Encoding, MissingAndUnseen, TimePart, Variable};
pub(crate) use encoders::{Feature, Records, Stored};
pub(crate) use encoders::{Grid, GridPoint};
pub(crate) use encoders::{not_finite, wrong_width};
pub(crate) use resampling::rows_per_group;
pub(crate) use resampling::{Folding, Folds, Members, Resampler, take};
pub(crate) use screening::{EncodingChoice, NumericSummary, Screen, TextSummary};
pub(crate) use screening::{name_has, name_words};
pub(crate) use targets::{
    Targets, needs_classes, needs_numbers, rows_without_target, too_many_values,
};
pub(crate) use targets::{check_target, check_trained, class_counts, find_class};
