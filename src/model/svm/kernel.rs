//! Kernels, and the decision function of a kernel SVM. Its kernel matrix is rows × support vectors.

use ndarray::{Array2, ArrayView1, ShapeBuilder, aview1};
use serde::{Deserialize, Serialize};

use crate::model::numerics::linear::Linear;
use crate::prep::Records;
use crate::prep::Scaler;

/// How an SVM measures the similarity of two standardised rows `a` and `b`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kernel {
    /// a · b
    #[default]
    Linear,
    /// exp(−gamma · |a − b|²)
    Gaussian {
        /// Larger values bend the boundary more. 1 / features is a fair start.
        gamma: f64,
    },
    /// (a · b + constant)^degree
    Polynomial {
        /// From 1 to 10.
        degree: u32,
        /// Zero or more.
        constant: f64,
    },
}

impl Kernel {
    fn similarity(self, a: ArrayView1<f64>, b: ArrayView1<f64>) -> f64 {
        match self {
            Self::Linear => a.dot(&b),
            Self::Gaussian { gamma } => {
                (-gamma * a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>()).exp()
            }
            Self::Polynomial { degree, constant } => (a.dot(&b) + constant).powi(degree as i32),
        }
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct KernelMachine {
    pub(crate) kernel: Kernel,
    pub(crate) scaler: Scaler,
    /// Standardised training rows.
    pub(crate) support: Vec<Vec<f64>>,
    /// Equations over a row's similarity to each support vector.
    pub(crate) equations: Linear,
}

impl KernelMachine {
    pub(super) fn margins(&self, records: &Records, scores: &mut Array2<f64>) {
        // Small batches keep the rows-by-support-vectors matrix small.
        const BATCH: usize = 256;
        let batches = scores.axis_chunks_iter_mut(ndarray::Axis(0), BATCH);
        for (mut out, first) in batches.zip((0..).step_by(BATCH)) {
            let scaled = Array2::from_shape_fn((out.nrows(), records.ncols()), |(row, feature)| {
                let (mean, factor) = self.scaler.shift_and_factor(feature);
                (records[(first + row, feature)] - mean) * factor
            });
            let matrix =
                Array2::from_shape_fn((out.nrows(), self.support.len()).f(), |(row, vector)| {
                    self.kernel
                        .similarity(scaled.row(row), aview1(&self.support[vector]))
                });
            let mut margins = Array2::zeros(out.dim());
            self.equations.margins(&matrix.into(), &mut margins);
            out.assign(&margins);
        }
    }

    pub(super) fn has_shape(&self, features: usize, classes: usize) -> bool {
        self.scaler.has_width(features)
            && self.support.iter().all(|vector| vector.len() == features)
            && self.equations.has_shape(self.support.len(), classes)
    }
}
