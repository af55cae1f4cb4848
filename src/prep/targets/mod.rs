//! The column to predict, and its classes.

mod classes;
mod labels;
mod messages;

pub(super) use classes::default_positive;
pub(crate) use classes::{check_target, check_trained, class_counts, find_class, too_many_values};
pub use labels::Labels;
pub(super) use labels::{encode_target, labelled_rows};
pub(crate) use messages::rows_without_target;
