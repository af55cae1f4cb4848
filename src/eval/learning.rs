use super::folds::Folds;
use super::scored::Scored;
use super::significance::mean;
use super::{Metric, messages};
use crate::base::{Notice, Progress, Result};
use crate::draw::Provenance;
use crate::model::{Settings, train};
use crate::prep::Data;

const FOLDS: usize = 5;
/// The training rows are cut to one part in each of these.
const PARTS: [usize; 6] = [32, 16, 8, 4, 2, 1];
const FEWEST_ROWS_PER_CLASS: usize = 10;

/// Accuracy on seen and unseen rows as the training rows grow: would more data help?
pub fn learning_curve(data: &Data, settings: impl Into<Settings>) -> Result<LearningCurve> {
    learning_curve_by(data, settings, Metric::Accuracy)
}

/// A [`learning_curve`] of another metric.
pub fn learning_curve_by(
    data: &Data,
    settings: impl Into<Settings>,
    metric: Metric,
) -> Result<LearningCurve> {
    let settings = settings.into();
    let most = data.train_rows() * (FOLDS - 1) / FOLDS;
    let fewest = most.min(FEWEST_ROWS_PER_CLASS * data.classes().len());
    let mut rows = PARTS.map(|parts| (most / parts).max(fewest)).to_vec();
    rows.dedup();
    let mut on_folds = vec![(Vec::new(), Vec::new()); rows.len()];
    let progress = Progress::new(settings.name(), FOLDS * rows.len());
    Folds::new(FOLDS, 1)?.each(data, |fold| {
        for (&rows, (seen, unseen)) in rows.iter().zip(&mut on_folds) {
            let part = fold.sample(rows.min(fold.train_rows()), data.seed())?;
            let model = train(&part, settings.clone())?;
            seen.push(Scored::of(&model, part.train())?.measure(&metric)?);
            unseen.push(Scored::of(&model, part.test())?.measure(&metric)?);
            progress.step();
        }
        Ok(())
    })?;
    let (training, validation) = on_folds.into_iter().unzip();
    Ok(LearningCurve {
        settings,
        metric,
        rows,
        training,
        validation,
        notices: Vec::from_iter(data.is_ordered().then(messages::folds_ignore_order)),
        provenance: data.provenance.clone(),
    })
}

/// A model's score by number of training rows, over five folds of the training rows.
#[derive(Clone)]
pub struct LearningCurve {
    pub(crate) settings: Settings,
    pub(crate) metric: Metric,
    rows: Vec<usize>,
    /// For each size, the score on each fold.
    pub(crate) training: Vec<Vec<f64>>,
    pub(crate) validation: Vec<Vec<f64>>,
    pub(crate) notices: Vec<Notice>,
    pub(crate) provenance: Provenance,
}

impl LearningCurve {
    /// The numbers of training rows tried.
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// For each size, the mean score on the rows that the model was fitted on.
    pub fn training_scores(&self) -> Vec<f64> {
        self.training.iter().map(|folds| mean(folds)).collect()
    }

    /// For each size, the mean score on rows that it had not seen.
    pub fn validation_scores(&self) -> Vec<f64> {
        self.validation.iter().map(|folds| mean(folds)).collect()
    }
}
