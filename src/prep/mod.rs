//! From a table to training and test matrices. Everything is fitted on training rows alone.
//!
//! Each stage uses only those before it:
//! - `common`: columns as numbers or categories, limits, the seed and shared messages.
//! - `resampling`: folds, holdouts and samples.
//! - `targets`: the classes of the target column.
//! - `splitting`: the division into training and test rows.
//! - `encoders`: imputation, encoding and scaling.
//! - `screening`: which columns to leave out, and which numbers to warn of.
//! - `fitting`: chooses and fits the encoding of each column.
//! - `data`: `Prep` runs all the stages, and `Data` holds the result.

mod common;
mod data;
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
pub use targets::Labels;

pub(crate) use common::limits::{MAX_CATEGORIES, WIDE};
pub(crate) use common::messages::{no_features, no_rows};
pub(crate) use common::{DEFAULT_SEED, commonest, seeded, spelling_key};
pub(crate) use data::{no_test_rows, select, split_and_test_table};
pub(crate) use encoders::{Encoder, Encoding, MissingAndUnseen, TimePart, Variable};
pub(crate) use encoders::{not_finite, wrong_width};
pub(crate) use resampling::{Folding, Folds, Members, Resampler, take};
pub(crate) use screening::{EncodingChoice, NumericSummary, Screen, TextSummary};
pub(crate) use targets::{check_target, check_trained, class_counts, find_class};
pub(crate) use targets::{rows_without_target, too_many_values};

// BEGIN TEMPORARY: the old paths, until the other folders import from this root.
pub(crate) mod column {
    pub(crate) use crate::prep::spelling_key as key;
}
pub(crate) mod labels {
    pub(crate) use crate::prep::{check_target, check_trained, too_many_values};
}
pub(crate) mod messages {
    pub(crate) use crate::prep::{no_features, no_rows, no_test_rows, not_finite};
    pub(crate) use crate::prep::{rows_without_target, split_and_test_table, wrong_width};
}
pub(crate) mod rule {
    pub(crate) use crate::prep::{Encoding as Rule, MissingAndUnseen as Gaps, TimePart};
}
pub(crate) mod screen {
    pub(crate) use crate::prep::{EncodingChoice as Verdict, Screen};
    pub(crate) use crate::prep::{NumericSummary as Numbers, TextSummary as Words};
}
// END TEMPORARY
