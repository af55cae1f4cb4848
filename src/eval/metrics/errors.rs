//! The metrics of regression. Each array has shape `(rows,)`.

use super::{Metric, deviation, mean};
use crate::model::Errors;
use crate::prep::take;

/// Predictions of a number, beside its true values.
#[derive(Clone, Default)]
pub(crate) struct ValuePredictions {
    pub truth: Vec<f64>,
    pub predicted: Vec<f64>,
}

impl ValuePredictions {
    pub fn constant(truth: Vec<f64>, value: f64) -> Self {
        let predicted = vec![value; truth.len()];
        Self { truth, predicted }
    }

    pub fn only(&self, rows: &[usize]) -> Self {
        Self {
            truth: take(&self.truth, rows),
            predicted: take(&self.predicted, rows),
        }
    }

    /// Each true value minus its prediction.
    pub fn residuals(&self) -> Vec<f64> {
        (self.truth.iter().zip(&self.predicted))
            .map(|(truth, own)| truth - own)
            .collect()
    }

    pub fn errors(&self) -> Errors {
        let (residuals, rows) = (self.residuals(), self.truth.len());
        let moments = |of: fn(f64) -> f64| {
            let values = Vec::from_iter(residuals.iter().copied().map(of));
            (mean(&values), deviation(&values))
        };
        Errors {
            rows,
            squared: moments(|residual| residual * residual),
            absolute: moments(f64::abs),
            bias: -mean(&residuals),
            variance: deviation(&self.truth).powi(2) * (rows as f64 - 1.0) / rows as f64,
        }
    }

    /// The metric on as many rows as there are. Each comes as a weight, a true value and a prediction.
    pub fn measure_rows(
        metric: &Metric,
        rows: impl Iterator<Item = (f64, f64, f64)>,
    ) -> Option<f64> {
        let (mut count, mut squares, mut sizes) = (0.0, 0.0, 0.0);
        // Distances from one of the values keep the variance accurate.
        let (mut origin, mut sum, mut spread) = (None, 0.0, 0.0);
        for (weight, truth, predicted) in rows {
            let (error, offset) = (truth - predicted, truth - *origin.get_or_insert(truth));
            count += weight;
            squares += weight * error * error;
            sizes += weight * error.abs();
            sum += weight * offset;
            spread += weight * offset * offset;
        }
        let variance = spread / count - (sum / count).powi(2);
        let variance = if variance > 1e-12 * spread / count {
            variance
        } else {
            0.0
        };
        metric.of_errors(squares / count, sizes / count, variance)
    }

    /// The metric, had each row occurred as often as `weights` says.
    pub fn weighted(&self, metric: &Metric, weights: &[u32]) -> Option<f64> {
        let rows = weights.iter().zip(&self.truth).zip(&self.predicted);
        Self::measure_rows(
            metric,
            rows.map(|((&weight, &truth), &own)| (weight.into(), truth, own)),
        )
    }
}

impl Errors {
    /// `None` for a metric of classes, and for the R² of rows that all have one value.
    pub(crate) fn score(&self, metric: &Metric) -> Option<f64> {
        metric.of_errors(self.squared.0, self.absolute.0, self.variance)
    }
}

impl Metric {
    fn of_errors(&self, mean_squared: f64, mean_absolute: f64, variance: f64) -> Option<f64> {
        let value = match self {
            Self::Rmse => mean_squared.sqrt(),
            Self::Mae => mean_absolute,
            Self::R2 => 1.0 - mean_squared / variance,
            _ => return None,
        };
        value.is_finite().then_some(value)
    }
}
