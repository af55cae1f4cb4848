//! What Cotejo's own solvers share.
//!
//! They read the training matrix in tiles of 256 rows, which fit the first-level cache. They use
//! the vector instructions that the processor has. Rows are cut into parts that do not depend on
//! the number of threads, and the parts are summed in order, so one seed gives one result.

mod cross_entropy;
mod dense_hessian;
pub(super) mod descent;
pub(super) mod design;
mod hessian_cache;
mod indicators;
pub(super) mod lbfgs;
pub(super) mod linear;
pub(super) mod linear_loss;
pub(super) mod matrix_product;
pub(super) mod network;
pub(super) mod newton;
mod pointwise_loss;
pub(super) mod random;
pub(super) mod residual_loss;
pub(super) mod row_space;
pub(super) mod thresholds;
pub(super) mod tiles;
pub(super) mod vector;
mod weighted_sums;

/// The penalty that scikit-learn's default, C = 1, amounts to.
pub(crate) fn default_reg(rows: usize) -> f64 {
    (rows as f64).recip()
}
