//! Several models on the same rows, with a verdict and JSON.

mod alone;
mod compare;
mod failure;
mod json;
pub(super) mod messages;
mod ranking;
mod results;
pub(super) mod verdict;

pub use compare::{Compare, compare};
pub(crate) use compare::{LINFA_SVM_ROWS, distinct_names, run_each};
pub use failure::Failure;
pub(crate) use json::{add_ranking, report_json};
pub use results::Comparison;
