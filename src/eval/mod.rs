//! Measuring models, and deciding whether they really differ. Each stage uses only those before it:
//!
//! 1. `metrics`: predictions beside their labels, the scores and curves made from them, the baseline.
//! 2. `resampling`: cross-validation, threshold tuning, the bootstrap and samples of rows.
//! 3. `significance`: intervals and paired tests, and the ranking that they give.
//! 4. `checks`: leakage, duplicates, time order and class imbalance in the data.
//! 5. `evaluation`: one model on the test rows, in their subgroups or on a later table.
//! 6. `comparison`: several models, with a verdict and JSON.
//! 7. `exploration`: grid search, learning curves, permutation importance and fit time by rows.

pub(crate) mod checks;
mod comparison;
mod evaluation;
mod exploration;
pub(crate) mod messages;
mod metrics;
#[cfg(test)]
mod reference_tests;
mod resampling;
mod significance;

pub use comparison::{Compare, Comparison, Failure, compare};
pub use evaluation::{Evaluation, Runs, Subgroups, evaluate, repeat};
pub use exploration::{GridSearch, Importance, grid_search, importance, importance_by};
pub use exploration::{LearningCurve, TimeByRows, learning_curve, learning_curve_by, time_by_rows};
pub use metrics::{Confusion, Metric};
pub use resampling::tune_threshold;
pub use significance::{Difference, Outcome, Standing};

pub(crate) use comparison::{LINFA_SVM_ROWS, add_ranking, distinct_names, report_json, run_each};
pub(crate) use evaluation::WeakSubgroup;
pub(crate) use metrics::Losses;
pub(crate) use metrics::{
    Baseline, DataSummary, LabelledPredictions, RocCurve, ValuePredictions, calibration, deviation,
    interpolate, mean,
};
pub(crate) use resampling::{Run, best_threshold, sample, sample_indices};
pub(crate) use significance::Counted;
pub(crate) use significance::{Hypotheses, Method, Ranking};
