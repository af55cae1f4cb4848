//! Anyone's [`Learner`], as one more kind of model. Nothing that it does is trusted.

mod closures;
mod messages;

pub use closures::{Answers, FnLearner, from_linfa, from_linfa_with, learner};

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use ndarray::{Array2, ArrayViewMut2, Axis};

use super::contract::{Kind, Learned, Solve};
use super::engine::Engine;
use super::learner::{Learner, Scorer};
use super::problem::Fitted;
use super::training::Training;
use crate::base::contain::quietly;
use crate::base::{Result, Text};
use crate::prep::Records;
use crate::prep::Task;

/// A fit scores this many of its rows, so that a faulty scorer fails in `train`.
const TRIAL_ROWS: usize = 3;
/// One-hot features are built for a scorer in batches of this many values.
const BATCH_CELLS: usize = 25_000_000;
/// Leaves room for probabilities computed in single precision.
const ROUNDING: f64 = 1e-4;

/// Equal only to its own clones.
pub(crate) struct Shared<T: ?Sized>(pub(super) Arc<T>);

impl<T: ?Sized> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: ?Sized> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

// Fits and scores catch their own panics.
impl<T: ?Sized> UnwindSafe for Shared<T> {}
impl<T: ?Sized> RefUnwindSafe for Shared<T> {}

/// `None` comes only from a bare `ModelKind::Own`.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct OwnSpec(pub(super) Option<Shared<dyn Learner>>);

impl Kind for OwnSpec {
    fn name(&self) -> Text {
        match &self.0 {
            Some(learner) => learner.0.name(),
            None => text!("Your own model", "Tu propio modelo"),
        }
    }

    fn check(&self) -> Result<()> {
        Ok(())
    }

    fn describe(&self) -> Vec<Option<String>> {
        vec![self.0.as_ref().and_then(|learner| learner.0.describe())]
    }

    fn supports(&self, task: Task) -> bool {
        (self.0.as_ref()).is_none_or(|learner| learner.0.supports(task))
    }

    fn has_probabilities(&self) -> bool {
        self.0
            .as_ref()
            .is_some_and(|learner| learner.0.has_probabilities())
    }
}

impl Solve for OwnSpec {
    type Learned = OwnScorer;

    fn fit(&self, rows: &Training, _: Engine) -> Result<Fitted<OwnScorer>> {
        let Shared(learner) = self.0.as_ref().ok_or_else(messages::no_learner)?;
        let name = self.name();
        let scorer = quietly(|| learner.fit(rows))
            .map_err(|panic| messages::fit_panicked(&name, &panic))??;
        let ignored = rows
            .has_unread_weights()
            .then(|| messages::weights_ignored(&name));
        let scorer = OwnScorer {
            name,
            scorer: Shared(scorer.into()),
            probabilities: learner.has_probabilities() && rows.task() == Task::Classification,
        };
        let trial = rows
            .stored()
            .select(&Vec::from_iter(0..TRIAL_ROWS.min(rows.stored().nrows())));
        let mut scores = Array2::zeros((trial.nrows(), rows.outputs()));
        scorer.score(&trial, &mut scores)?;
        let mut fitted = Fitted::exactly(scorer);
        fitted.report.notices.extend(ignored);
        Ok(fitted)
    }
}

#[derive(Clone, PartialEq)]
pub(crate) struct OwnScorer {
    name: Text,
    scorer: Shared<dyn Scorer>,
    probabilities: bool,
}

impl Learned for OwnScorer {
    fn score(&self, records: &Records, scores: &mut Array2<f64>) -> Result<()> {
        if records.nrows() == 0 {
            return Ok(());
        }
        if let Some(matrix) = records.as_matrix() {
            return self.score_matrix(matrix, scores.view_mut());
        }
        let size = (BATCH_CELLS / records.ncols()).max(1);
        for (own, first) in scores
            .axis_chunks_iter_mut(Axis(0), size)
            .zip((0..).step_by(size))
        {
            self.score_matrix(
                &records.block(first..first + own.nrows(), 0..records.ncols()),
                own,
            )?;
        }
        Ok(())
    }

    fn is_consistent(&self, _: usize, _: usize) -> bool {
        true
    }
}

impl OwnScorer {
    fn score_matrix(&self, records: &Array2<f64>, mut scores: ArrayViewMut2<f64>) -> Result<()> {
        let name = &self.name;
        let given = quietly(|| self.scorer.0.scores(records))
            .map_err(|panic| messages::scoring_panicked(name, &panic))??;
        if given.dim() != scores.dim() {
            return Err(messages::wrong_shape(name, given.dim(), scores.dim()));
        }
        if let Some(&value) = given.iter().find(|value| !value.is_finite()) {
            return Err(messages::not_finite(name, value));
        }
        scores.assign(&given);
        if self.probabilities {
            let is_share = |value: &f64| (-ROUNDING..=1.0 + ROUNDING).contains(value);
            for row in given.rows() {
                if !row.iter().all(is_share) || (row.sum() - 1.0).abs() > ROUNDING {
                    return Err(messages::not_probabilities(name, &row.to_vec()));
                }
            }
            scores.mapv_inplace(|share| share.clamp(0.0, 1.0));
        }
        Ok(())
    }
}
