use super::Evaluation;
use crate::base::{Progress, Result, Text};
use crate::draw::{Colour, Provenance};
use crate::eval::metrics::{LabelledPredictions, Metric, mean};
use crate::eval::resampling::messages::at_least;
use crate::eval::resampling::{OutOfFold, Run};
use crate::model::{Engine, Model, ModelKind, Settings, train};
use crate::prep::Data;

/// Fits and scores the same model `runs` times on the same rows, one run after another.
///
/// The split and the seed do not change, so the runs measure only the spread of time. For the
/// spread of accuracy, use [`Compare::splits`](crate::Compare::splits).
pub fn repeat(data: &Data, settings: impl Into<Settings>, runs: usize) -> Result<Runs> {
    let settings = settings.into();
    let progress = Progress::new(settings.name(), runs);
    let fit = |_| Ok((train(data, settings.clone())?, data.clone()));
    Runs::timed(runs, &progress, fit)
}

/// Timed runs of one model.
#[derive(Clone)]
pub struct Runs {
    pub(crate) name: Text,
    /// `published` or `scaled`, in a study.
    pub(crate) variant: Option<&'static str>,
    model: Model,
    pub(in crate::eval) evaluation: Evaluation,
    scores: Vec<f64>,
    pub(crate) baselines: Vec<f64>,
    fit_seconds: Vec<f64>,
    predict_seconds: Vec<f64>,
    /// Whether each run had a split of its own. If not, their accuracies are one measurement.
    pub(crate) has_new_splits: bool,
    /// Of every run: each may have had a split of its own.
    pub(crate) provenance: Provenance,
}

impl Runs {
    /// Asks `fit` for the model and the rows of each run, counted from 0.
    pub(crate) fn timed(
        runs: usize,
        progress: &Progress,
        mut fit: impl FnMut(usize) -> Result<(Model, Data)>,
    ) -> Result<Self> {
        at_least("runs", 1, runs)?;
        let (model, data) = fit(0)?;
        let mut all = Self::first(Evaluation::of(&model, &data)?, model);
        progress.step();
        for run in 1..runs {
            let (model, data) = fit(run)?;
            let rows = LabelledPredictions::of(&model, &data.test)?;
            all.provenance = all.provenance.and(&model.1);
            all.push(Run::of(&model, &data, &rows));
            progress.step();
        }
        Ok(all)
    }

    pub(crate) fn first(evaluation: Evaluation, model: Model) -> Self {
        let metric = Metric::usual(model.task());
        Self {
            name: model.settings().name(),
            variant: None,
            has_new_splits: false,
            provenance: evaluation.summary.provenance.clone(),
            scores: vec![evaluation.score(&metric).unwrap_or(f64::NAN)],
            baselines: vec![evaluation.baseline_score(&metric).unwrap_or(f64::NAN)],
            fit_seconds: vec![model.fit_seconds()],
            predict_seconds: vec![evaluation.predict_seconds()],
            model,
            evaluation,
        }
    }

    pub(crate) fn push(&mut self, run: Run) {
        self.scores.push(run.score);
        self.baselines.push(run.baseline_score);
        self.fit_seconds.push(run.fit_seconds);
        self.predict_seconds.push(run.predict_seconds);
    }

    /// Keeps the model and its evaluation, and takes the runs of new splits.
    pub(crate) fn replace_runs(&mut self, on_splits: &OutOfFold) {
        (self.scores, self.baselines) = Default::default();
        (self.fit_seconds, self.predict_seconds) = Default::default();
        on_splits.runs.iter().for_each(|&run| self.push(run));
        self.provenance = self.provenance.clone().and(&on_splits.provenance);
        self.has_new_splits = true;
    }

    /// The name that tables and charts give these runs.
    pub fn name(&self) -> &Text {
        &self.name
    }

    pub(crate) fn kind(&self) -> ModelKind {
        self.model.settings().kind()
    }

    pub(crate) fn colour(&self) -> Colour {
        self.kind().colour()
    }

    pub(crate) fn engine(&self) -> Engine {
        self.model.settings().engine()
    }

    /// The model of the first run or, after [`Compare::splits`](crate::Compare::splits), the one
    /// fitted on the data's own training rows.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The evaluation of that model.
    pub fn evaluation(&self) -> &Evaluation {
        &self.evaluation
    }

    /// Each run's accuracy on its test rows or, for a numeric target, its RMSE.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let runs = repeat(&prep(&wine()?, "alcohol")?, linear(), 2)?;
    /// assert_eq!(runs.scores(), [runs.evaluation().rmse()?; 2]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn scores(&self) -> &[f64] {
        &self.scores
    }

    /// The metric of the [`scores`](Self::scores).
    pub(crate) fn metric(&self) -> Metric {
        Metric::usual(self.model.task())
    }

    /// Each run's accuracy on its test rows. A numeric target has none.
    pub fn accuracies(&self) -> &[f64] {
        if self.model.is_regression() {
            &[]
        } else {
            &self.scores
        }
    }

    /// The mean of the runs' accuracies. It is NaN for a numeric target.
    pub fn mean_accuracy(&self) -> f64 {
        mean(self.accuracies())
    }

    /// Each run's time to fit, the model's own scaling or binning included.
    pub fn fit_seconds(&self) -> &[f64] {
        &self.fit_seconds
    }

    /// Each run's time to predict the test rows.
    pub fn predict_seconds(&self) -> &[f64] {
        &self.predict_seconds
    }

    /// Each run's time to fit and then predict.
    pub fn seconds(&self) -> Vec<f64> {
        let pairs = self.fit_seconds.iter().zip(&self.predict_seconds);
        pairs.map(|(fit, predict)| fit + predict).collect()
    }
}
