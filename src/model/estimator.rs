//! Settings bound to a problem, as a linfa estimator: checked once, then fitted by an engine.

use linfa::traits::Fit;
use linfa::{Dataset, ParamGuard};
use ndarray::{Array1, Array2, Ix1};
use serde::{Deserialize, Serialize};

use super::classifier::Classifier;
use super::settings::{Spec, SvmSpec};
use super::{Engine, Kernel, Settings, linfa_engine, native, spark};
use crate::prep::{select, stratified_sample};
use crate::show::messages::model as say;
use crate::{Data, Error, Notice, Result};

const MAX_DEPTH: usize = 64;
const MAX_BINS: usize = 256;
const MAX_HIDDEN_LAYERS: usize = 16;
const MAX_NEURONS: usize = 1_024;

pub(crate) struct Estimator(CheckedEstimator);

pub(crate) struct CheckedEstimator {
    settings: Settings,
    /// Each class's weight, before balancing.
    class_weights: Vec<f64>,
    seed: u64,
}

/// What an engine is given.
pub(crate) struct Problem<'a> {
    pub(crate) records: &'a Array2<f64>,
    pub(crate) labels: &'a [usize],
    /// The weight of a row of each class. The mean over the rows is 1.
    pub(crate) class_weights: Vec<f64>,
    pub(crate) seed: u64,
}

/// What an engine returns.
pub(crate) struct Fitted {
    pub(crate) classifier: Classifier,
    pub(crate) report: Report,
}

/// How a fit went. Saved with each model, so its fields are part of the file format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Report {
    pub(crate) converged: bool,
    pub(crate) iterations: Option<usize>,
    /// How many times the solver read the training rows.
    pub(crate) passes: Option<usize>,
    pub(crate) objective: Option<f64>,
    pub(crate) loss_curve: Vec<f64>,
    pub(crate) rows: usize,
    /// Set by an engine that keeps its own clock.
    pub(crate) seconds: Option<f64>,
    pub(crate) notices: Vec<Notice>,
}

impl Problem<'_> {
    pub(crate) fn rows(&self) -> usize {
        self.labels.len()
    }

    pub(crate) fn features(&self) -> usize {
        self.records.ncols()
    }

    pub(crate) fn classes(&self) -> usize {
        self.class_weights.len()
    }

    pub(crate) fn is_weighted(&self) -> bool {
        self.class_weights
            .iter()
            .any(|&weight| weight != self.class_weights[0])
    }

    /// The classes that a two-sided model fits against the rest: of two, only the second.
    pub(crate) fn one_against_rest(&self) -> std::ops::Range<usize> {
        usize::from(self.classes() == 2)..self.classes()
    }
}

impl Estimator {
    pub(crate) fn new(settings: &Settings, data: &Data) -> Result<Self> {
        let mut class_weights = vec![1.0; data.classes().len()];
        for (label, weight) in &settings.common.class_weights {
            class_weights[data.class_index(label)?] = *weight;
        }
        let seed = settings.common.seed.unwrap_or(data.seed());
        crate::show::record_seed(seed);
        Ok(Self(CheckedEstimator {
            settings: settings.clone(),
            class_weights,
            seed,
        }))
    }
}

impl ParamGuard for Estimator {
    type Checked = CheckedEstimator;
    type Error = Error;

    fn check_ref(&self) -> Result<&CheckedEstimator> {
        check(&self.0.settings)?;
        Ok(&self.0)
    }

    fn check(self) -> Result<CheckedEstimator> {
        self.check_ref()?;
        Ok(self.0)
    }
}

impl From<linfa::Error> for Error {
    fn from(cause: linfa::Error) -> Self {
        say::linfa_failed(&cause)
    }
}

impl Fit<Array2<f64>, Array1<usize>, Error> for CheckedEstimator {
    type Object = Fitted;

    fn fit(&self, dataset: &Dataset<f64, usize, Ix1>) -> Result<Fitted> {
        let all = dataset.targets().len();
        match self.settings.spec {
            Spec::Svm(SvmSpec {
                subsample: Some(most),
                ..
            }) if most < all => {
                let rows = stratified_sample(&dataset.targets().to_vec(), most, self.seed);
                let mut fitted = self.fit_all(&select(dataset, &rows))?;
                fitted.report.notices.push(say::subsampled(rows.len(), all));
                Ok(fitted)
            }
            _ => self.fit_all(dataset),
        }
    }
}

impl CheckedEstimator {
    fn fit_all(&self, dataset: &Dataset<f64, usize, Ix1>) -> Result<Fitted> {
        let labels = dataset.targets().as_standard_layout();
        let labels = labels.as_slice().unwrap_or_default();
        let problem = Problem {
            records: dataset.records(),
            labels,
            class_weights: self.row_weights(labels),
            seed: self.seed,
        };
        let spec = &self.settings.spec;
        let mut fitted = match self.settings.engine() {
            // Starting inside the pool keeps its threads awake between passes.
            Engine::Native => rayon::scope(|_| native::fit(spec, &problem)),
            Engine::Linfa => linfa_engine::fit(spec, &problem),
            Engine::Spark => spark::fit(spec, &problem),
        }?;
        let finite = fitted.report.objective.is_none_or(f64::is_finite);
        if !finite
            || !fitted
                .classifier
                .is_consistent(problem.features(), problem.classes())
        {
            return Err(say::fit_overflowed());
        }
        fitted.report.rows = problem.rows();
        Ok(fitted)
    }

    fn row_weights(&self, labels: &[usize]) -> Vec<f64> {
        let weights = self.class_weights.clone();
        let common = &self.settings.common;
        if !common.balanced && common.class_weights.is_empty() {
            return weights;
        }
        let mut counts = vec![0; weights.len()];
        for &label in labels {
            counts[label] += 1;
        }
        row_weights(weights, common.balanced, &counts)
    }
}

/// The weight of a row of each class, scaled so that the mean over the rows is 1.
pub(super) fn row_weights(mut weights: Vec<f64>, balanced: bool, counts: &[usize]) -> Vec<f64> {
    if balanced {
        for (weight, &count) in weights.iter_mut().zip(counts) {
            *weight /= count.max(1) as f64;
        }
    }
    let rows = counts.iter().sum::<usize>() as f64;
    let total: f64 = weights
        .iter()
        .zip(counts)
        .map(|(weight, &count)| weight * count as f64)
        .sum();
    weights.iter().map(|weight| weight * rows / total).collect()
}

/// Checks what holds on every engine.
pub(crate) fn check(settings: &Settings) -> Result<()> {
    for (_, weight) in &settings.common.class_weights {
        number_within("class_weight", Some(*weight), 1e-6, 1e6)?;
    }
    match &settings.spec {
        Spec::Svm(svm) => {
            positive("reg", svm.reg)?;
            at_least("subsample", svm.subsample, 2)?;
            at_least("iterations", svm.iterations, 1)?;
            match svm.kernel {
                Kernel::Linear => Ok(()),
                Kernel::Gaussian { gamma } => positive("gamma", Some(gamma)),
                Kernel::Polynomial { degree, constant } => {
                    count_within("degree", Some(degree as usize), 1, 10)?;
                    not_negative("constant", Some(constant))
                }
            }
        }
        Spec::Tree(tree) => {
            count_within("depth", tree.depth, 1, MAX_DEPTH)?;
            count_within("bins", tree.bins, 2, MAX_BINS)?;
            at_least("min_leaf", tree.min_leaf, 1)?;
            not_negative("prune", tree.prune)
        }
        Spec::Logistic(logistic) => {
            not_negative("reg", logistic.reg)?;
            number_within("l1", Some(logistic.l1), 0.0, 1.0)?;
            at_least("iterations", logistic.iterations, 1)
        }
        Spec::Mlp(mlp) => {
            let layers_fit = (1..=MAX_HIDDEN_LAYERS).contains(&mlp.hidden.len());
            if !layers_fit
                || mlp
                    .hidden
                    .iter()
                    .any(|size| !(1..=MAX_NEURONS).contains(size))
            {
                return Err(say::bad_hidden(&mlp.hidden, MAX_HIDDEN_LAYERS, MAX_NEURONS));
            }
            not_negative("reg", mlp.reg)?;
            at_least("iterations", mlp.iterations, 1)
        }
    }
}

fn refuse<T: Copy>(
    value: Option<T>,
    allowed: impl Fn(T) -> bool,
    error: impl Fn(T) -> Error,
) -> Result<()> {
    value
        .filter(|&value| !allowed(value))
        .map_or(Ok(()), |value| Err(error(value)))
}

fn positive(name: &str, value: Option<f64>) -> Result<()> {
    refuse(
        value,
        |value| value.is_finite() && value > 0.0,
        |value| say::not_positive(name, value),
    )
}

fn not_negative(name: &str, value: Option<f64>) -> Result<()> {
    refuse(
        value,
        |value| value.is_finite() && value >= 0.0,
        |value| say::below(name, 0, value),
    )
}

fn at_least(name: &str, value: Option<usize>, least: usize) -> Result<()> {
    refuse(
        value,
        |value| value >= least,
        |value| say::below(name, least, value),
    )
}

fn number_within(name: &str, value: Option<f64>, low: f64, high: f64) -> Result<()> {
    refuse(
        value,
        |value| (low..=high).contains(&value),
        |value| say::outside(name, low, high, value),
    )
}

fn count_within(name: &str, value: Option<usize>, low: usize, high: usize) -> Result<()> {
    number_within(
        name,
        value.map(|value| value as f64),
        low as f64,
        high as f64,
    )
}
