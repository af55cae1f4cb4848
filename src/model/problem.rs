//! What a solver is given, and what it returns.

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::target_scale::TargetScale;
use crate::base::{Notice, Result};
use crate::prep::Records;
use crate::prep::{Examples, Scaler, TrainingRows};

/// What an engine is given.
pub(crate) struct Problem<'a> {
    pub(crate) records: &'a Records<'a>,
    /// Empty for regression, as are the class weights.
    pub(crate) labels: &'a [usize],
    /// A numeric target, standardised by `scale`.
    pub(crate) values: Vec<f64>,
    pub(crate) scale: TargetScale,
    /// The weight of a row of each class. The mean over the rows is 1.
    pub(crate) class_weights: Vec<f64>,
    pub(crate) seed: u64,
    /// For a pair of classes: the scaler of all the classes' rows.
    pub(crate) shared_scaler: Option<&'a Scaler>,
}

impl Problem<'_> {
    pub(crate) fn rows(&self) -> usize {
        self.records.nrows()
    }

    pub(crate) fn is_regression(&self) -> bool {
        self.labels.is_empty()
    }

    /// The columns of the scores.
    pub(crate) fn outputs(&self) -> usize {
        self.classes().max(1)
    }

    /// What a model must keep to answer in the target's units.
    pub(crate) fn target_scale(&self) -> Option<TargetScale> {
        self.is_regression().then_some(self.scale)
    }

    /// Each row's class or standardised value, and its weight.
    pub(crate) fn target_and_weight(&self, row: usize) -> (f64, f64) {
        match self.labels.get(row) {
            Some(&label) => (label as f64, self.class_weights[label]),
            None => (self.values[row], 1.0),
        }
    }

    /// The same for every row, and then for any `validation` rows.
    pub(crate) fn targets_and_weights(&self, validation: Option<&Examples>) -> Vec<(f32, f32)> {
        let (labels, values) =
            validation.map_or((&[][..], &[][..]), |it| (it.labels(), &it.values));
        ((0..self.rows()).map(|row| self.target_and_weight(row)))
            .chain(labels.iter().map(|&it| (it as f64, self.class_weights[it])))
            .chain(values.iter().map(|&it| (self.scale.standardise(it), 1.0)))
            .map(|(target, weight)| (target as f32, weight as f32))
            .collect()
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
            .map_or_else(|| Scaler::of(self.records), Ok)
    }

    /// Standardised rows in the row-major order that linfa reads fastest.
    pub(super) fn standardised(&self) -> Result<(Scaler, Array2<f64>)> {
        let scaler = self.scaler()?;
        let rows = scaler.apply(&self.records.matrix())?;
        Ok((scaler, rows.as_standard_layout().into_owned()))
    }
}

/// What an engine returns.
pub(crate) struct Fitted<L> {
    pub(crate) classifier: L,
    pub(crate) report: Report,
}

impl<L> Fitted<L> {
    /// The result of a method that always runs to its end.
    pub(super) fn exactly(classifier: L) -> Self {
        let report = Report {
            converged: true,
            ..Report::default()
        };
        Self { classifier, report }
    }

    pub(super) fn map<M>(self, wrap: impl FnOnce(L) -> M) -> Fitted<M> {
        Fitted {
            classifier: wrap(self.classifier),
            report: self.report,
        }
    }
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
    /// Beside `loss_curve`: boosting's loss on its validation rows.
    #[serde(default, rename = "aside_curve", skip_serializing_if = "Vec::is_empty")]
    pub(crate) validation_curve: Vec<f64>,
    /// A forest's out-of-bag accuracy.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) out_of_bag: Option<f64>,
    #[serde(skip)]
    pub(crate) training_rows: TrainingRows,
}

impl Report {
    /// Brings the squared errors of a standardised target back to its units.
    pub(super) fn restore_losses(&mut self, scale: TargetScale) {
        let losses = self.loss_curve.iter_mut().chain(&mut self.validation_curve);
        losses.for_each(|loss| *loss *= scale.deviation.powi(2));
    }
}
