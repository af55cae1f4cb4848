//! The stages' messages that other folders use too.

pub(crate) use super::checks::messages::call_duration;
pub(crate) use super::comparison::messages::{all_failed, by_model, comparing, model_failed};
pub(crate) use super::comparison::verdict::{caveat, limit_of_test_rows};
pub(crate) use super::comparison::verdict::{counted_in_groups, scored_on, test_used, verdict};
pub(crate) use super::evaluation::messages::{amount, saving};
pub(crate) use super::metrics::messages::{baseline, baseline_strategy, not_probabilities};
pub(crate) use super::resampling::messages::{at_least, folds_ignore_order, not_empty};
