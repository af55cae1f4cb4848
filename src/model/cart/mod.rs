//! Grows the trees of `tree` and `forest`, by CART on binned features.
//!
//! The parts are those of scikit-learn's `tree` module. A criterion scores a split. A splitter
//! chooses which features a node tries. The grower splits the nodes, depth first.
//!
//! Shapes: the binned data is features × rows, and a feature's histogram is bins × statistics.

pub(super) mod criterion;
pub(super) mod exhaustive;
pub(super) mod gini;
pub(super) mod grower;
mod histogram;
pub(super) mod randomised;
mod search;
pub(super) mod squared_error;
