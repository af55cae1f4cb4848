//! Standardisation of a matrix of shape `(rows, features)`. Its statistics have shape `(features,)`.

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::messages;
use super::records::{Records, Stored};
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
        Self::of(&rows.into())
    }

    pub(crate) fn of(rows: &Records) -> Result<Self> {
        if rows.nrows() == 0 {
            return Err(no_rows());
        }
        let stored = Vec::from_iter(rows.stored(0..rows.ncols()));
        let ends = stored
            .iter()
            .skip(1)
            .map(|next| next.0)
            .chain([rows.ncols()]);
        let measure = |(&(first, stored), end): (&(usize, Stored), usize)| match stored {
            Stored::Numbers(values) => vec![mean_and_deviation(values)],
            Stored::Codes(codes) => of_indicators(codes, end - first),
        };
        let measured = parallel::map(stored.iter().zip(ends), measure);
        let (means, deviations): (Vec<f64>, Vec<f64>) = measured.into_iter().flatten().unzip();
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

fn of_indicators(codes: &[u16], width: usize) -> Vec<(f64, f64)> {
    let mut counts = vec![0_usize; width + 1];
    codes
        .iter()
        .for_each(|&code| counts[usize::from(code)] += 1);
    let of_code = |code: usize| {
        let (origin, rows) = (f64::from(usize::from(codes[0]) == code), codes.len() as f64);
        let sum = counts[code] as f64 - origin * rows;
        from_sums(origin, sum, sum.abs(), rows)
    };
    (1..=width).map(of_code).collect()
}

fn mean_and_deviation(values: &[f64]) -> (f64, f64) {
    const LANES: usize = 8;
    // Measuring from the first value keeps one pass accurate, and a constant exactly constant.
    let origin = values[0];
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
    from_sums(
        origin,
        sums.iter().sum(),
        squares.iter().sum(),
        values.len() as f64,
    )
}

/// The sums are of the distances from `origin`, and of their squares.
fn from_sums(origin: f64, sum: f64, square: f64, count: f64) -> (f64, f64) {
    let variance = (square - sum * sum / count) / (count - 1.0).max(1.0);
    (origin + sum / count, variance.abs().sqrt())
}
