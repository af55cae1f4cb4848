use super::{messages, train_tuned};
use crate::base::{Notice, Progress, Result};
use crate::eval::metrics::{Baseline, DataSummary, LabelledPredictions, Metric};
use crate::model::Settings;
use crate::prep::Data;

/// The plan of a repeated k-fold cross-validation within the training rows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RepeatedKFold {
    pub count: usize,
    pub repeats: usize,
}

/// How one model, or the baseline, did on the rows that each fold held out.
#[derive(Clone, Default)]
pub(crate) struct OutOfFold {
    /// The metric on each fold.
    pub scores: Vec<f64>,
    /// The predictions of the first repeat, in which no row is held out twice.
    pub pooled: LabelledPredictions,
}

impl OutOfFold {
    fn add(
        &mut self,
        rows: LabelledPredictions,
        metric: &Metric,
        pooled_folds: usize,
    ) -> Result<()> {
        self.scores.push(rows.measure(metric)?);
        if self.scores.len() <= pooled_folds {
            self.pooled.pool(rows);
        }
        Ok(())
    }
}

pub(crate) struct CrossValidation {
    /// For each model, how it did or the first error it met.
    pub models: Vec<Result<OutOfFold>>,
    pub baseline: OutOfFold,
    /// The group of each pooled row.
    pub groups: Option<Vec<u32>>,
}

impl RepeatedKFold {
    pub fn new(count: usize, repeats: usize) -> Result<Self> {
        messages::at_least("folds", 2, count)?;
        messages::at_least("repeats", 1, repeats)?;
        Ok(Self { count, repeats })
    }

    pub fn fits(self) -> usize {
        self.count.saturating_mul(self.repeats)
    }

    /// Whether there are enough scores to trust their sample variance.
    pub fn has_many_scores(self) -> bool {
        self.count >= 5 && self.fits() >= 10
    }

    /// Validation rows over training rows.
    pub fn test_train_ratio(self) -> f64 {
        1.0 / (self.count - 1) as f64
    }

    /// A warning, if the split follows time and these folds cannot.
    pub fn order_notice(self, data: &Data) -> Option<Notice> {
        (data.folds_ignore_order(self.count)).then(messages::folds_ignore_order)
    }

    /// Each fold is encoded afresh, and only one is in memory at a time.
    /// The predictions take memory too, so they are pooled only if `keep_predictions`.
    pub fn cross_validate(
        self,
        data: &Data,
        models: &[Settings],
        metric: &Metric,
        tuned: Option<&Metric>,
        keep_predictions: bool,
        progress: &Progress,
    ) -> Result<CrossValidation> {
        let summary = DataSummary::of(data);
        let baseline = Baseline::for_metric(metric, &summary);
        let pooled_folds = if keep_predictions { self.count } else { 0 };
        let mut all = CrossValidation {
            models: vec![Ok(OutOfFold::default()); models.len()],
            baseline: OutOfFold::default(),
            groups: None,
        };
        for repeat in 0..self.repeats {
            for rows in data.folds(self.count, data.seed().wrapping_add(repeat as u64))? {
                let (fold, done) = (data.within_train(&rows)?, all.baseline.scores.len());
                if let Some(groups) = fold.test_groups().filter(|_| done < pooled_folds) {
                    all.groups.get_or_insert_default().extend(groups.iter());
                }
                let seed = data.seed().wrapping_add(done as u64);
                let predictions = baseline.predict(fold.test().targets().to_vec(), &summary, seed);
                all.baseline.add(predictions, metric, pooled_folds)?;
                for (settings, result) in models.iter().zip(&mut all.models) {
                    if let Ok(so_far) = result
                        && let Err(error) = train_tuned(&fold, settings, tuned)
                            .and_then(|model| LabelledPredictions::of(&model, fold.test()))
                            .and_then(|rows| so_far.add(rows, metric, pooled_folds))
                    {
                        *result = Err(error);
                    }
                    progress.step();
                }
            }
        }
        Ok(all)
    }
}
