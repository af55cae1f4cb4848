//! Successive halving: each rung fits the remaining candidates, and drops the weak ones.
//!
//! The textbook method drops the worse half. This one drops the candidates that get little weight
//! in a stack of them all, because a weak model can still improve a stack.

use super::budget::Budget;
use super::candidates::{Candidate, candidates};
use super::decision::Scoring;
use super::effort::Effort;
use super::messages;
use super::rungs::Rung;
use super::trial::{FoldFit, Trial, TrialSummary, lowest_loss, stack_trials};
use crate::base::{Progress, Result, parallel};
use crate::eval::Failure;
use crate::prep::{Data, Targets};

const SMALL_CELLS: usize = 500_000;
/// A candidate stays while it has this fraction of an equal share in the stack.
const MIN_SHARE: f64 = 0.6;
/// With fewer trials, none is eliminated.
const MIN_TRIALS: usize = 4;

pub(super) struct SuccessiveHalving {
    /// Those that remain, the simplest first. There is at least one.
    pub trials: Vec<Trial>,
    /// The training rows of the trials' out-of-fold predictions, and their targets.
    pub rows: Vec<usize>,
    pub targets: Targets,
    pub eliminated: Vec<TrialSummary>,
    pub failures: Vec<Failure>,
    pub timed_out: bool,
}

impl SuccessiveHalving {
    pub fn run(
        data: &Data,
        rungs: &[Rung],
        scoring: &Scoring,
        budget: &Budget,
        effort: Effort,
    ) -> Result<Self> {
        let (mut late, mut remaining): (Vec<_>, Vec<_>) =
            (candidates(data, effort).into_iter()).partition(Candidate::needs_all_rows);
        let folds = rungs.iter().filter(|rung| rung.is_fold).count();
        let progress = Progress::new(
            messages::searching(),
            rungs.len() * remaining.len() + folds * late.len(),
        );
        let mut search = Self {
            trials: Vec::new(),
            rows: Vec::new(),
            targets: Targets::default(),
            eliminated: Vec::new(),
            failures: Vec::new(),
            timed_out: false,
        };
        for (at, rung) in rungs.iter().enumerate() {
            let seconds = |trial: &Trial| trial.seconds_for(rung.rows.train().len());
            search.timed_out |=
                at > 0 && !budget.can_search(search.trials.iter().map(seconds).sum());
            if search.timed_out {
                break;
            }
            if rung.is_fold {
                remaining.append(&mut late);
            }
            let fold = data.within_train(&rung.rows)?;
            let fits = fit_all(&remaining, &fold, budget, &progress);
            search.record(&remaining, fits, rung, &fold, scoring)?;
            if at + 1 < rungs.len() && !search.timed_out {
                search.eliminate(rung, scoring);
            }
            progress.skip((remaining.len() - search.trials.len()) * (rungs.len() - at - 1));
            remaining = Vec::from_iter(search.trials.iter().map(Trial::next_candidate));
        }
        Ok(search)
    }

    fn record(
        &mut self,
        candidates: &[Candidate],
        mut fits: Vec<Option<Result<FoldFit>>>,
        rung: &Rung,
        fold: &Data,
        scoring: &Scoring,
    ) -> Result<()> {
        self.timed_out = fits.iter().any(Option::is_none);
        let any_finished = fits.iter().any(|fit| matches!(fit, Some(Ok(_))));
        let is_unfinished = fits[..self.trials.len()].iter().any(Option::is_none);
        if !self.trials.is_empty() && (is_unfinished || !any_finished) {
            // The earlier rung's results stand, since every trial ran it.
            return Ok(());
        }
        if self.timed_out && !any_finished {
            // However short the budget, there must be a model.
            fits[0] = Some(FoldFit::run(&candidates[0], fold));
        }
        // The predictions on a sample are replaced, and those on a fold are kept.
        if self.trials.iter().all(|trial| trial.entry.folds == 0) {
            (self.rows, self.targets) = Default::default();
        }
        self.rows.extend(rung.rows.test());
        self.targets = std::mem::take(&mut self.targets).and(&fold.test.targets());
        let mut finished = Vec::new();
        for (at, (candidate, fit)) in candidates.iter().zip(fits).enumerate() {
            match fit {
                Some(Ok(fit)) => finished.push((candidate.clone(), self.trials.get(at), fit)),
                Some(Err(error)) => {
                    let settings = candidate.search_settings();
                    (self.failures).push(Failure::new(settings.name(), settings, error))
                }
                None => {}
            }
        }
        let (targets, is_fold) = (&self.targets, rung.is_fold);
        self.trials = parallel::map(finished, |(one, earlier, fit)| {
            Trial::after(one, earlier, fit, is_fold, scoring, targets)
        });
        match self.trials.is_empty() {
            true => Err(crate::eval::messages::all_failed(&self.failures)),
            false => Ok(()),
        }
    }

    /// Eliminates the trials, given with their places, that are not kept.
    pub fn retain(&mut self, is_kept: impl Fn(usize, &Trial) -> bool) {
        for (at, trial) in std::mem::take(&mut self.trials).into_iter().enumerate() {
            match is_kept(at, &trial) {
                true => self.trials.push(trial),
                false => self.eliminated.push(trial.entry),
            }
        }
    }

    fn eliminate(&mut self, rung: &Rung, scoring: &Scoring) {
        let trials = &self.trials;
        if trials.len() < MIN_TRIALS {
            return;
        }
        let (_, shares) = stack_trials(&Vec::from_iter(trials), &self.targets);
        let scores = trials.iter().filter_map(|trial| trial.entry.score);
        let best_score = scores.reduce(if scoring.metric.is_error() {
            f64::min
        } else {
            f64::max
        });
        let always_kept = [
            lowest_loss(trials, |_| true),
            // Boosting gains most from more rows, so a sample cannot rule it out.
            lowest_loss(trials, |trial| {
                !rung.is_fold && trial.candidate.is_boosting()
            }),
            // The simplest of the best may yet be chosen alone.
            trials
                .iter()
                .position(|trial| scoring.is_as_good(trial.entry.score, best_score)),
        ];
        let equal_share = 1.0 / trials.len() as f64;
        self.retain(|at, _| {
            shares[at] >= MIN_SHARE * equal_share || always_kept.contains(&Some(at))
        });
    }
}

/// One fit on few cells cannot keep the threads busy. But under a budget the quick fits must end
/// first, and each one's time must be its own.
pub(super) fn fits_in_parallel(data: &Data, budget: &Budget) -> bool {
    data.train_rows() * data.features().len() <= SMALL_CELLS && !budget.is_set()
}

/// `None` for a fit that the budget stopped.
fn fit_all(
    candidates: &[Candidate],
    fold: &Data,
    budget: &Budget,
    progress: &Progress,
) -> Vec<Option<Result<FoldFit>>> {
    let fit = |candidate: &Candidate| {
        budget.run_search(|| {
            let fit = FoldFit::run(candidate, fold);
            progress.step();
            fit
        })
    };
    match fits_in_parallel(fold, budget) {
        true => parallel::map(candidates.iter(), fit),
        false => candidates.iter().map(fit).collect(),
    }
}
