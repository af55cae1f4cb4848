//! What a kind of model supplies. `kinds` registers each one.

use std::fmt::Display;

use ndarray::Array2;

use super::engine::Engine;
use super::messages;
use super::problem::Fitted;
use super::training::Training;
use crate::base::contain::quietly;
use crate::base::{Result, Text};
use crate::prep::Records;
use crate::prep::Task;

/// The settings of one kind of model. Their fields are part of the file format, and `None` leaves
/// a choice to the engine, which refuses only what the user asked for.
pub(crate) trait Kind {
    fn name(&self) -> Text;

    /// Checks what holds on every engine.
    fn check(&self) -> Result<()>;

    /// Each setting as [`given`] words it.
    fn describe(&self) -> Vec<Option<String>>;

    fn has_probabilities(&self) -> bool {
        true
    }

    fn supports(&self, _: Task) -> bool {
        true
    }

    /// The size of the subsample that it asks for.
    fn most_rows(&self) -> Option<usize> {
        None
    }
}

/// How a kind is fitted in this process.
pub(crate) trait Solve {
    type Learned: Learned;

    fn fit(&self, rows: &Training, engine: Engine) -> Result<Fitted<Self::Learned>>;
}

/// Runs whichever of two solvers `engine` names.
pub(super) fn on_engine<T: Send>(
    engine: Engine,
    native: impl FnOnce() -> Result<T> + Send,
    with_linfa: impl FnOnce() -> Result<T>,
) -> Result<T> {
    match engine {
        // linfa asserts where we return errors, and one model must not end a comparison.
        Engine::Linfa => {
            quietly(with_linfa).unwrap_or_else(|panic| Err(messages::linfa_failed(panic)))
        }
        // Starting inside the pool keeps its threads awake between passes.
        _ => rayon::scope(|_| native()),
    }
}

/// What a fit learns, in one form for every engine. Its fields are part of the file format.
pub(crate) trait Learned {
    /// Fills `scores`, which starts as zeros, with a column for each class, or one for a numeric
    /// target. The caller has checked the rows.
    fn score(&self, records: &Records, scores: &mut Array2<f64>) -> Result<()>;

    /// Whether it can score rows of this shape without reading out of bounds. A numeric target
    /// counts as one class.
    fn is_consistent(&self, features: usize, classes: usize) -> bool;
}

/// `name value`, for a setting that was given.
pub(super) fn given(name: &str, value: Option<impl Display>) -> Option<String> {
    value.map(|value| format!("{name} {value}"))
}

/// Refuses, on linfa, a setting that only the native engine honours.
pub(super) fn refuse_if(asked: bool, setting: &str) -> Result<()> {
    match asked {
        true => Err(messages::engine_lacks_setting(
            Engine::Linfa,
            setting,
            Engine::Native,
        )),
        false => Ok(()),
    }
}
