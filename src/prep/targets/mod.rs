//! The column to predict: its classes, or its values.

mod classes;
mod column;
mod known;
mod labels;
mod messages;
mod multilabel;
mod spelling;
mod task;
mod values;

pub(crate) use classes::{check_target, check_trained, class_counts, find_class, too_many_values};
pub(super) use classes::{default_positive, says_yes};
pub(super) use column::{LabelOptions, TargetColumn};
pub(crate) use known::Targets;
pub(super) use known::bin_values;
pub use labels::Labels;
pub(crate) use messages::{needs_classes, needs_numbers, rows_without_target};
pub use task::Task;
pub(super) use values::{check_varies, is_measurement, quantity_notice, read_values};
