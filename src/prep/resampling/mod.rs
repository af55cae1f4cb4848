//! Every division of rows: the split, folds, validation rows and samples.

mod folds;
mod groups;
mod resampler;
mod rows;
#[cfg(test)]
mod tests;

pub(crate) use folds::{Folding, Folds};
pub(crate) use groups::Members;
pub(crate) use groups::rows_per_group;
pub(super) use groups::{count_groups, permute_labels, permute_rows};
pub(crate) use resampler::Resampler;
pub(super) use rows::Grouping;
pub use rows::Rows;
pub(crate) use rows::take;
