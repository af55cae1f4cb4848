//! A trial: one candidate's fits in the search, and its out-of-fold predictions.

use std::time::Instant;

use ndarray::{Array2, Axis};

use super::averaging::average;
use super::candidates::{Candidate, probability_floor};
use super::decision::{DecisionRule, Scoring};
use super::effort::Effort;
use super::stacking::{FittedStacker, Logits, calibrate, stack};
use crate::base::Result;
use crate::model::{Model, Settings, train_with_validation};
use crate::prep::{Data, Targets};

/// A trial's line in the ranking.
#[derive(Clone)]
pub(crate) struct TrialSummary {
    pub settings: Settings,
    /// The metric of its out-of-fold predictions.
    pub score: Option<f64>,
    /// The training rows of its last fit.
    pub rows: usize,
    /// The folds that it ran: none, if it was eliminated on a sample.
    pub folds: usize,
    pub seconds: f64,
    /// Its share of the chosen model, from 0 to 1.
    pub share: f64,
}

/// One fit, and its scores on the validation rows.
pub(super) struct FoldFit {
    model: Model,
    scores: Array2<f64>,
    seconds: f64,
    /// The part of them that went to the scores.
    scoring_seconds: f64,
}

impl FoldFit {
    pub fn run(candidate: &Candidate, fold: &Data) -> Result<Self> {
        let clock = Instant::now();
        let model = train_with_validation(fold, candidate.search_settings())?;
        let fitted = clock.elapsed();
        Ok(Self {
            scores: model.scores_of(fold.test.records())?,
            seconds: clock.elapsed().as_secs_f64(),
            scoring_seconds: (clock.elapsed() - fitted).as_secs_f64(),
            model,
        })
    }
}

/// A candidate that has been fitted at least once.
pub(super) struct Trial {
    pub candidate: Candidate,
    /// Its scores so far, as rows × classes. Those of a sample are dropped at the next rung.
    pub out_of_fold: Array2<f64>,
    pub calibration: FittedStacker,
    pub rule: DecisionRule,
    pub entry: TrialSummary,
    /// The time to score one row.
    row_seconds: f64,
    logits: Logits,
    /// Of each fold. A sample's iterations say nothing of what all the rows need.
    iterations: Vec<usize>,
    pub last_seconds: f64,
}

impl Trial {
    /// `targets` has those of the validation rows of the `earlier` folds, and then those of this fit.
    pub fn after(
        candidate: Candidate,
        earlier: Option<&Self>,
        fit: FoldFit,
        is_fold: bool,
        scoring: &Scoring,
        targets: &Targets,
    ) -> Self {
        let row_seconds = fit.scoring_seconds / fit.scores.nrows() as f64;
        let folds = earlier.map_or(0, |trial| trial.entry.folds);
        let joined = earlier.filter(|_| folds > 0).and_then(|trial| {
            ndarray::concatenate(Axis(0), &[trial.out_of_fold.view(), fit.scores.view()]).ok()
        });
        let out_of_fold = joined.unwrap_or(fit.scores);
        let mut iterations = earlier.map_or_else(Vec::new, |trial| trial.iterations.clone());
        iterations.extend(fit.model.iterations().filter(|_| is_fold));
        let logits = Logits::new(&out_of_fold, probability_floor(&fit.model));
        let calibration = match targets.values.is_empty() {
            true => calibrate(&logits, &targets.labels),
            false => average(&[&logits.values], &targets.values),
        };
        let probabilities = calibration.stacker.scores(&[&out_of_fold]);
        let (rule, score) = scoring.tune(&probabilities, targets);
        Self {
            entry: TrialSummary {
                settings: candidate.search_settings(),
                score,
                rows: fit.model.fitted_rows(),
                folds: folds + usize::from(is_fold),
                seconds: earlier.map_or(0.0, |trial| trial.entry.seconds) + fit.seconds,
                share: 0.0,
            },
            candidate,
            out_of_fold,
            calibration,
            rule,
            row_seconds,
            logits,
            iterations,
            last_seconds: fit.seconds,
        }
    }

    /// For the next rung. A network that chose its epoch on the rows that judge it would look far
    /// better than it is, so it takes the epoch of the earlier folds.
    pub fn next_candidate(&self) -> Candidate {
        match (self.candidate.clone(), self.iterations.len()) {
            (Candidate::Network(network), folds @ 1..) => Candidate::Network(
                network.keeping(self.iterations.iter().sum::<usize>().div_ceil(folds)),
            ),
            (same, _) => same,
        }
    }

    /// With no `effort`, the model is no larger than in the search.
    pub fn refit_settings(&self, data: &Data, effort: Option<Effort>) -> Settings {
        self.candidate
            .refit_settings(&self.iterations, data, effort)
    }

    /// The test rows are scored by the blend, and again by each member.
    pub fn test_seconds(&self, data: &Data) -> f64 {
        2.0 * self.row_seconds * data.test_rows() as f64
    }

    /// How long a fit on this many training rows should take.
    pub fn seconds_for(&self, rows: usize) -> f64 {
        self.last_seconds * rows as f64 / self.entry.rows as f64
    }
}

/// The index of the trial with the lowest loss, among those that are `eligible`.
pub(super) fn lowest_loss(trials: &[Trial], eligible: impl Fn(&Trial) -> bool) -> Option<usize> {
    let loss = |at: usize| trials[at].calibration.loss();
    let indices = (0..trials.len()).filter(|&at| eligible(&trials[at]));
    indices.min_by(|&a, &b| loss(a).total_cmp(&loss(b)))
}

/// Stacks these trials. Also returns each one's share of the stack, which add up to 1.
pub(super) fn stack_trials(trials: &[&Trial], targets: &Targets) -> (FittedStacker, Vec<f64>) {
    let members = trials
        .iter()
        .map(|trial| (&trial.logits, trial.calibration.weight(0)));
    let members: Vec<_> = members.collect();
    let fitted = match targets.values.is_empty() {
        true => stack(&members, &targets.labels),
        false => average(
            &Vec::from_iter(members.iter().map(|it| &it.0.values[..])),
            &targets.values,
        ),
    };
    let relative = (0..members.len()).map(|at| fitted.weight(at) / members[at].1);
    let total = relative.clone().sum::<f64>().max(f64::MIN_POSITIVE);
    let shares = relative.map(|weight| weight / total).collect();
    (fitted, shares)
}
