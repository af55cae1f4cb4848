//! Selects among the trials, and fits the selected ones on all the training rows.
//!
//! Short of time it gives up bagging and extra trees first, then rows, and then members.

use super::budget::Budget;
use super::decision::Scoring;
use super::effort::Effort;
use super::halving::{SuccessiveHalving, fits_in_parallel};
use super::messages;
use super::selection::{Selection, select};
use super::trial::Trial;
use crate::base::{Progress, Result, SortShort, parallel};
use crate::model::{Model, Settings, train};
use crate::prep::Data;

pub(super) struct Refit {
    pub selection: Selection,
    /// One for each member of the selection.
    pub models: Vec<Model>,
}

impl Refit {
    /// A trial that there is no time for is eliminated from `search`.
    pub fn run(
        search: &mut SuccessiveHalving,
        data: &Data,
        scoring: &Scoring,
        budget: &Budget,
        effort: Effort,
    ) -> Result<Self> {
        let fitting = |it: &Trial| it.seconds_for(data.rows()) * it.candidate.refit_cost();
        let seconds = |it: &Trial| it.test_seconds(data) + fitting(it);
        let quickest = search.trials.iter().map(seconds).fold(f64::MAX, f64::min);
        let is_allowed = |it: &Trial| budget.allows(it.test_seconds(data), fitting(it));
        let has_any = search.trials.iter().any(is_allowed);
        search.retain(|_, it| {
            if has_any {
                is_allowed(it)
            } else {
                seconds(it) <= quickest
            }
        });
        let selection = select(&search.trials, &search.targets, scoring, effort);
        let members = Vec::from_iter(selection.members.iter().map(|&(at, _)| &search.trials[at]));
        let (settings, rows) = plan(&members, data, budget, effort);
        let fitted = fit_all(&settings, &sample(data, rows)?, budget)?;
        if fitted.iter().all(Option::is_some) {
            let models = fitted.into_iter().flatten().collect();
            return Ok(Self { selection, models });
        }

        let places = selection.members.iter().map(|&(at, _)| at);
        let mut finished =
            Vec::from_iter(places.zip(fitted).filter_map(|(at, it)| Some((at, it?))));
        if finished.is_empty() {
            // There must be a model. The search has shown how long this one takes.
            let seconds = |at: &usize| search.trials[*at].last_seconds;
            let at = (0..search.trials.len())
                .min_by(|a, b| seconds(a).total_cmp(&seconds(b)))
                .unwrap_or(0);
            let trial = &search.trials[at];
            finished.push((
                at,
                train(
                    &sample(data, trial.entry.rows)?,
                    trial.refit_settings(data, None),
                )?,
            ));
        }
        finished.sort_short_by_key(|(at, _)| *at);
        search.timed_out = true;
        search.retain(|at, _| finished.iter().any(|it| it.0 == at));
        let selection = select(&search.trials, &search.targets, scoring, effort);
        let models = selection
            .members
            .iter()
            .map(|&(at, _)| finished[at].1.clone())
            .collect();
        Ok(Self { selection, models })
    }
}

fn sample(data: &Data, rows: usize) -> Result<Data> {
    match rows < data.train_rows() {
        true => data.sample(rows, data.seed()),
        false => Ok(data.clone()),
    }
}

/// The settings of each member, and the rows that there is time for.
fn plan(
    members: &[&Trial],
    data: &Data,
    budget: &Budget,
    effort: Effort,
) -> (Vec<Settings>, usize) {
    let all = data.train_rows();
    let share = |effort: Option<Effort>| {
        let (mut fitting, mut testing) = (0.0, 0.0);
        for trial in members {
            let size = effort.map_or(1.0, |effort| trial.candidate.growth(effort, all));
            fitting += size * trial.seconds_for(all) * trial.candidate.refit_cost();
            testing += size * trial.test_seconds(data);
        }
        budget.affordable(fitting, testing)
    };
    let effort = Some(effort).filter(|_| share(Some(effort)) >= 1.0);
    let searched = members
        .iter()
        .map(|trial| trial.entry.rows)
        .min()
        .unwrap_or(all);
    let rows = ((share(effort) * all as f64) as usize)
        .max(searched)
        .min(all);
    (
        members
            .iter()
            .map(|trial| trial.refit_settings(data, effort))
            .collect(),
        rows,
    )
}

/// `None` for a fit that the budget stopped.
fn fit_all(settings: &[Settings], data: &Data, budget: &Budget) -> Result<Vec<Option<Model>>> {
    let progress = Progress::new(messages::fitting(), settings.len());
    let fit = |settings: &Settings| {
        let fitted = budget.run_refit(|| train(data, settings));
        progress.step();
        fitted.transpose()
    };
    match fits_in_parallel(data, budget) {
        true => parallel::try_map(settings, fit),
        false => settings.iter().map(fit).collect(),
    }
}
