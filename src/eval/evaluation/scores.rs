use std::sync::Arc;

use crate::base::messages::outside;
use crate::base::{Notice, NoticeKind, Result};
use crate::eval::metrics::{
    Confusion, DataSummary, LabelledPredictions, Losses, Metric, RocCurve, TotalCosts,
    ValuePredictions, messages,
};
use crate::eval::significance::{Counted, TestResult};
use crate::model::{Errors, Lazy, Model, TestScore};
use crate::prep::{Data, Examples, TableRows, Task, rows_per_group};

/// How a model did on the test rows.
///
/// With two classes, precision, recall, F1 and AUC are those of the positive class. With more, they
/// are plain means over the classes.
///
/// A numeric target has [`rmse`](Self::rmse), [`mae`](Self::mae) and [`r2`](Self::r2) instead. The
/// metrics of classes are then NaN or `None`, and the confusion matrix is empty.
#[derive(Clone)]
pub struct Evaluation {
    pub(crate) model: Model,
    pub(crate) summary: Arc<DataSummary>,
    pub(crate) counts: Confusion,
    /// Absent when the rows were scored elsewhere.
    predictions: Option<Arc<LabelledPredictions>>,
    pub(super) table_rows: Option<TableRows>,
    /// Set by `Model::evaluate`.
    pub(crate) later: Option<Arc<Later>>,
    /// Each test row's group, after a split by group.
    pub(super) groups: Option<Arc<[u32]>>,
    auc: Option<f64>,
    pub(crate) errors: Option<Errors>,
    /// The test rows of a numeric target, and their intervals once they are asked for.
    pub(super) examples: Option<Arc<Examples>>,
    pub(super) intervals: Lazy<Vec<(f64, f64)>>,
    predict_seconds: f64,
    pub(crate) notices: Vec<Notice>,
}

/// What an evaluation on a later table has besides.
pub(crate) struct Later {
    /// The model's score when it was trained.
    pub(crate) trained: Option<TestScore>,
    /// Only the JSON lists them, since the table has shown them already.
    pub(crate) reading_notices: Vec<Notice>,
}

impl Evaluation {
    /// With no checks.
    pub(crate) fn measured(model: &Model, data: &Data) -> Result<Self> {
        model.check_fits(data)?;
        let mut evaluation = Self::of_rows(
            model,
            DataSummary::of(data),
            data.test.clone(),
            data.test_table_rows(),
        )?;
        evaluation.groups = data.test_groups();
        Ok(evaluation)
    }

    pub(super) fn of_rows(
        model: &Model,
        summary: DataSummary,
        examples: Arc<Examples>,
        table_rows: TableRows,
    ) -> Result<Self> {
        let rows = LabelledPredictions::of(model, &examples)?;
        let counts = rows.confusion().counts().to_vec();
        let mut evaluation = Self::unchecked(model, summary, counts, rows.auc(), rows.seconds);
        evaluation.errors = rows.values.as_ref().map(ValuePredictions::errors);
        evaluation.examples = model.is_regression().then_some(examples);
        evaluation.predictions = Some(Arc::new(rows));
        evaluation.table_rows = Some(table_rows);
        Ok(evaluation)
    }

    pub(super) fn unchecked(
        model: &Model,
        mut summary: DataSummary,
        counts: Vec<Vec<usize>>,
        auc: Option<f64>,
        predict_seconds: f64,
    ) -> Self {
        summary.provenance = summary.provenance.and(&model.1);
        Self {
            model: model.clone(),
            counts: Confusion::new(counts, summary.positive),
            summary: Arc::new(summary),
            table_rows: None,
            later: None,
            predictions: None,
            groups: None,
            errors: None,
            examples: None,
            intervals: Lazy::default(),
            auc,
            predict_seconds,
            notices: model.notices().to_vec(),
        }
    }

    pub(crate) fn test_result(&self) -> TestResult<'_> {
        TestResult {
            summary: &self.summary,
            groups: self.groups.as_deref(),
            counts: &self.counts,
            auc: self.auc,
            predictions: self.predictions.as_deref(),
        }
    }

    pub(crate) fn is_simulated(&self) -> bool {
        self.summary.provenance.is_simulated()
    }

    /// Puts what a comparison found in place of this model's own test against the baseline.
    pub(crate) fn replace_baseline_notice(&mut self, notice: Option<Notice>) {
        self.notices
            .retain(|own| own.kind() != NoticeKind::NoBetterThanBaseline);
        self.notices.extend(notice);
    }

    /// The share of test rows that got their true class.
    pub fn accuracy(&self) -> f64 {
        self.score(&Metric::Accuracy).unwrap_or(f64::NAN)
    }

    /// One minus the accuracy.
    pub fn test_error(&self) -> f64 {
        1.0 - self.accuracy()
    }

    /// The mean of the classes' recalls.
    pub fn balanced_accuracy(&self) -> f64 {
        self.score(&Metric::BalancedAccuracy).unwrap_or(f64::NAN)
    }

    /// Of the rows predicted positive, the share that are; 0 if none was.
    pub fn precision(&self) -> f64 {
        self.score(&Metric::Precision).unwrap_or(f64::NAN)
    }

    /// Of the positive rows, the share that were found.
    pub fn recall(&self) -> f64 {
        self.score(&Metric::Recall).unwrap_or(f64::NAN)
    }

    /// The harmonic mean of precision and recall.
    pub fn f1(&self) -> f64 {
        self.score(&Metric::F1).unwrap_or(f64::NAN)
    }

    /// Matthews' correlation between true and predicted classes.
    pub fn mcc(&self) -> f64 {
        self.score(&Metric::Mcc).unwrap_or(f64::NAN)
    }

    /// The area under the ROC curve; `None` when the test rows hold a single class.
    pub fn auc(&self) -> Option<f64> {
        self.auc
    }

    /// The mean of minus the logarithm of the probability that each row's true class got. Lower is
    /// better. `None` if the scores are not probabilities.
    #[doc(alias = "cross_entropy")]
    pub fn log_loss(&self) -> Option<f64> {
        Some(self.losses()?.log_loss)
    }

    /// The mean squared error of the probabilities. Lower is better. `None` if the scores are not
    /// probabilities.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// let evaluation = evaluate(&train(&data, logistic())?, &data)?;
    /// assert!(evaluation.brier() < Some(0.65) && evaluation.log_loss() < Some(1.2));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "brier_score_loss")]
    pub fn brier(&self) -> Option<f64> {
        Some(self.losses()?.brier)
    }

    pub(crate) fn losses(&self) -> Option<Losses> {
        let rows = self.predictions.as_deref()?;
        self.model.has_probabilities().then(|| Losses::of(rows))
    }

    pub(crate) fn baseline_losses(&self) -> Losses {
        let tested = Vec::from_iter(self.counts.classes().map(|class| class.support));
        Losses::of_shares(&self.summary.train_counts, &tested, self.summary.positive)
    }

    /// What the model saves on all these rows, against the best blind policy. `None` unless it has
    /// [costs](Model::with_costs).
    pub fn saving(&self) -> Option<f64> {
        Some(self.total_costs()?.saving())
    }

    pub(crate) fn total_costs(&self) -> Option<TotalCosts> {
        TotalCosts::of(&self.counts, self.model.0.costs?)
    }

    pub(crate) fn counted(&self) -> Counted {
        Counted {
            counts: self.counts.clone(),
            auc: self.auc,
            errors: self.errors,
            rows_per_group: rows_per_group(self.groups.as_deref()),
        }
    }

    /// Any metric, your own too; `None` where these rows give it no value.
    pub fn score(&self, metric: &Metric) -> Option<f64> {
        if let Some(errors) = self.errors {
            return errors.score(metric);
        } else if metric.needs_scores() {
            return self.auc;
        }
        metric.of(&self.counts)
    }

    /// The confusion matrix: a row for each true class, a column for each predicted one.
    pub fn confusion(&self) -> &[Vec<usize>] {
        self.counts.counts()
    }

    /// The accuracy of always predicting the commonest class of the training rows.
    pub fn baseline_accuracy(&self) -> f64 {
        self.baseline_score(&Metric::Accuracy).unwrap_or(f64::NAN)
    }

    pub(crate) fn baseline_score(&self, metric: &Metric) -> Option<f64> {
        if let Some(centre) = self.summary.centre {
            return self.errors_of_answering(centre.mean)?.score(metric);
        } else if metric.needs_scores() {
            return self.auc.map(|_| 0.5);
        }
        let totals = (metric.costs()).and_then(|costs| TotalCosts::of(&self.counts, costs));
        let class = totals.map_or(self.summary.majority, |totals| totals.blind_class);
        metric.of(&self.counts.always(class))
    }

    pub(crate) fn errors_of_answering(&self, value: f64) -> Option<Errors> {
        Some(ValuePredictions::constant(self.examples.as_ref()?.values.clone(), value).errors())
    }

    /// How long the model took to predict the test rows.
    pub fn predict_seconds(&self) -> f64 {
        self.predict_seconds
    }

    /// What the fit and the checks have to say.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// The share of all positive rows that the best-scored `share` of the test rows holds:
    /// `reach(0.1)` is what calling the top tenth would find. For two classes.
    #[doc(alias = "cumulative_gain", alias = "recall_at_k")]
    pub fn reach(&self, share: f64) -> Result<f64> {
        if !(0.0..=1.0).contains(&share) {
            return Err(outside("share", 0, 1, share));
        }
        self.model.require(Task::Classification, "reach")?;
        if self.summary.positive.is_none() {
            return Err(messages::needs_two_classes("reach", &self.summary.classes));
        }
        Ok(self.roc_curves()?[0].1.reach(share))
    }

    pub(crate) fn predictions(&self) -> Result<&LabelledPredictions> {
        (self.predictions.as_deref()).ok_or_else(messages::scored_elsewhere)
    }

    /// A ROC curve for the positive class, or one for each of several classes; never none.
    pub(crate) fn roc_curves(&self) -> Result<Vec<(usize, RocCurve)>> {
        self.model.require(Task::Classification, "roc")?;
        let rows = self.predictions()?;
        let curve = |(class, scores): &(usize, Vec<f64>)| {
            Some((*class, RocCurve::new(scores, &rows.truth, *class)?))
        };
        let curves = Vec::from_iter(rows.scores.iter().filter_map(curve));
        if curves.is_empty() {
            return Err(Metric::Auc.undefined());
        }
        Ok(curves)
    }
}
