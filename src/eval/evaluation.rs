use std::sync::Arc;

use super::scored::Scored;
use super::{Confusion, Facts, Metric, Ranking, checks, messages};
use crate::base::{Notice, NoticeKind, Result};
use crate::model::{Model, Settings};
use crate::prep::{DEFAULT_SEED, Data};

/// Scores `model` on the test rows, beside the baseline, and checks for what could mislead.
pub fn evaluate(model: &Model, data: &Data) -> Result<Evaluation> {
    let mut evaluation = Evaluation::of(model, data)?;
    let repeated = |notice: &&Notice| notice.kind() == NoticeKind::RepeatedEntities;
    evaluation
        .notices
        .extend(data.notices().iter().filter(repeated).cloned());
    evaluation.notices.extend(checks::on_data(data));
    Ok(evaluation)
}

/// How a model did on the test rows.
///
/// With two classes, precision, recall, F1 and AUC are those of the positive class. With more, they
/// are plain means over the classes.
#[derive(Clone)]
pub struct Evaluation {
    pub(crate) settings: Settings,
    pub(crate) facts: Arc<Facts>,
    pub(crate) counts: Confusion,
    pub(crate) has_probabilities: bool,
    pub(crate) threshold: Option<f64>,
    /// Absent when the rows were scored elsewhere.
    pub(crate) scored: Option<Arc<Scored>>,
    /// Each test row's group, after a split by group.
    pub(super) groups: Option<Arc<[u32]>>,
    auc: Option<f64>,
    predict_seconds: f64,
    pub(crate) notices: Vec<Notice>,
}

impl Evaluation {
    /// With the checks on the model, but not those on the data.
    pub(crate) fn of(model: &Model, data: &Data) -> Result<Self> {
        let mut evaluation = Self::measured(model, data)?.checked(data.seed());
        let overfitting = checks::overfitting(model, data, &evaluation.counts)?;
        evaluation.notices.extend(overfitting);
        Ok(evaluation)
    }

    /// With no checks.
    pub(crate) fn measured(model: &Model, data: &Data) -> Result<Self> {
        model.check_fits(data)?;
        let scored = Scored::of(model, data.test())?;
        let counts = scored.confusion().counts().to_vec();
        let facts = Facts::of(data);
        let mut evaluation = Self::unchecked(model, facts, counts, scored.auc(), scored.seconds);
        evaluation.scored = Some(Arc::new(scored));
        evaluation.groups = data.test_groups();
        Ok(evaluation)
    }

    /// For rows that were scored elsewhere. `counts` has a row and a column for each class.
    pub(crate) fn from_counts(
        model: &Model,
        facts: Facts,
        counts: Vec<Vec<usize>>,
        auc: Option<f64>,
        predict_seconds: f64,
    ) -> Self {
        Self::unchecked(model, facts, counts, auc, predict_seconds).checked(DEFAULT_SEED)
    }

    fn unchecked(
        model: &Model,
        mut facts: Facts,
        counts: Vec<Vec<usize>>,
        auc: Option<f64>,
        predict_seconds: f64,
    ) -> Self {
        facts.provenance = facts.provenance.and(&model.1);
        Self {
            settings: model.settings().clone(),
            counts: Confusion::new(counts, facts.positive),
            facts: Arc::new(facts),
            has_probabilities: model.has_probabilities(),
            threshold: model.threshold(),
            scored: None,
            groups: None,
            auc,
            predict_seconds,
            notices: model.notices().to_vec(),
        }
    }

    fn checked(mut self, seed: u64) -> Self {
        let found = checks::on_answers(&self, seed);
        self.notices.extend(found);
        self
    }

    /// Puts what a comparison found in place of this model's own test against the baseline.
    pub(super) fn defer_to(&mut self, finding: Option<Notice>) {
        self.notices
            .retain(|notice| notice.kind() != NoticeKind::NoBetterThanBaseline);
        self.notices.extend(finding);
    }

    /// The share of test rows that got their true class.
    pub fn accuracy(&self) -> f64 {
        self.counts.accuracy()
    }

    /// One minus the accuracy.
    pub fn test_error(&self) -> f64 {
        1.0 - self.accuracy()
    }

    /// The mean of the classes' recalls.
    pub fn balanced_accuracy(&self) -> f64 {
        self.counts.balanced_accuracy()
    }

    /// Of the rows called positive, the share that are; 0 if none was.
    pub fn precision(&self) -> f64 {
        self.counts.precision()
    }

    /// Of the positive rows, the share that were found.
    pub fn recall(&self) -> f64 {
        self.counts.recall()
    }

    /// The harmonic mean of precision and recall.
    pub fn f1(&self) -> f64 {
        self.counts.f1()
    }

    /// Matthews' correlation between true and predicted classes.
    pub fn mcc(&self) -> f64 {
        self.counts.mcc()
    }

    /// The area under the ROC curve; `None` when the test rows hold a single class.
    pub fn auc(&self) -> Option<f64> {
        self.auc
    }

    /// Any metric, your own too; `None` where these rows give it no value.
    pub fn score(&self, metric: &Metric) -> Option<f64> {
        if metric.needs_scores() {
            return self.auc;
        }
        metric.of(&self.counts)
    }

    /// The confusion matrix: a row for each true class, a column for each predicted one.
    pub fn confusion(&self) -> &[Vec<usize>] {
        self.counts.counts()
    }

    /// The accuracy of always answering the commonest class of the training rows.
    pub fn baseline_accuracy(&self) -> f64 {
        self.counts.always(self.facts.majority).accuracy()
    }

    pub(crate) fn baseline_score(&self, metric: &Metric) -> Option<f64> {
        if metric.needs_scores() {
            return self.auc.map(|_| 0.5);
        }
        metric.of(&self.counts.always(self.facts.majority))
    }

    /// How long the model took to answer the test rows.
    pub fn predict_seconds(&self) -> f64 {
        self.predict_seconds
    }

    /// What the fit and the checks have to say.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// The share of all positive rows that the best-scored `share` of the test rows holds:
    /// `reach(0.1)` is what calling the top tenth would find. For two classes.
    pub fn reach(&self, share: f64) -> Result<f64> {
        if !(0.0..=1.0).contains(&share) {
            return Err(messages::bad_share(share));
        }
        if self.facts.positive.is_none() {
            return Err(messages::needs_two_classes("reach", &self.facts.classes));
        }
        Ok(self.rankings()?[0].1.reach(share))
    }

    pub(crate) fn rows(&self) -> Result<&Scored> {
        self.scored
            .as_deref()
            .ok_or_else(messages::scored_elsewhere)
    }

    /// One for the positive class, or one for each of several classes; never none.
    pub(crate) fn rankings(&self) -> Result<Vec<(usize, Ranking)>> {
        let rows = self.rows()?;
        let rankings: Vec<_> = (rows.scores.iter())
            .filter_map(|(class, scores)| {
                Some((*class, Ranking::new(scores, &rows.truth, *class)?))
            })
            .collect();
        if rankings.is_empty() {
            return Err(messages::metric_undefined(&Metric::Auc));
        }
        Ok(rankings)
    }
}
