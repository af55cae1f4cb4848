use crate::base::{Notice, Progress, Result};
use crate::draw::Provenance;
use crate::eval::metrics::{LabelledPredictions, Metric, mean};
use crate::eval::resampling::CrossValidator;
use crate::model::{Settings, train};
use crate::prep::{Data, Rows, take};

const FOLDS: usize = 5;
/// The training rows are cut to one part in each of these.
const PARTS: [usize; 6] = [32, 16, 8, 4, 2, 1];
const MIN_ROWS_PER_CLASS: usize = 10;

/// Training and validation accuracy, or RMSE, as the training rows grow: would more data help?
///
/// Each sample is prepared afresh, so nothing is learned from the rows that it leaves out.
pub fn learning_curve(data: &Data, settings: impl Into<Settings>) -> Result<LearningCurve> {
    learning_curve_by(data, settings, Metric::usual(data.task()))
}

/// A [`learning_curve`] of another metric.
pub fn learning_curve_by(
    data: &Data,
    settings: impl Into<Settings>,
    metric: Metric,
) -> Result<LearningCurve> {
    metric.check(data.target(), data.classes())?;
    let settings = settings.into();
    let folds = data.folds(FOLDS, data.seed())?;
    let train_sizes = folds.iter().map(|fold| fold.train().len());
    let most = train_sizes.min().unwrap_or(0);
    let fewest = most.min(MIN_ROWS_PER_CLASS * data.classes().len().max(2));
    let mut rows = PARTS.map(|parts| (most / parts).max(fewest)).to_vec();
    rows.dedup();
    let (mut training, mut validation) = (Vec::new(), Vec::new());
    let progress = Progress::new(settings.name(), FOLDS * rows.len());
    for &size in &rows {
        let (mut on_training, mut on_validation) = (Vec::new(), Vec::new());
        for fold in &folds {
            let sample = data.resampler().of_rows(fold.train()).sample(size);
            let sample = Rows::new(take(fold.train(), &sample), fold.test().to_vec());
            let part = data.within_train(&sample)?;
            let model = train(&part, settings.clone())?;
            on_training.push(LabelledPredictions::of(&model, &part.train)?.measure(&metric)?);
            on_validation.push(LabelledPredictions::of(&model, &part.test)?.measure(&metric)?);
            progress.step();
        }
        training.push(on_training);
        validation.push(on_validation);
    }
    Ok(LearningCurve {
        settings,
        metric,
        rows,
        training,
        validation,
        notices: Vec::from_iter(CrossValidator::k_fold(FOLDS, 1)?.order_notice(data)),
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

    /// For each size, the mean score on the validation rows.
    pub fn validation_scores(&self) -> Vec<f64> {
        self.validation.iter().map(|folds| mean(folds)).collect()
    }
}
