//! A model after its test: the score that it saves, its fit on all the rows, and its evaluation on
//! a later table.

use std::path::Path;
use std::sync::Arc;

use super::scores::Later;
use super::{Evaluation, messages};
use crate::base::{Notice, NoticeKind, Result, SortShort};
use crate::eval::checks;
use crate::eval::metrics::{Confusion, DataSummary, Metric};
use crate::eval::significance::Counted;
use crate::model::{Lazy, Model, TestScore, same_classes, train};
use crate::prep::{
    DEFAULT_SEED, Data, Examples, TableRows, TargetSummary, class_counts, commonest,
};
use crate::read::Table;

/// Three one-sided tests at 5% together need a z of 2.13, where an interval has 1.96.
const WIDENING: f64 = 1.09;

impl Model {
    /// Writes the model, with its preparation, to one file. It also holds a summary of the training
    /// rows, and the score on the test rows. A learner of your own cannot be saved.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.with_test_score(self.test_score()?)
            .write(path.as_ref())
    }

    fn with_test_score(&self, score: Option<TestScore>) -> Self {
        self.changed(|parts| parts.test_score = Lazy::of(score))
    }

    /// `None` for a model that had no test rows of its own.
    fn test_score(&self) -> Result<Option<TestScore>> {
        let Some(data) = self.data().filter(|data| !data.tests_on_training_rows()) else {
            return Ok(self.0.test_score.get().cloned());
        };
        let evaluation = Evaluation::measured(self, data)?;
        Ok(Some(TestScore {
            fitted_rows: self.fitted_rows(),
            threshold: self.threshold(),
            confusion: evaluation.confusion().to_vec(),
            auc: evaluation.auc(),
            log_loss: evaluation.log_loss(),
            brier: evaluation.brier(),
            errors: evaluation.errors,
            rows_per_group: evaluation.counted().rows_per_group,
        }))
    }

    /// Fits the same settings on all the rows of `data`, its test rows too. The new model keeps
    /// this one's threshold, costs and calibration.
    ///
    /// No rows are left to test it. So it also keeps this model's score, with a notice that the
    /// score came from the smaller fit.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// let tested = train(&data, tree())?;
    /// assert_eq!(tested.refit(&data)?.fitted_rows(), data.rows());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn refit(&self, data: &Data) -> Result<Self> {
        if self.task() != data.task() {
            self.check_fits(data)?;
        } else if !same_classes(self.classes(), data.classes()) {
            return Err(messages::refit_on_other_classes(
                self.classes(),
                data.classes(),
            ));
        }
        let score = self.test_score()?;
        let all = data.on_all_rows(self.positive())?;
        let model = train(&all, self.settings())?;
        let tested_rows = score.as_ref().map(|score| score.fitted_rows);
        let notice = messages::refitted(model.fitted_rows(), all.train_rows(), tested_rows);
        Ok(model.changed(|parts| {
            parts.test_score = Lazy::of(score);
            parts.report.notices.push(notice);
        }))
    }

    /// Scores the model on every labelled row of `table`, which is read as [`predict`](Self::predict)
    /// reads it. The result stands beside the baseline, and beside the model's score when it was
    /// trained. Its notices name the columns that drifted.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let weak = wine()?.filter(|row| row.number("alcohol") < 10.5)?;
    /// let strong = wine()?.filter(|row| row.number("alcohol") >= 10.5)?;
    /// let evaluation = train(&prep(&weak, "quality")?, logistic())?.evaluate(&strong)?;
    /// assert!(evaluation.notices().iter().any(|it| it.kind() == NoticeKind::Drift));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "score")]
    pub fn evaluate(&self, table: &Table) -> Result<Evaluation> {
        let (parts, summary, mut notices) = (&*self.0, self.summary()?, Vec::new());
        let unknown = TargetSummary::default();
        let target = summary.map_or(&unknown, |summary| &summary.target);
        let named = (&*parts.target, self.classes());
        let test = target.test_rows(table, &parts.schema, named, &mut notices)?;
        notices.extend(parts.schema.check(
            &test.table,
            &parts.encoder.column_names(),
            self.is_regression(),
        )?);
        let rows = self.new_rows(&test.table, test.rows.clone())?;
        let (records, mut found) = rows.encode()?;
        found.extend(self.drift(&rows)?);
        notices.extend(found.into_iter().chain(self.missing_summary()));
        notices.extend(checks::overlap_with_table(self, &rows, test.rows.len())?);

        let classes = [self.classes(), &test.unseen_classes].concat();
        let mut train_counts = target.counts.clone();
        // An older model does not know its classes' sizes, so the baseline takes this table's.
        if summary.is_none() {
            train_counts = class_counts(&test.targets.labels, classes.len());
            train_counts.truncate(self.classes().len());
        }
        let data = DataSummary {
            target: parts.target.clone(),
            features: self.feature_names(),
            classes,
            positive: self.positive(),
            majority: commonest(&train_counts),
            train_rows: summary.map_or(self.fitted_rows(), |it| it.columns.rows),
            centre: target.centre,
            train_counts,
            rows: test.rows.len(),
            test_rows: test.rows.len(),
            group_column: None,
            provenance: table.origin().provenance.clone(),
        };
        let examples = Arc::new(Examples::new(records, test.targets));
        let table_rows = TableRows::new(&test.table, test.rows);
        let mut evaluation = Evaluation::of_rows(self, data, examples, table_rows)?;
        evaluation = evaluation.checked(DEFAULT_SEED);
        evaluation.later = Some(Arc::new(Later {
            trained: self.test_score()?,
            reading_notices: table.notices().to_vec(),
        }));
        notices.extend(evaluation.below_training_score());
        notices.extend(evaluation.coverage_notice()?);
        // These rows do test a refitted model.
        evaluation
            .notices
            .retain(|notice| notice.kind() != NoticeKind::Refit);
        evaluation.notices.extend(notices);
        evaluation.notices.sort_short_by_key(Notice::rank);
        Ok(evaluation)
    }
}

impl Evaluation {
    /// The model's score when it was trained, if this is an evaluation on a later table.
    pub(crate) fn when_trained(&self) -> Option<(&TestScore, Counted)> {
        let score = self.later.as_ref()?.trained.as_ref()?;
        let counted = Counted {
            counts: Confusion::new(score.confusion.clone(), self.summary.positive),
            auc: score.auc,
            errors: score.errors,
            rows_per_group: score.rows_per_group,
        };
        Some((score, counted))
    }

    /// `None` if the threshold has changed since, and the metric depends on it.
    pub(crate) fn score_when_trained(&self, metric: &Metric) -> Option<f64> {
        let (score, counted) = self.when_trained()?;
        let is_comparable = metric.needs_scores() || score.threshold == self.model.threshold();
        counted.score(metric).filter(|_| is_comparable)
    }

    fn below_training_score(&self) -> Option<Notice> {
        let (now, then) = (self.counted(), self.when_trained()?.1);
        // A mean over other classes is another quantity.
        let present = |it: &Counted| Vec::from_iter(it.counts.classes().map(|it| it.support > 0));
        let has_same_classes = present(&now) == present(&then);
        let fall = |metric: Metric| {
            let is_of_one_class =
                self.summary.positive.is_some() && matches!(metric, Metric::Recall);
            (has_same_classes || is_of_one_class).then_some(())?;
            let scores = (now.score(&metric)?, self.score_when_trained(&metric)?);
            (now.is_worse(&then, &metric, WIDENING)).then_some((metric, scores))
        };
        // Accuracy and precision would also fall when only the classes' shares change.
        let metrics = [
            Metric::Auc,
            Metric::BalancedAccuracy,
            Metric::Recall,
            Metric::Rmse,
            Metric::Mae,
        ];
        let falls = Vec::from_iter(metrics.into_iter().filter_map(fall));
        (!falls.is_empty()).then(|| messages::below_training_score(&falls))
    }
}
