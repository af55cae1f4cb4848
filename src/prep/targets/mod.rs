//! The column to predict, and its classes.

mod classes;
mod column;
mod labels;
mod messages;
mod multilabel;
mod spelling;

pub(crate) use classes::{check_target, check_trained, class_counts, find_class, too_many_values};
pub(super) use classes::{default_positive, says_yes};
pub(super) use column::{LabelOptions, TargetColumn};
pub use labels::Labels;
pub(crate) use messages::rows_without_target;
