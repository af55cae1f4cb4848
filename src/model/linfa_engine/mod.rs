//! Fits with linfa's crates, and reads their results into the common form.

mod logistic;
mod svm;
mod tree;

use std::panic::{AssertUnwindSafe, catch_unwind};

use ndarray::Array2;

use super::estimator::{Fitted, Problem};
use super::settings::Spec;
use crate::show::messages::model as say;
use crate::{Engine, Result, Scaler};

pub(super) fn fit(spec: &Spec, problem: &Problem) -> Result<Fitted> {
    let fit = || match spec {
        Spec::Svm(spec) => svm::fit(spec, problem),
        Spec::Tree(spec) => tree::fit(spec, problem),
        Spec::Logistic(spec) => logistic::fit(spec, problem),
        Spec::Mlp(_) => Err(say::engine_lacks_model(Engine::Linfa)),
    };
    // linfa asserts where we return errors, and one model must not end a comparison.
    catch_unwind(AssertUnwindSafe(fit)).unwrap_or_else(|_| Err(say::linfa_failed(&"panic")))
}

/// Standardised rows in the row-major order that linfa reads fastest.
fn standardise(problem: &Problem) -> Result<(Scaler, Array2<f64>)> {
    let scaler = problem.scaler()?;
    let rows = scaler
        .apply(problem.records)?
        .as_standard_layout()
        .into_owned();
    Ok((scaler, rows))
}

/// Refuses a setting that only the native engine honours.
fn refuse_if(asked: bool, setting: &str) -> Result<()> {
    match asked {
        true => Err(say::engine_lacks_setting(
            Engine::Linfa,
            setting,
            Engine::Native,
        )),
        false => Ok(()),
    }
}
