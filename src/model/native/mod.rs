//! Cotejo's own solvers.
//!
//! They read the training matrix in tiles that fit the first-level cache, with the vector
//! instructions that the processor has. Rows are cut into parts that do not depend on the number of
//! threads, and the parts are summed in order, so one seed gives one result.

mod binning;
mod cut;
mod descent;
mod grower;
mod histogram;
mod lbfgs;
mod logistic;
mod margin_loss;
mod mlp;
mod network;
mod newton;
mod svm;
mod tiles;
mod vector;

pub(super) use logistic::{logistic_gradient, multinomial};
pub(super) use network::network_probabilities;
pub(super) use svm::svm_objective;

use super::estimator::{Fitted, Problem};
use super::settings::Spec;
use crate::Result;

pub(super) fn fit(spec: &Spec, problem: &Problem) -> Result<Fitted> {
    match spec {
        Spec::Svm(spec) => svm::fit(spec, problem),
        Spec::Tree(spec) => Ok(grower::fit(spec, problem)),
        Spec::Logistic(spec) => logistic::fit(spec, problem),
        Spec::Mlp(spec) => mlp::fit(spec, problem),
    }
}
