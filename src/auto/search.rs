//! The options of a search, and its steps in order.

use std::sync::Arc;

use super::budget::Budget;
use super::choice::Choice;
use super::decision::Scoring;
use super::effort::Effort;
use super::halving::SuccessiveHalving;
use super::messages;
use super::refit::Refit;
use super::rungs::rungs;
use super::selection::Selection;
use super::trial::TrialSummary;
use crate::base::{Notice, NoticeKind, Result, SortShort};
use crate::eval::{Comparison, Evaluation, Failure, Hypotheses, Metric, Ranking, Runs};
use crate::eval::{checks, distinct_names, messages::folds_ignore_order};
use crate::model::Model;
use crate::prep::{Data, Folding};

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
#[doc(alias = "automl", alias = "successive_halving")]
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
    saving: Option<Metric>,
    refit: bool,
    effort: Effort,
}

impl Auto {
    /// Judged by the AUC, or by the RMSE for a numeric target, with no time limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ranks, sets the threshold and judges by this metric.
    pub fn metric(mut self, metric: Metric) -> Self {
        match metric.costs() {
            Some(_) => self.saving = Some(metric),
            None => self.metric = Some(metric),
        }
        self
    }

    /// Sets the threshold for the cost of a missed positive row and of a false alarm. Unless you
    /// name a metric, the model is then judged by its [saving](Metric::saving).
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&Bank::Small.simulated()?.head(1500), "y")?;
    /// let choice = Auto::new().costs(100.0, 15.0).refit().run(&data)?;
    /// assert!(choice.evaluation().saving() > Some(0.0));
    /// assert_eq!(choice.model().fitted_rows(), 1500);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn costs(self, false_negative: f64, false_positive: f64) -> Self {
        self.metric(Metric::saving(false_negative, false_positive))
    }

    /// After the test, [fits the chosen model again](Model::refit) on all the rows.
    pub fn refit(mut self) -> Self {
        self.refit = true;
        self
    }

    /// With [`Effort::High`], it spends up to ten times as long on a better blend.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?.head(300), "alcohol")?;
    /// let choice = Auto::new().effort(Effort::High).run(&data)?;
    /// assert!(choice.evaluation().r2()? > 0.3);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn effort(mut self, effort: Effort) -> Self {
        self.effort = effort;
        self
    }

    /// Ends in about this many seconds, by searching less and then by fitting fewer rows. The time
    /// of `prep` and of the page's importances counts too. The result then depends on the machine.
    pub fn budget(mut self, seconds: f64) -> Self {
        self.budget = Some(seconds);
        self
    }

    /// Runs the search. The test rows play no part until the model is final.
    pub fn run(&self, data: &Data) -> Result<Choice> {
        let budget = Budget::start(self.budget, data.prep_seconds, self.refit)?;
        (self.saving.iter().chain(&self.metric))
            .try_for_each(|it| it.check(data.target(), data.classes()))?;
        let (rungs, folding) = rungs(data, self.effort)?;
        let in_time = rungs
            .iter()
            .filter(|rung| rung.is_fold && folding == Folding::InTime);
        let periods = in_time.map(|rung| rung.rows.test().len()).collect();
        let usual = Metric::of_scores(data.task());
        let mut scoring = Scoring::new(self.metric.clone().unwrap_or(usual), data, periods);
        scoring.threshold_metric = self.saving.clone().unwrap_or(scoring.threshold_metric);
        // The checks cannot be cut short, so they come first. The data keeps their notices.
        checks::on_data(data);
        let check_seconds = budget.spent();
        let mut search = SuccessiveHalving::run(data, &rungs, &scoring, &budget, self.effort)?;
        let searched = budget.spent();
        let Refit { selection, models } =
            Refit::run(&mut search, data, &scoring, &budget, self.effort)?;
        let members = Vec::from_iter(selection.members.iter().map(|&(at, _)| &search.trials[at]));
        let rows = models[0].fitted_rows();
        let mut finalists = Vec::new();
        let with_held_out =
            |model: &Model, scores: &_| model.with_held_out(data, search.rows.clone(), scores);
        if models.len() > 1 {
            let stacker = &selection.fitted.stacker;
            let blend = Model::blend(&models, stacker);
            let scores = Vec::from_iter(members.iter().map(|trial| &trial.out_of_fold));
            finalists.push(match data.is_regression() {
                true => with_held_out(&blend, &stacker.scores(&scores)),
                false => selection.rule.apply_to(blend)?,
            });
        }
        for (model, trial) in models.iter().zip(&members) {
            finalists.push(match data.is_regression() {
                true => with_held_out(model, &trial.out_of_fold),
                false => {
                    (trial.rule).apply_to(model.calibrated(trial.calibration.stacker.clone()))?
                }
            });
        }
        let fitted = budget.spent();
        if search.timed_out || rows < data.train_rows() {
            // There is no time to test the blend's members too.
            finalists.truncate(1);
        }

        let mut remarks = Vec::from_iter(search.timed_out.then(messages::search_timed_out));
        let shuffled = data.is_ordered() && folding != Folding::InTime;
        remarks.extend(shuffled.then(folds_ignore_order));
        remarks.extend(
            (rows < data.train_rows()).then(|| messages::fitted_on_fewer(rows, data.train_rows())),
        );
        let mut comparison = self.test(&finalists, search.failures.clone(), data, remarks)?;
        let (search_seconds, test_seconds) = (
            searched - check_seconds,
            check_seconds + budget.spent() - fitted,
        );
        if self.refit {
            comparison.refit(data)?;
        }
        let fit_seconds = budget.spent() - search_seconds - test_seconds;
        Ok(Choice {
            comparison,
            out_of_fold_score: selection.score,
            folding,
            entries: entries(search, &selection, &scoring.metric),
            metric: scoring.metric,
            threshold_metric: scoring.threshold_metric,
            seconds: [search_seconds, fit_seconds, test_seconds],
            data: data.clone(),
            effort: self.effort,
            inspection_seconds: budget.for_inspection(),
            importances: Arc::default(),
            effects: Arc::default(),
        })
    }

    /// The one look at the test rows. The first finalist is the choice, whatever they say.
    fn test(
        &self,
        finalists: &[Model],
        failures: Vec<Failure>,
        data: &Data,
        remarks: Vec<Notice>,
    ) -> Result<Comparison> {
        let settings: Vec<_> = finalists.iter().map(|one| one.settings().clone()).collect();
        let mut results = Vec::new();
        for (model, name) in finalists.iter().zip(distinct_names(&settings)) {
            let model = model.with_stated_costs(self.saving.as_ref().and_then(Metric::costs));
            let mut evaluation = Evaluation::measured(&model, data)?;
            // Some candidates are stopped early on purpose, as they were in the search.
            evaluation
                .notices
                .retain(|notice| notice.kind() != NoticeKind::NotConverged);
            let mut runs = Runs::first(evaluation, model);
            runs.name = name;
            results.push(runs);
        }
        let auc = results[0].evaluation().auc();
        let usual = auc.map_or(Metric::usual(data.task()), |_| Metric::Auc);
        let hypotheses = Hypotheses {
            leader: Some(0),
            ..Hypotheses::by(self.metric.clone().or(self.saving.clone()).unwrap_or(usual))
        };
        let ranking = Ranking::on_test_rows(&results, &hypotheses, data.seed())?;
        let mut notices = [data.reading_notices(), data.notices()].concat();
        // Its advice on a rare class is what the search has done.
        let checks = checks::on_data(data).into_iter();
        notices.extend(checks.filter(|notice| notice.kind() != NoticeKind::Imbalance));
        notices.extend(remarks);
        notices.extend(results[0].evaluation().coverage_notice()?);
        Ok(Comparison::new(results, failures, ranking, notices))
    }
}

/// Sorted by the rung that each trial reached, and then by its score.
fn entries(search: SuccessiveHalving, selection: &Selection, metric: &Metric) -> Vec<TrialSummary> {
    let mut entries = Vec::from_iter(search.trials.into_iter().map(|trial| trial.entry));
    for &(at, share) in &selection.members {
        entries[at].share = share;
    }
    entries.extend(search.eliminated);
    let score = |entry: &TrialSummary| entry.score.map_or(f64::MIN, |it| metric.signed(it));
    entries.sort_short_by(|a, b| {
        let by_rung = (b.folds, b.rows).cmp(&(a.folds, a.rows));
        by_rung.then(score(b).total_cmp(&score(a)))
    });
    entries
}
