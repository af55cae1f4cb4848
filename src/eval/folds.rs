use super::scored::Scored;
use super::{Baseline, Facts, Metric, messages, threshold};
use crate::base::{Progress, Result};
use crate::model::Settings;
use crate::prep::Data;

/// Repeated cross-validation within the training rows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Folds {
    pub count: usize,
    pub repeats: usize,
}

/// How one entrant did on the rows that each fold held out.
#[derive(Clone, Default)]
pub(super) struct HeldOut {
    /// The metric on each fold.
    pub scores: Vec<f64>,
    /// The answers of the first repeat, in which no row is held out twice.
    pub pooled: Scored,
}

impl HeldOut {
    fn add(&mut self, rows: Scored, metric: &Metric, pooled_folds: usize) -> Result<()> {
        self.scores.push(rows.measure(metric)?);
        if self.scores.len() <= pooled_folds {
            self.pooled.pool(rows);
        }
        Ok(())
    }
}

pub(super) struct CrossValidation {
    /// For each model, how it did or the first error it met.
    pub models: Vec<Result<HeldOut>>,
    pub baseline: HeldOut,
    /// The group of each pooled row.
    pub groups: Option<Vec<u32>>,
}

impl Folds {
    pub fn new(count: usize, repeats: usize) -> Result<Self> {
        messages::at_least("folds", 2, count)?;
        messages::at_least("repeats", 1, repeats)?;
        Ok(Self { count, repeats })
    }

    pub fn fits(self) -> usize {
        self.count.saturating_mul(self.repeats)
    }

    /// Whether their scores' own variance can be trusted.
    pub fn are_many(self) -> bool {
        self.count >= 5 && self.fits() >= 10
    }

    /// Validation rows over training rows.
    pub fn overlap(self) -> f64 {
        1.0 / (self.count - 1) as f64
    }

    /// Visits each fold with its prep fitted afresh, holding one in memory at a time.
    pub fn each(self, data: &Data, mut visit: impl FnMut(&Data) -> Result<()>) -> Result<()> {
        for repeat in 0..self.repeats {
            for rows in data.folds(self.count, data.seed().wrapping_add(repeat as u64))? {
                visit(&data.within_train(&rows)?)?;
            }
        }
        Ok(())
    }

    /// For each model, its score on each fold or the first error it met.
    pub fn score(
        self,
        data: &Data,
        models: &[Settings],
        metric: &Metric,
        tuned: Option<&Metric>,
        progress: &Progress,
    ) -> Result<Vec<Result<Vec<f64>>>> {
        let all = self.validate(data, models, metric, tuned, false, progress)?;
        Ok(all.models.into_iter().map(|one| Ok(one?.scores)).collect())
    }

    /// The answers take memory, so they are pooled only if `keep_rows`.
    pub fn validate(
        self,
        data: &Data,
        models: &[Settings],
        metric: &Metric,
        tuned: Option<&Metric>,
        keep_rows: bool,
        progress: &Progress,
    ) -> Result<CrossValidation> {
        let facts = Facts::of(data);
        let baseline = Baseline::for_metric(metric, &facts);
        let pooled_folds = if keep_rows { self.count } else { 0 };
        let mut all = CrossValidation {
            models: vec![Ok(HeldOut::default()); models.len()],
            baseline: HeldOut::default(),
            groups: None,
        };
        self.each(data, |fold| {
            let done = all.baseline.scores.len();
            if let Some(groups) = fold.test_groups().filter(|_| done < pooled_folds) {
                all.groups
                    .get_or_insert_default()
                    .extend_from_slice(&groups);
            }
            let seed = data.seed().wrapping_add(done as u64);
            let blind = baseline.answer(fold.test().targets().to_vec(), &facts, seed);
            all.baseline.add(blind, metric, pooled_folds)?;
            for (settings, result) in models.iter().zip(&mut all.models) {
                if let Ok(so_far) = result
                    && let Err(error) = threshold::fit(fold, settings, tuned)
                        .and_then(|model| Scored::of(&model, fold.test()))
                        .and_then(|rows| so_far.add(rows, metric, pooled_folds))
                {
                    *result = Err(error);
                }
                progress.step();
            }
            Ok(())
        })?;
        Ok(all)
    }
}
