use super::scored::Scored;
use super::{Baseline, Facts, Metric, messages, threshold};
use crate::base::{Progress, Result};
use crate::model::Settings;
use crate::prep::Data;

/// Repeated stratified cross-validation within the training rows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Folds {
    pub count: usize,
    pub repeats: usize,
}

/// A metric on each fold.
pub(super) struct FoldScores {
    /// For each model, its scores or the first error it met.
    pub models: Vec<Result<Vec<f64>>>,
    pub baseline: Vec<f64>,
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

    pub fn score(
        self,
        data: &Data,
        models: &[Settings],
        metric: &Metric,
        tuned: Option<&Metric>,
        progress: &Progress,
    ) -> Result<FoldScores> {
        let facts = Facts::of(data);
        let baseline = Baseline::for_metric(metric, &facts);
        let mut scores = FoldScores {
            models: vec![Ok(Vec::new()); models.len()],
            baseline: Vec::new(),
        };
        self.each(data, |fold| {
            let seed = data.seed().wrapping_add(scores.baseline.len() as u64);
            let blind = baseline.answer(fold.test().targets().to_vec(), &facts, seed);
            scores.baseline.push(blind.measure(metric)?);
            for (settings, result) in models.iter().zip(&mut scores.models) {
                if let Ok(so_far) = result {
                    let score = threshold::fit(fold, settings, tuned)
                        .and_then(|model| Scored::of(&model, fold.test())?.measure(metric));
                    match score {
                        Ok(score) => so_far.push(score),
                        Err(error) => *result = Err(error),
                    }
                }
                progress.step();
            }
            Ok(())
        })?;
        Ok(scores)
    }
}
