//! Measuring models, and deciding whether they really differ.

mod baseline;
mod bootstrap;
pub(crate) mod checks;
mod compare;
mod comparison;
mod confusion;
mod evaluation;
mod evidence;
mod facts;
mod folds;
mod grid;
mod growth;
mod importance;
mod json;
mod judgement;
mod judging;
mod leak;
mod learning;
pub(crate) mod messages;
mod metric;
mod permutation;
mod questions;
mod ranking;
mod runs;
mod scored;
mod significance;
mod standing;
mod threshold;

#[cfg(test)]
mod reference_tests;

pub use compare::{Compare, compare};
pub use comparison::{Comparison, Failure};
pub use confusion::Confusion;
pub use evaluation::{Evaluation, evaluate};
pub use grid::{GridSearch, grid_search};
pub use growth::{TimeByRows, time_by_rows};
pub use importance::{Importance, importance, importance_by};
pub use judgement::Outcome;
pub use learning::{LearningCurve, learning_curve, learning_curve_by};
pub use metric::Metric;
pub use runs::{Runs, repeat};
pub use standing::{Difference, Standing};
pub use threshold::tune_threshold;

pub(crate) use baseline::Baseline;
pub(crate) use compare::{LINFA_SVM_ROWS, distinct_names, run_each};
pub(crate) use facts::Facts;
pub(crate) use json::{add_judgement, report_json};
pub(crate) use judgement::{Judgement, Method};
pub(crate) use questions::{Ordering, Questions};
pub(crate) use ranking::{Ranking, calibration};
pub(crate) use scored::Scored;
pub(crate) use scored::{positions, sample};
pub(crate) use significance::{deviation, mean};
pub(crate) use threshold::best_threshold;
