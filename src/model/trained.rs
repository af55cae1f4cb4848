use std::sync::Arc;
use std::time::Instant;

use ndarray::{Array1, Array2};
use serde::{Deserialize, Serialize};

use super::blend::Member;
use super::conformal::{Conformal, HeldOut};
use super::kinds::{Classifier, check_finite};
use super::messages;
use super::problem::Report;
use super::settings::Settings;
use super::stacker::Stacker;
use super::summary_parts::{Lazy, LeafRows, TestScore, TrainingSummary};
use super::target_scale::Limits;
use super::training::Training;
use super::tuning::{Costs, Tuning};
use crate::base::{Notice, Result};
use crate::draw::{Provenance, record_seed};
use crate::prep::Records;
use crate::prep::{Data, Encoder, Examples, Task, TrainingRows};
use crate::read::{TrainingSchema, category_key};

/// Fits a model on the training rows of `data`. `settings` is any [`Learner`](crate::Learner).
///
/// ```
/// use cotejo::prelude::*;
///
/// let model = train(&prep(&wine()?, "quality")?, tree().depth(3))?;
/// assert!(matches!(model.depth(), Some(1..=3)));
/// # Ok::<(), Error>(())
/// ```
#[doc(alias = "fit")]
pub fn train(data: &Data, settings: impl Into<Settings>) -> Result<Model> {
    Model::fit(data, settings.into(), None)
}

/// For a fold: boosting stops early on its validation rows.
pub(crate) fn train_with_validation(fold: &Data, settings: Settings) -> Result<Model> {
    Model::fit(fold, settings, Some(&fold.test))
}

/// A fitted model, with the preparation that its rows need. Cloning it is cheap.
#[derive(Clone)]
pub struct Model(pub(crate) Arc<Parts>, pub(crate) Provenance);

/// A model equals its saved copy, whose provenance is its file.
impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

/// Everything that a model file holds.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Parts {
    pub(crate) settings: Settings,
    pub(crate) target: String,
    /// Empty for a numeric target.
    pub(crate) classes: Vec<String>,
    pub(crate) positive: Option<usize>,
    pub(crate) threshold: Option<f64>,
    pub(crate) simulated: bool,
    #[serde(default, rename = "readings")]
    pub(crate) schema: TrainingSchema,
    pub(crate) encoder: Encoder,
    pub(crate) features: Vec<String>,
    /// Of the training rows, to put coefficients on one scale.
    pub(crate) deviations: Vec<f64>,
    pub(crate) classifier: Classifier,
    /// Turns the classifier's scores into probabilities.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) calibration: Option<Stacker>,
    /// Multiplies each class's score before the highest is taken.
    #[serde(default, rename = "favour", skip_serializing_if = "Vec::is_empty")]
    pub(crate) class_factors: Vec<f64>,
    pub(crate) report: Report,
    #[serde(default)]
    pub(crate) costs: Option<Costs>,
    #[serde(default, rename = "training")]
    pub(crate) summary: Lazy<TrainingSummary>,
    #[serde(default)]
    pub(crate) leaf_rows: Lazy<LeafRows>,
    #[serde(default)]
    pub(crate) test_score: Lazy<TestScore>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) limits: Option<Limits>,
    #[serde(default, skip_serializing_if = "Lazy::is_unset")]
    pub(crate) intervals: Lazy<Conformal>,
    /// Predictions of training rows that a search has made already.
    #[serde(skip)]
    pub(crate) held_out: Lazy<HeldOut>,
}

impl Parts {
    /// Copies into the settings what was set after the fit.
    pub(super) fn share_tuning(&mut self) {
        let is_tuned = self.threshold.is_some() || self.calibration.is_some();
        self.settings.tuning = (is_tuned || !self.class_factors.is_empty()).then(|| {
            Arc::new(Tuning {
                is_outdated: false,
                classes: self.classes.clone(),
                positive: self.positive,
                threshold: self.threshold,
                costs: self.costs,
                calibration: self.calibration.clone(),
                class_factors: self.class_factors.clone(),
            })
        });
    }

    fn take_tuning(&mut self) {
        let Some(tuning) = self.settings.tuning.take() else {
            return;
        };
        if tuning.is_outdated
            || tuning.positive != self.positive
            || !same_classes(&tuning.classes, &self.classes)
        {
            return self.report.notices.push(messages::tuning_dropped());
        }
        (self.threshold, self.costs) = (tuning.threshold, tuning.costs);
        self.calibration = tuning.calibration.clone();
        self.class_factors = tuning.class_factors.clone();
        self.share_tuning();
    }
}

/// A saved model may have the class `1` where the file spells it `1.0`.
pub(crate) fn same_classes(ours: &[String], theirs: &[String]) -> bool {
    let key = |label: &String| category_key(label);
    ours.iter().map(key).eq(theirs.iter().map(key))
}

impl Model {
    fn fit(data: &Data, settings: Settings, validation: Option<&Examples>) -> Result<Self> {
        let rows = Training::of_data(data, &settings.common, validation)?;
        record_seed(rows.seed());
        let clock = Instant::now();
        let mut fitted = settings.fit(&rows)?;
        let seconds = clock.elapsed().as_secs_f64();
        fitted.report.seconds.get_or_insert(seconds);
        fitted.report.training_rows = TrainingRows::of(data);
        let mut parts = Parts {
            settings,
            target: data.target().to_owned(),
            classes: data.classes().to_vec(),
            positive: data.positive(),
            threshold: None,
            simulated: data.is_simulated(),
            schema: data.schema().clone(),
            encoder: data.encoder().clone(),
            features: data.features().to_vec(),
            deviations: data.scaler().deviations().to_vec(),
            classifier: fitted.classifier,
            calibration: None,
            class_factors: Vec::new(),
            report: fitted.report,
            costs: None,
            summary: Lazy::default(),
            leaf_rows: Lazy::default(),
            test_score: Lazy::default(),
            limits: Limits::of(rows.values()),
            intervals: Lazy::default(),
            held_out: Lazy::default(),
        };
        parts.take_tuning();
        let provenance = data.provenance.clone().seeded(rows.seed());
        Ok(Self(Arc::new(parts), provenance))
    }

    /// What was fitted, and by whom. A model that is trained with these settings on the same
    /// classes also gets this one's threshold, costs and calibration.
    pub fn settings(&self) -> &Settings {
        &self.0.settings
    }

    /// Whether it predicts a class or a number.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// assert_eq!(train(&prep(&wine()?, "alcohol")?, tree())?.task(), Task::Regression);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn task(&self) -> Task {
        Task::with_classes(self.classes())
    }

    pub(crate) fn is_regression(&self) -> bool {
        self.task() == Task::Regression
    }

    /// The columns of its scores.
    pub(crate) fn outputs(&self) -> usize {
        self.classes().len().max(1)
    }

    /// What each of them is about: a class, or the numeric target.
    pub(crate) fn output_names(&self) -> Vec<String> {
        match self.is_regression() {
            true => vec![self.0.target.clone()],
            false => self.class_names(),
        }
    }

    /// Refuses `call` unless the model does this task.
    pub(crate) fn require(&self, task: Task, call: &str) -> Result<()> {
        self.task().require(task, call, &self.0.target)
    }

    /// The labels, in the order of their indices. A numeric target has none.
    pub fn classes(&self) -> &[String] {
        &self.0.classes
    }

    /// The features' names.
    pub fn features(&self) -> &[String] {
        &self.0.features
    }

    /// The features' names, as a copy that a notebook's variable can keep.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// assert_eq!(train(&data, tree())?.feature_names(), data.features());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn feature_names(&self) -> Vec<String> {
        self.features().to_vec()
    }

    /// The labels, as a copy that a notebook's variable can keep.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// assert_eq!(train(&data, tree())?.class_names().len(), 6);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn class_names(&self) -> Vec<String> {
        self.classes().to_vec()
    }

    /// The index of the positive class, when there are two classes.
    pub fn positive(&self) -> Option<usize> {
        self.0.positive
    }

    /// Whether it learned from simulated rows.
    pub fn is_simulated(&self) -> bool {
        self.0.simulated
    }

    /// How long the fit took, with the model's own scaling or binning.
    pub fn fit_seconds(&self) -> f64 {
        self.0.report.seconds.unwrap_or_default()
    }

    /// The training rows that it saw: fewer than the data's, after a subsample.
    pub fn fitted_rows(&self) -> usize {
        self.0.report.rows
    }

    /// Whether the solver stopped because it could improve no further.
    pub fn converged(&self) -> bool {
        self.0.report.converged
    }

    /// The solver's steps, where the engine tells.
    #[doc(alias = "n_iter")]
    pub fn iterations(&self) -> Option<usize> {
        self.0.report.iterations
    }

    /// How many times a native solver read the training rows.
    pub fn passes(&self) -> Option<usize> {
        self.0.report.passes
    }

    /// Mean training loss plus penalty. Trees and kernel SVMs have none.
    pub fn objective(&self) -> Option<f64> {
        self.0.report.objective
    }

    /// The objective at the start and after each step, where the engine tells.
    pub fn loss_curve(&self) -> &[f64] {
        &self.0.report.loss_curve
    }

    /// What to know about the fit, such as a subsample or no convergence.
    pub fn notices(&self) -> &[Notice] {
        &self.0.report.notices
    }

    /// Whether its scores are probabilities. An SVM's are not, unless `auto` calibrated it.
    pub fn has_probabilities(&self) -> bool {
        !self.is_regression()
            && (self.0.calibration.is_some() || self.settings().spec.about().has_probabilities())
    }

    /// A score for each row and class, from features in their own units. For a numeric target,
    /// the one column holds the predictions.
    #[doc(alias = "predict_proba", alias = "decision_function")]
    pub fn scores(&self, records: &Array2<f64>) -> Result<Array2<f64>> {
        self.scores_of(&records.into())
    }

    pub(crate) fn scores_of(&self, records: &Records) -> Result<Array2<f64>> {
        let mut scores =
            (self.0.classifier).scores(records, self.features().len(), self.outputs())?;
        if let Some(stacker) = &self.0.calibration {
            scores = check_finite(stacker.scores(&[&scores]))?;
        }
        if let Some(limits) = self.0.limits {
            scores.mapv_inplace(|value| limits.clamp(value));
        }
        Ok(scores)
    }

    /// Each row's class, from this model's [`scores`](Self::scores): the highest, or the positive
    /// class when its score reaches the [`threshold`](Self::threshold). A model from
    /// [`auto`](crate::auto()) may favour rare classes, if its metric asked for that. A numeric
    /// target has no classes, so the result is then empty.
    pub fn decide(&self, scores: &Array2<f64>) -> Array1<usize> {
        if self.is_regression() {
            return Array1::zeros(0);
        }
        let threshold = self.threshold().zip(self.positive());
        decide(scores, threshold, &self.0.class_factors)
    }

    /// The score from which a row counts as positive, if one was set.
    pub fn threshold(&self) -> Option<f64> {
        self.0.threshold
    }

    /// The same model, deciding at `threshold`. It needs two classes.
    pub fn with_threshold(&self, threshold: f64) -> Result<Self> {
        self.require(Task::Classification, "threshold")?;
        if self.positive().is_none() {
            return Err(messages::threshold_needs_two_classes(self.classes().len()));
        }
        if !threshold.is_finite() || (self.has_probabilities() && !(0.0..=1.0).contains(&threshold))
        {
            return Err(messages::bad_threshold(threshold));
        }
        Ok(self.changed(|parts| parts.threshold = Some(threshold)))
    }

    /// A copy with some of its parts changed.
    pub(crate) fn changed(&self, change: impl FnOnce(&mut Parts)) -> Self {
        let mut parts = Parts::clone(&self.0);
        change(&mut parts);
        parts.share_tuning();
        Self(Arc::new(parts), self.1.clone())
    }

    /// Refuses data that was prepared with other features or classes.
    pub(crate) fn check_fits(&self, data: &Data) -> Result<()> {
        // Classes show that the target is the same. A number has only its name.
        let has_target =
            !self.is_regression() || category_key(&self.0.target) == category_key(data.target());
        match self.features() == data.features()
            && same_classes(self.classes(), data.classes())
            && has_target
        {
            true => Ok(()),
            false => Err(messages::other_data(self.features(), data.features())),
        }
    }
}

/// `threshold` comes with its positive class. `factors` is empty, or has one for each class.
pub(crate) fn decide(
    scores: &Array2<f64>,
    threshold: Option<(f64, usize)>,
    factors: &[f64],
) -> Array1<usize> {
    if let (Some((threshold, positive)), 2) = (threshold, scores.ncols()) {
        let class = |score| [1 - positive, positive][usize::from(score >= threshold)];
        return scores.column(positive).mapv(class);
    }
    let argmax = |row: usize| {
        let score = |class: usize| scores[(row, class)] * factors.get(class).unwrap_or(&1.0);
        let better = |best, class| match score(class) > score(best) {
            true => class,
            false => best,
        };
        (1..scores.ncols()).fold(0, better)
    };
    Array1::from_shape_fn(scores.nrows(), argmax)
}
