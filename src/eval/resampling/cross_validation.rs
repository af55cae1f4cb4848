use super::{messages, train_tuned};
use crate::base::{Notice, Progress, Result};
use crate::draw::Provenance;
use crate::eval::metrics::{Baseline, DataSummary, LabelledPredictions, Metric, ValuePredictions};
use crate::model::{Model, Settings};
use crate::prep::Data;

/// The plan of a cross-validation: repeated k-fold within the training rows, or new splits of all
/// the rows, as scikit-learn's `StratifiedShuffleSplit` draws them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CrossValidator {
    pub count: usize,
    pub repeats: usize,
    /// For new splits, their test rows over their training rows.
    pub split_ratio: Option<f64>,
}

/// What one fit scored, and how long it took.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    /// The accuracy, or the RMSE.
    pub score: f64,
    pub baseline_score: f64,
    pub fit_seconds: f64,
    pub predict_seconds: f64,
}

impl Run {
    /// `rows` are the model's predictions of the test rows of `data`.
    pub fn of(model: &Model, data: &Data, rows: &LabelledPredictions) -> Self {
        let (score, baseline_score) = match rows.values.as_ref().zip(data.centre()) {
            Some((values, centre)) => {
                let baseline = ValuePredictions::constant(values.truth.clone(), centre.mean);
                [values, &baseline]
                    .map(|it| it.errors().squared.0.sqrt())
                    .into()
            }
            None => (rows.confusion().accuracy(), data.baseline_accuracy()),
        };
        Self {
            score,
            baseline_score,
            fit_seconds: model.fit_seconds(),
            predict_seconds: rows.seconds,
        }
    }
}

/// How one model, or the baseline, did on the rows that each fold held out.
#[derive(Clone, Default)]
pub(crate) struct OutOfFold {
    /// The metric on each fold.
    pub scores: Vec<f64>,
    /// The predictions of the first repeat.
    pub pooled: LabelledPredictions,
    /// One for each fold. The baseline has none.
    pub runs: Vec<Run>,
    pub provenance: Provenance,
}

type Fold = Result<(Data, Option<Vec<u32>>)>;

impl OutOfFold {
    fn test(&mut self, model: &Model, fold: &Data) -> Result<LabelledPredictions> {
        let rows = LabelledPredictions::of(model, &fold.test)?;
        self.runs.push(Run::of(model, fold, &rows));
        self.provenance = std::mem::take(&mut self.provenance).and(&fold.provenance);
        Ok(rows)
    }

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
    /// The group of each pooled row. New splits test a row several times, so there it is a group.
    pub groups: Option<Vec<u32>>,
}

impl CrossValidator {
    pub fn k_fold(count: usize, repeats: usize) -> Result<Self> {
        messages::at_least("folds", 2, count)?;
        messages::at_least("repeats", 1, repeats)?;
        Ok(Self {
            count,
            repeats,
            split_ratio: None,
        })
    }

    pub fn new_splits(count: usize, data: &Data) -> Result<Self> {
        messages::at_least("splits", 2, count)?;
        Ok(Self {
            count,
            repeats: 1,
            split_ratio: Some(data.test_rows() as f64 / data.train_rows() as f64),
        })
    }

    pub fn fits(self) -> usize {
        self.count.saturating_mul(self.repeats)
    }

    /// Whether there are enough scores to trust their sample variance.
    pub fn has_many_scores(self) -> bool {
        self.split_ratio.is_none() && self.count >= 5 && self.fits() >= 10
    }

    /// Validation rows over training rows.
    pub fn test_train_ratio(self) -> f64 {
        (self.split_ratio).unwrap_or(1.0 / (self.count - 1) as f64)
    }

    /// All the rows over those that one fold tests.
    pub fn rows_per_test_row(self) -> f64 {
        (self.split_ratio).map_or(self.count as f64, |ratio| 1.0 + 1.0 / ratio)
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
        metric.check(data.target(), data.classes())?;
        let summary = DataSummary::of(data);
        let baseline = Baseline::for_metric(metric, &summary);
        let pooled_folds = if keep_predictions { self.count } else { 0 };
        let mut all = CrossValidation {
            models: vec![Ok(OutOfFold::default()); models.len()],
            baseline: OutOfFold::default(),
            groups: None,
        };
        for repeat in 0..self.repeats {
            for fold in self.folds(data, repeat)? {
                let ((fold, groups), done) = (fold?, all.baseline.scores.len());
                if let Some(groups) = groups.filter(|_| done < pooled_folds) {
                    all.groups.get_or_insert_default().extend(groups);
                }
                let seed = data.seed().wrapping_add(done as u64);
                // A mean is learned too, so it must not see the rows that it is scored on.
                let baseline = match fold.is_regression() {
                    true => Baseline::for_metric(metric, &DataSummary::of(&fold)),
                    false => baseline,
                };
                let predictions = baseline.predict(&fold.test.targets(), &summary, seed);
                all.baseline.add(predictions, metric, pooled_folds)?;
                for (settings, result) in models.iter().zip(&mut all.models) {
                    if let Ok(so_far) = result
                        && let Err(error) = train_tuned(&fold, settings, tuned)
                            .and_then(|model| so_far.test(&model, &fold))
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

    /// The folds of one repeat, each with the groups of its test rows.
    fn folds(self, data: &Data, repeat: usize) -> Result<Box<dyn Iterator<Item = Fold> + '_>> {
        let seed = move |offset: usize| data.seed().wrapping_add(offset as u64);
        if self.split_ratio.is_some() {
            let splits = (1..=self.count).map(move |split| data.split_again(seed(split)));
            return Ok(Box::new(
                splits.map(|split| split.map(|(data, units)| (data, Some(units)))),
            ));
        }
        let folds = data.folds(self.count, seed(repeat))?.into_iter();
        Ok(Box::new(folds.map(|rows| {
            let fold = data.within_train(&rows)?;
            let groups = fold.test_groups().map(|groups| groups.to_vec());
            Ok((fold, groups))
        })))
    }
}
