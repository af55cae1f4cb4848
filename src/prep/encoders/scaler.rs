//! Standardisation of a matrix of shape `(rows, features)`. Its statistics have shape `(features,)`.

use ndarray::{Array2, ArrayView1};
use serde::{Deserialize, Serialize};

use super::messages;
use crate::base::{Result, parallel};
use crate::prep::common::messages::no_rows;

/// Each feature's mean and sample standard deviation, for standardising.
///
/// ```
/// # use cotejo::prelude::*;
/// let scaler = Scaler::fit(&array![[10.0], [20.0], [30.0]])?;
/// assert_eq!(scaler.apply(&array![[40.0]])?, array![[2.0]]);
/// # Ok::<(), Error>(())
/// ```
#[doc(alias = "StandardScaler")]
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Scaler {
    means: Vec<f64>,
    deviations: Vec<f64>,
}

impl Scaler {
    /// Measures the columns of `rows`. Give it training rows only.
    pub fn fit(rows: &Array2<f64>) -> Result<Self> {
        if rows.nrows() == 0 {
            return Err(no_rows());
        }
        let (means, deviations): (Vec<f64>, Vec<f64>) =
            parallel::map(rows.columns(), mean_and_deviation)
                .into_iter()
                .unzip();
        match deviations.iter().position(|value| !value.is_finite()) {
            Some(feature) => Err(messages::not_finite(feature + 1)),
            None => Ok(Self { means, deviations }),
        }
    }

    /// Subtracts the mean and divides by the deviation. A constant feature becomes 0.
    pub fn apply(&self, rows: &Array2<f64>) -> Result<Array2<f64>> {
        if rows.ncols() != self.means.len() {
            return Err(messages::wrong_width(self.means.len(), rows.ncols()));
        }
        let mut scaled = rows.clone();
        for (feature, mut column) in scaled.columns_mut().into_iter().enumerate() {
            let (mean, factor) = self.shift_and_factor(feature);
            column.mapv_inplace(|value| (value - mean) * factor);
        }
        Ok(scaled)
    }

    /// Each feature's mean.
    pub fn means(&self) -> &[f64] {
        &self.means
    }

    /// Each feature's standard deviation, with n − 1 as the divisor.
    pub fn deviations(&self) -> &[f64] {
        &self.deviations
    }

    /// The scaler that changes nothing.
    pub(crate) fn identity(features: usize) -> Self {
        Self {
            means: vec![0.0; features],
            deviations: vec![1.0; features],
        }
    }

    pub(crate) fn has_width(&self, features: usize) -> bool {
        self.means.len() == features && self.deviations.len() == features
    }

    pub(crate) fn shift_and_factor(&self, feature: usize) -> (f64, f64) {
        let deviation = self.deviations[feature];
        let factor = if deviation > 0.0 {
            1.0 / deviation
        } else {
            0.0
        };
        (self.means[feature], factor)
    }
}

fn mean_and_deviation(column: ArrayView1<f64>) -> (f64, f64) {
    const LANES: usize = 8;
    let contiguous = column.as_standard_layout();
    let values = contiguous.as_slice().unwrap_or_default();
    // Measuring from the first value keeps one pass accurate, and a constant exactly constant.
    let origin = column[0];
    let (mut sums, mut squares) = ([0.0; LANES], [0.0; LANES]);
    let (blocks, rest) = values.as_chunks::<LANES>();
    let mut last = [origin; LANES];
    last[..rest.len()].copy_from_slice(rest);
    for block in blocks.iter().chain([&last]) {
        for lane in 0..LANES {
            let offset = block[lane] - origin;
            sums[lane] += offset;
            squares[lane] += offset * offset;
        }
    }
    let count = values.len() as f64;
    let (sum, square): (f64, f64) = (sums.iter().sum(), squares.iter().sum());
    let variance = (square - sum * sum / count) / (count - 1.0).max(1.0);
    (origin + sum / count, variance.abs().sqrt())
}
