//! What Cotejo's own solvers share.
//!
//! They read the training matrix in tiles that fit the first-level cache, with the vector
//! instructions that the processor has. Rows are cut into parts that do not depend on the number of
//! threads, and the parts are summed in order, so one seed gives one result.

mod band;
mod combine;
mod counted;
pub(super) mod descent;
pub(super) mod design;
mod entropy;
mod flags;
pub(super) mod lbfgs;
pub(super) mod linear;
pub(super) mod margin_loss;
pub(super) mod network;
pub(super) mod newton;
pub(super) mod random;
mod row_terms;
pub(super) mod span;
pub(super) mod thresholds;
pub(super) mod tiles;
pub(super) mod vector;

/// The penalty that scikit-learn's default, C = 1, amounts to.
pub(crate) fn default_reg(rows: usize) -> f64 {
    (rows as f64).recip()
}
