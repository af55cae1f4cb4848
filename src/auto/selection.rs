//! Chooses between a stack and one model, from their out-of-fold predictions.
//!
//! As in the one-standard-error rule, the simplest model that is not clearly worse wins.

use super::decision::{DecisionRule, Scoring};
use super::effort::Effort;
use super::stacking::FittedStacker;
use super::trial::{Trial, lowest_loss, stack_trials};
use crate::base::SortShort;
use crate::prep::{Targets, take};

/// A member with a smaller share costs more time than it is worth.
const MIN_SHARE: f64 = 0.08;
const MAX_MEMBERS: usize = 5;
/// A loss is clearly lower than another by this many standard errors.
const SIGNIFICANT_T: f64 = 1.5;
/// When a few rows hold most of the loss, not even a large difference is significant. So a tie must
/// also be within this ratio.
const MAX_LOSS_RATIO: f64 = 1.02;
/// Boosting and networks stopped early on the same validation rows. That lowers their loss by about this many
/// standard errors.
const EARLY_STOPPING_BIAS: f64 = 1.0;
/// Below this loss, mere confidence lowers it further. The metric alone then judges a linear model.
/// With more classes the AUC is near 1 for most models, so its loss must also be within the margin.
const EASY_LOSS: f64 = 0.1;
const EASY_MARGIN: f64 = 0.02;

pub(super) struct Selection {
    /// Indices into the trials, each with its share.
    pub members: Vec<(usize, f64)>,
    pub fitted: FittedStacker,
    pub rule: DecisionRule,
    pub score: Option<f64>,
}

/// The simplest model that is as good as the best stack, or else that stack.
pub(super) fn select(
    trials: &[Trial],
    targets: &Targets,
    scoring: &Scoring,
    effort: Effort,
) -> Selection {
    let best = best_stack(trials, targets, scoring, effort);
    if effort == Effort::High {
        return best;
    }
    let is_easy = best.fitted.loss() < EASY_LOSS;
    let simplest = trials.iter().position(|trial| {
        let ties_in_loss = ties(
            &trial.calibration,
            &best.fitted,
            trial.candidate.stops_early(),
        );
        let is_near = trial.out_of_fold.ncols() == 2
            || trial.calibration.loss() < best.fitted.loss() + EASY_MARGIN;
        (ties_in_loss || (is_easy && is_near && trial.candidate.is_linear()))
            && scoring.is_as_good(trial.entry.score, best.score)
    });
    simplest.map_or(best, |at| single(trials, at))
}

fn ties(alone: &FittedStacker, stack: &FittedStacker, stopped_early: bool) -> bool {
    stack.t_statistic(alone) + EARLY_STOPPING_BIAS * f64::from(stopped_early) < SIGNIFICANT_T
        && alone.loss() <= MAX_LOSS_RATIO * stack.loss()
}

fn single(trials: &[Trial], at: usize) -> Selection {
    Selection {
        members: vec![(at, 1.0)],
        fitted: trials[at].calibration.clone(),
        rule: trials[at].rule.clone(),
        score: trials[at].entry.score,
    }
}

/// The stack of the trials that earn a share. If fewer than two do, the best trial alone.
fn best_stack(trials: &[Trial], targets: &Targets, scoring: &Scoring, effort: Effort) -> Selection {
    let all = Vec::from_iter(trials);
    let (_, shares) = stack_trials(&all, targets);
    let mut indices = Vec::from_iter(
        (0..all.len()).filter(|&at| shares[at] >= effort.choose(MIN_SHARE, MIN_SHARE / 2.0)),
    );
    indices.sort_short_by(|&a, &b| shares[b].total_cmp(&shares[a]));
    indices.truncate(effort.choose(MAX_MEMBERS, 2 * MAX_MEMBERS));
    if indices.len() < 2 {
        return single(trials, lowest_loss(trials, |_| true).unwrap_or(0));
    }
    let members = take(&all, &indices);
    let (fitted, shares) = stack_trials(&members, targets);
    let scores: Vec<_> = members.iter().map(|trial| &trial.out_of_fold).collect();
    let (rule, score) = scoring.tune(&fitted.stacker.scores(&scores), targets);
    Selection {
        members: indices.into_iter().zip(shares).collect(),
        fitted,
        rule,
        score,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A hundred rows with a loss of 0.1, but for the first.
    fn with_first_loss(loss: f64) -> FittedStacker {
        FittedStacker {
            stacker: Default::default(),
            losses: [vec![loss], vec![0.1; 99]].concat(),
        }
    }

    #[test]
    fn a_large_difference_in_one_row_is_no_tie() {
        let (stack, near, far) = (
            with_first_loss(0.1),
            with_first_loss(0.2),
            with_first_loss(3.0),
        );
        assert!(stack.t_statistic(&far) < SIGNIFICANT_T);
        assert!(!ties(&far, &stack, false));
        assert!(ties(&near, &stack, false) && !ties(&near, &stack, true));
    }
}
