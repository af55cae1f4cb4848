//! Grid search, learning curves, permutation importance and fit time by rows.

mod fit_time;
mod grid_search;
mod importance;
mod learning_curve;
mod messages;

pub use fit_time::{TimeByRows, time_by_rows};
pub use grid_search::{GridSearch, grid_search};
pub use importance::{Importance, importance, importance_by};
pub use learning_curve::{LearningCurve, learning_curve, learning_curve_by};
