//! The options of a search, and its steps in order.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::budget::Budget;
use super::choice::Choice;
use super::deciding::aim;
use super::lane::{Entry, Lane, Question};
use super::messages;
use super::pick::{Pick, pick};
use super::race::{Race, runs_side_by_side};
use crate::base::{Notice, NoticeKind, Progress, Result};
use crate::eval::{Comparison, Evaluation, Facts, Failure, Judgement, Metric, Questions, Runs};
use crate::eval::{checks, distinct_names, messages::folds_ignore_order};
use crate::model::{Model, train};
use crate::prep::{Data, Folding};

/// A budget never leaves the last fits fewer rows than these.
const FEWEST_ROWS: usize = 1_000;

/// Tries every kind of model, and hands back one model and why. [`Auto`] takes options.
///
/// ```
/// use cotejo::prelude::*;
///
/// let table = wine()?;
/// let choice = auto(&prep(&table, "quality")?)?;
/// println!("{choice}");
/// assert_eq!(choice.model().predict(&table.head(3))?.labels().len(), 3);
/// # Ok::<(), Error>(())
/// ```
pub fn auto(data: &Data) -> Result<Choice> {
    Auto::new().run(data)
}

/// The options of [`auto`]. The seed, the groups and the order in time are those of the data.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = prep(&wine()?, "quality")?;
/// let choice = Auto::new().metric(Metric::BalancedAccuracy).budget(30.0).run(&data)?;
/// assert_eq!(choice.comparison().metric().key(), "balanced_accuracy");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Auto {
    metric: Option<Metric>,
    budget: Option<f64>,
}

impl Auto {
    /// Judged by the AUC, with no time limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ranks, sets the threshold and judges by this metric.
    pub fn metric(mut self, metric: Metric) -> Self {
        self.metric = Some(metric);
        self
    }

    /// Ends in about this many seconds, by racing less and then by fitting fewer rows. The result
    /// then depends on the machine.
    pub fn budget(mut self, seconds: f64) -> Self {
        self.budget = Some(seconds);
        self
    }

    /// Runs the search. The test rows play no part until the model is final.
    pub fn run(&self, data: &Data) -> Result<Choice> {
        let budget = Budget::start(self.budget)?;
        let (metric, facts) = (self.metric.clone().unwrap_or(Metric::Auc), Facts::of(data));
        let question = Question {
            aim: aim(&metric, &facts),
            metric,
            facts,
        };
        let race = Race::run(data, &question, &budget)?;
        let pick = pick(&race, &question);
        let race_seconds = budget.spent();

        let lanes: Vec<&Lane> = pick
            .members
            .iter()
            .map(|&(at, _)| &race.lanes[at])
            .collect();
        let rows = affordable_rows(&lanes, data.train_rows(), &budget);
        let fewer = (rows < data.train_rows()).then(|| data.sample(rows, data.seed()));
        let fitted = fit(&lanes, fewer.transpose()?.as_ref().unwrap_or(data))?;
        let mut finalists = Vec::new();
        if let [_, _, ..] = fitted[..] {
            let blend = Model::blend(&Vec::from_iter(&fitted), &pick.weighed.pool);
            finalists.push(pick.rule.given_to(blend)?);
        }
        for (model, lane) in fitted.iter().zip(&lanes) {
            let (rule, _) = question.ask_lane(lane, &race.truth);
            finalists.push(rule.given_to(model.calibrated(lane.alone.pool.clone()))?);
        }
        let fit_seconds = budget.spent() - race_seconds;

        let mut remarks = Vec::from_iter(race.cut_short.then(messages::race_cut_short));
        let shuffled = data.is_ordered() && race.folding != Folding::InTime;
        remarks.extend(shuffled.then(folds_ignore_order));
        let is_sample = rows < data.train_rows();
        remarks.extend(is_sample.then(|| messages::fitted_on_fewer(rows, data.train_rows())));
        let comparison = self.judge(&finalists, race.failures.clone(), data, remarks)?;
        Ok(Choice {
            comparison,
            entries: entries(&race, &pick, &question),
            held_out_score: pick.score,
            folding: race.folding,
            metric: question.metric,
            aim: question.aim,
            seconds: [
                race_seconds,
                fit_seconds,
                budget.spent() - race_seconds - fit_seconds,
            ],
            data: data.clone(),
            influences: Arc::new(OnceLock::new()),
        })
    }

    /// The one look at the test rows. The first finalist is the choice, whatever they say.
    fn judge(
        &self,
        finalists: &[Model],
        failures: Vec<Failure>,
        data: &Data,
        remarks: Vec<Notice>,
    ) -> Result<Comparison> {
        let settings: Vec<_> = finalists.iter().map(|one| one.settings().clone()).collect();
        let mut results = Vec::new();
        for (model, name) in finalists.iter().zip(distinct_names(&settings)) {
            let mut evaluation = Evaluation::measured(model, data)?;
            // Some candidates are stopped early on purpose, and were raced that way.
            evaluation
                .notices
                .retain(|notice| notice.kind() != NoticeKind::NotConverged);
            let mut runs = Runs::first(evaluation, model.clone());
            runs.name = name;
            results.push(runs);
        }
        let has_auc = results[0].evaluation().auc().is_some();
        let usual = if has_auc {
            Metric::Auc
        } else {
            Metric::Accuracy
        };
        let questions = Questions {
            leader: Some(0),
            ..Questions::by(self.metric.clone().unwrap_or(usual))
        };
        let judgement = Judgement::on_test_rows(&results, &questions, data.seed())?;
        let mut notices = [data.reading_notices(), data.notices()].concat();
        // Its advice on a rare class is what the search has done.
        let checks = checks::on_data(data).into_iter();
        notices.extend(checks.filter(|notice| notice.kind() != NoticeKind::Imbalance));
        notices.extend(remarks);
        Ok(Comparison::new(results, failures, judgement, notices))
    }
}

fn affordable_rows(lanes: &[&Lane], rows: usize, budget: &Budget) -> usize {
    let seconds = |lane: &&Lane| lane.seconds_for(rows) * lane.candidate.kept_cost();
    let share = budget.affordable(lanes.iter().map(seconds).sum());
    ((share * rows as f64) as usize).max(FEWEST_ROWS).min(rows)
}

fn fit(lanes: &[&Lane], data: &Data) -> Result<Vec<Model>> {
    let progress = Progress::new(messages::fitting(), lanes.len());
    let fit = |lane: &&Lane| train(data, lane.kept()).inspect(|_| progress.step());
    match runs_side_by_side(data) {
        true => lanes.par_iter().with_max_len(1).map(fit).collect(),
        false => lanes.iter().map(fit).collect(),
    }
}

/// Those that went furthest first, and then the best.
fn entries(race: &Race, pick: &Pick, question: &Question) -> Vec<Entry> {
    let entry = |(at, lane): (usize, &Lane)| {
        let member = pick.members.iter().find(|member| member.0 == at);
        let (_, score) = question.ask_lane(lane, &race.truth);
        lane.entry(score, member.map_or(0.0, |member| member.1))
    };
    let mut entries: Vec<Entry> = race.lanes.iter().enumerate().map(entry).collect();
    entries.extend_from_slice(&race.dropped);
    let score = |entry: &Entry| entry.score.unwrap_or(f64::MIN);
    entries.sort_by(|a, b| {
        let further = (b.folds, b.rows).cmp(&(a.folds, a.rows));
        further.then(score(b).total_cmp(&score(a)))
    });
    entries
}
