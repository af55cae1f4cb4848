//! Settings bound to a problem, as a linfa estimator: checked once, then fitted by an engine.

use linfa::traits::Fit;
use linfa::{Dataset, ParamGuard};
use ndarray::{Array1, Array2, Ix1};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::classifier::Classifier;
use super::ranges::check;
use super::settings::{Spec, SvmSpec};
use super::{Engine, ModelKind, Settings, linfa_engine, native, pairs, spark};
use crate::prep::{class_counts, select, stratified_sample};
use crate::show::messages::model as say;
use crate::{Data, Error, Notice, Result, Scaler};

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
    /// For a pair of classes: the scaler of all the classes' rows.
    pub(crate) shared_scaler: Option<&'a Scaler>,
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

    /// Measuring the rows is part of a fit, and of its time.
    pub(crate) fn scaler(&self) -> Result<Scaler> {
        self.shared_scaler
            .cloned()
            .map_or_else(|| Scaler::fit(self.records), Ok)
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
        let (records, classes) = (dataset.records(), self.class_weights.len());
        let local_svm =
            self.settings.kind() == ModelKind::Svm && self.settings.engine() != Engine::Spark;
        let mut fitted = match local_svm && classes > 2 {
            true => self.fit_pairs(dataset, labels)?,
            false => self.run_engine(records, labels, &self.class_weights, None)?,
        };
        let finite = fitted.report.objective.is_none_or(f64::is_finite);
        if !finite || !fitted.classifier.is_consistent(records.ncols(), classes) {
            return Err(say::fit_overflowed());
        }
        fitted.report.rows = labels.len();
        Ok(fitted)
    }

    fn fit_pairs(&self, dataset: &Dataset<f64, usize, Ix1>, labels: &[usize]) -> Result<Fitted> {
        let (scaler, classes) = (Scaler::fit(dataset.records())?, self.class_weights.len());
        let fit = |pair: &[usize; 2]| {
            let rows: Vec<usize> = (0..labels.len())
                .filter(|&row| pair.contains(&labels[row]))
                .collect();
            let sides: Vec<usize> = rows
                .iter()
                .map(|&row| usize::from(labels[row] == pair[1]))
                .collect();
            let weights = pair.map(|class| self.class_weights[class]);
            self.run_engine(
                select(dataset, &rows).records(),
                &sides,
                &weights,
                Some(&scaler),
            )
        };
        let all: Vec<_> = pairs::pairs(classes).collect();
        let fits: Result<Vec<_>> = match self.settings.engine() {
            Engine::Native => all.par_iter().map(fit).collect(),
            // One at a time, to stay within linfa's memory limit.
            _ => all.iter().map(fit).collect(),
        };
        Ok(pairs::together(fits?, classes))
    }

    fn run_engine(
        &self,
        records: &Array2<f64>,
        labels: &[usize],
        weights: &[f64],
        shared_scaler: Option<&Scaler>,
    ) -> Result<Fitted> {
        let common = &self.settings.common;
        let mut class_weights = weights.to_vec();
        if common.balanced || !common.class_weights.is_empty() {
            class_weights = row_weights(
                class_weights,
                common.balanced,
                &class_counts(labels, weights.len()),
            );
        }
        let problem = Problem {
            records,
            labels,
            class_weights,
            seed: self.seed,
            shared_scaler,
        };
        let spec = &self.settings.spec;
        match common.engine {
            // Starting inside the pool keeps its threads awake between passes.
            Engine::Native => rayon::scope(|_| native::fit(spec, &problem)),
            Engine::Linfa => linfa_engine::fit(spec, &problem),
            Engine::Spark => spark::fit(spec, &problem),
        }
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
