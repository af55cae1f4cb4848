//! The range that each setting must lie in.

use super::settings::Spec;
use super::{Kernel, Settings};
use crate::show::messages::model as say;
use crate::{Error, Result};

const MAX_DEPTH: usize = 64;
const MAX_BINS: usize = 256;
const MAX_HIDDEN_LAYERS: usize = 16;
const MAX_NEURONS: usize = 1_024;

/// Checks what holds on every engine.
pub(crate) fn check(settings: &Settings) -> Result<()> {
    for (_, weight) in &settings.common.class_weights {
        number_within("class_weight", Some(*weight), 1e-6, 1e6)?;
    }
    match &settings.spec {
        Spec::Svm(svm) => {
            positive("reg", svm.reg)?;
            at_least("subsample", svm.subsample, 2)?;
            at_least("iterations", svm.iterations, 1)?;
            match svm.kernel {
                Kernel::Linear => Ok(()),
                Kernel::Gaussian { gamma } => positive("gamma", Some(gamma)),
                Kernel::Polynomial { degree, constant } => {
                    count_within("degree", Some(degree as usize), 1, 10)?;
                    not_negative("constant", Some(constant))
                }
            }
        }
        Spec::Tree(tree) => {
            count_within("depth", tree.depth, 1, MAX_DEPTH)?;
            count_within("bins", tree.bins, 2, MAX_BINS)?;
            at_least("min_leaf", tree.min_leaf, 1)?;
            not_negative("prune", tree.prune)
        }
        Spec::Logistic(logistic) => {
            not_negative("reg", logistic.reg)?;
            number_within("l1", Some(logistic.l1), 0.0, 1.0)?;
            at_least("iterations", logistic.iterations, 1)
        }
        Spec::Mlp(mlp) => {
            let layers_fit = (1..=MAX_HIDDEN_LAYERS).contains(&mlp.hidden.len());
            if !layers_fit
                || mlp
                    .hidden
                    .iter()
                    .any(|size| !(1..=MAX_NEURONS).contains(size))
            {
                return Err(say::bad_hidden(&mlp.hidden, MAX_HIDDEN_LAYERS, MAX_NEURONS));
            }
            not_negative("reg", mlp.reg)?;
            at_least("iterations", mlp.iterations, 1)
        }
    }
}

fn refuse<T: Copy>(
    value: Option<T>,
    allowed: impl Fn(T) -> bool,
    error: impl Fn(T) -> Error,
) -> Result<()> {
    value
        .filter(|&value| !allowed(value))
        .map_or(Ok(()), |value| Err(error(value)))
}

fn positive(name: &str, value: Option<f64>) -> Result<()> {
    refuse(
        value,
        |value| value.is_finite() && value > 0.0,
        |value| say::not_positive(name, value),
    )
}

fn not_negative(name: &str, value: Option<f64>) -> Result<()> {
    refuse(
        value,
        |value| value.is_finite() && value >= 0.0,
        |value| say::below(name, 0, value),
    )
}

fn at_least(name: &str, value: Option<usize>, least: usize) -> Result<()> {
    refuse(
        value,
        |value| value >= least,
        |value| say::below(name, least, value),
    )
}

fn number_within(name: &str, value: Option<f64>, low: f64, high: f64) -> Result<()> {
    refuse(
        value,
        |value| (low..=high).contains(&value),
        |value| say::outside(name, low, high, value),
    )
}

fn count_within(name: &str, value: Option<usize>, low: usize, high: usize) -> Result<()> {
    number_within(
        name,
        value.map(|value| value as f64),
        low as f64,
        high as f64,
    )
}
