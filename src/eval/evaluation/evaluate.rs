//! An evaluation, with the checks on its predictions. docs/comparing.md states each rule.

use super::{Evaluation, messages};
use crate::base::{Notice, NoticeKind, Result, SortShort};
use crate::draw::Colour;
use crate::eval::checks;
use crate::eval::metrics::{DataSummary, LabelledPredictions, Metric};
use crate::eval::resampling::sample;
use crate::eval::significance::{ALPHA, Hypotheses, Ranking, mcnemar};
use crate::model::Model;
use crate::prep::{DEFAULT_SEED, Data};

const OVERFITTING_DIFFERENCE: f64 = 0.05;
const OVERFITTING_ROWS: usize = 2_000;

/// Scores `model` on the test rows, beside the baseline, and checks for what could mislead.
pub fn evaluate(model: &Model, data: &Data) -> Result<Evaluation> {
    let mut evaluation = Evaluation::of(model, data)?;
    let coverage = evaluation.coverage_notice()?;
    let notices = &mut evaluation.notices;
    notices.extend(coverage);
    let doubts = data.notices().iter().filter(|notice| notice.is_doubt());
    notices.extend(doubts.cloned());
    if !data.tests_on_training_rows() {
        notices.extend(checks::overlap(model, data));
    }
    notices.extend(checks::on_data(data));
    // Costs are the remedy for a rare class.
    notices.retain(|notice| model.0.costs.is_none() || notice.kind() != NoticeKind::Imbalance);
    notices.sort_short_by_key(Notice::rank);
    Ok(evaluation)
}

impl Evaluation {
    /// With the checks on the model, but not those on the data.
    pub(crate) fn of(model: &Model, data: &Data) -> Result<Self> {
        let mut evaluation = Self::measured(model, data)?.checked(data.seed());
        let overfitting = overfitting(model, data, &evaluation)?;
        evaluation.notices.extend(overfitting);
        Ok(evaluation)
    }

    /// For rows that were scored elsewhere. `counts` has a row and a column for each class.
    pub(crate) fn from_counts(
        model: &Model,
        summary: DataSummary,
        counts: Vec<Vec<usize>>,
        auc: Option<f64>,
        predict_seconds: f64,
    ) -> Self {
        Self::unchecked(model, summary, counts, auc, predict_seconds).checked(DEFAULT_SEED)
    }

    /// The accuracy's 95% interval, over groups where the rows have them.
    pub(crate) fn accuracy_interval(&self, seed: u64) -> Result<(f64, f64)> {
        let ranking = self.against_baseline(Hypotheses::by_default(Metric::Accuracy), seed)?;
        Ok(ranking.standings[ranking.leader()].interval())
    }

    fn against_baseline(&self, hypotheses: Hypotheses, seed: u64) -> Result<Ranking> {
        let models = vec![(self.model.settings().name(), Colour::Baseline)];
        Ranking::from_test_rows(models, &[self.test_result()], &hypotheses, seed)
    }

    /// The ranking that a comparison of this model alone would give: by its saving, if it has costs.
    pub(crate) fn ranking(&self, seed: u64) -> Result<Ranking> {
        let metric = self
            .model
            .0
            .costs
            .map_or(Metric::usual(self.model.task()), Metric::of_costs);
        self.against_baseline(Hypotheses::by_default(metric), seed)
    }

    pub(super) fn checked(mut self, seed: u64) -> Self {
        if let Some(class) = self.counts.only_prediction() {
            let notice = messages::one_class(&self.summary.classes[class]);
            self.notices.push(notice);
        }
        self.notices.extend(self.no_better_than_baseline(seed));
        self
    }

    fn no_better_than_baseline(&self, seed: u64) -> Option<Notice> {
        if self.model.is_regression() {
            let ranking = self.ranking(seed).ok()?;
            let scores = (self.rmse().ok()?, self.baseline_score(&Metric::Rmse)?);
            let beats = ranking.beats(ranking.leader(), ranking.baseline_place());
            return (!beats).then(|| messages::error_of_baseline(scores));
        }
        let (counts, majority) = (&self.counts, self.counts.class(self.summary.majority));
        let only_model = counts.correct() - majority.true_positives;
        let only_baseline = majority.support - majority.true_positives;
        let difference = mcnemar(only_model, only_baseline, counts.rows());
        // If this survives the adjustment for the test of AUC, no permutation test is needed.
        let by_accuracy = self.model.0.costs.is_none();
        if by_accuracy
            && self.groups.is_none()
            && difference.value > 0.0
            && 2.0 * difference.p < ALPHA
        {
            return None;
        }
        let ranking = self.ranking(seed).ok()?;
        let model = ranking.leader();
        let above_chance = ranking.auc_test(model).filter(|test| test.is_real());
        let auc = above_chance.map(|test| test.auc);
        (!ranking.beats(model, ranking.baseline_place())).then(|| match by_accuracy {
            true => messages::accuracy_of_baseline(counts, &self.summary, auc),
            false => messages::no_saving(),
        })
    }
}

fn overfitting(model: &Model, data: &Data, evaluation: &Evaluation) -> Result<Option<Notice>> {
    if data.tests_on_training_rows() {
        return Ok(None);
    }
    let seen = sample(&data.train, OVERFITTING_ROWS, data.seed());
    let train = LabelledPredictions::of(model, &seen)?;
    let metric = Metric::usual(model.task());
    // As shares: of the rows that are wrong, or of the target's variance that is left.
    let [seen, unseen] = [&train, evaluation.predictions()?].map(|rows| {
        let (loss, variance) = match (
            rows.values.as_ref().map(|it| it.errors()),
            evaluation.errors,
        ) {
            (Some(own), Some(test)) => (
                own.squared.0 / test.variance,
                (own.squared.1 / test.variance).powi(2),
            ),
            _ => {
                let accuracy = rows.confusion().accuracy();
                (1.0 - accuracy, accuracy * (1.0 - accuracy))
            }
        };
        (loss, variance / rows.rows().max(1) as f64)
    });
    let overfits = unseen.0 - seen.0 > OVERFITTING_DIFFERENCE.max(2.0 * (seen.1 + unseen.1).sqrt());
    let scores = [
        train.measure(&metric)?,
        evaluation.predictions()?.measure(&metric)?,
    ];
    Ok(overfits.then(|| messages::overfitting(&metric, scores, data.is_ordered())))
}
