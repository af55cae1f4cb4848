//! What a fit learns, in one form for every engine. These fields are part of the file format.

use linfa::traits::PredictInplace;
use ndarray::{Array2, ArrayView1, ArrayViewMut1, ShapeBuilder, aview1};
use serde::{Deserialize, Serialize};

use super::tree::DecisionTree;
use super::{Kernel, native, pairs};
use crate::Scaler;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Classifier {
    /// Scores are signed distances.
    LinearSvm(Linear),
    KernelSvm(KernelMachine),
    /// An SVM of two classes for each pair of classes. Scores are votes.
    PairedSvm {
        classes: usize,
        machines: Vec<Classifier>,
    },
    /// Scores are probabilities.
    Logistic(Linear),
    Tree(DecisionTree),
    Network(Network),
}

/// One equation for each class; or, for two classes, one equation for the second.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Linear(pub(crate) Vec<Equation>);

/// In the features' own units.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Equation {
    pub(crate) coefficients: Vec<f64>,
    pub(crate) intercept: f64,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct KernelMachine {
    pub(crate) kernel: Kernel,
    pub(crate) scaler: Scaler,
    /// Standardised training rows.
    pub(crate) support: Vec<Vec<f64>>,
    /// Equations over a row's likeness to each support vector.
    pub(crate) equations: Linear,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Network {
    pub(crate) scaler: Scaler,
    /// Inputs, hidden layers, classes.
    pub(crate) layers: Vec<usize>,
    /// Layer by layer and neuron by neuron: a weight for each input, then the bias.
    pub(crate) weights: Vec<f64>,
}

impl Equation {
    /// From a weight for each standardised feature, followed by the intercept.
    pub(crate) fn from_standardised(weights: &[f64], scaler: &Scaler) -> Self {
        let features = weights.len() - 1;
        let mut intercept = weights[features];
        let unscale = |feature: usize| {
            let (mean, factor) = scaler.shift_and_factor(feature);
            intercept -= weights[feature] * factor * mean;
            weights[feature] * factor
        };
        let coefficients = (0..features).map(unscale).collect();
        Self {
            coefficients,
            intercept,
        }
    }

    pub(crate) fn times(&self, factor: f64) -> Self {
        // Adding zero turns -0 into 0.
        Self {
            coefficients: self
                .coefficients
                .iter()
                .map(|value| value * factor + 0.0)
                .collect(),
            intercept: self.intercept * factor + 0.0,
        }
    }
}

impl Linear {
    /// A lone equation scores the second class, and its negative the first.
    fn margins(&self, records: &Array2<f64>, scores: &mut Array2<f64>) {
        let lone = self.0.len() == 1;
        for (equation, class) in self.0.iter().zip(usize::from(lone)..) {
            let mut margins = scores.column_mut(class);
            margins.fill(equation.intercept);
            for (&coefficient, feature) in equation.coefficients.iter().zip(records.columns()) {
                margins.scaled_add(coefficient, &feature);
            }
        }
        if lone {
            let opposite = -&scores.column(1);
            scores.column_mut(0).assign(&opposite);
        }
    }

    fn probabilities(&self, records: &Array2<f64>, scores: &mut Array2<f64>) {
        self.margins(records, scores);
        if self.0.len() == 1 {
            scores.mapv_inplace(|margin| (1.0 + (-margin).exp()).recip());
        } else {
            scores.rows_mut().into_iter().for_each(softmax);
        }
    }

    fn is_consistent(&self, features: usize, classes: usize) -> bool {
        let fits = |equation: &Equation| {
            equation.coefficients.len() == features
                && all_finite(&equation.coefficients)
                && equation.intercept.is_finite()
        };
        (self.0.len() == classes || (self.0.len() == 1 && classes == 2)) && self.0.iter().all(fits)
    }
}

fn softmax(mut row: ArrayViewMut1<f64>) {
    let top = row.fold(f64::MIN, |top, &margin| top.max(margin));
    row.mapv_inplace(|margin| (margin - top).exp());
    row /= row.sum();
}

fn all_finite(values: &[f64]) -> bool {
    values.iter().all(|value| value.is_finite())
}

impl Kernel {
    fn likeness(self, a: ArrayView1<f64>, b: ArrayView1<f64>) -> f64 {
        match self {
            Self::Linear => a.dot(&b),
            Self::Gaussian { gamma } => {
                (-gamma * a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>()).exp()
            }
            Self::Polynomial { degree, constant } => (a.dot(&b) + constant).powi(degree as i32),
        }
    }
}

impl KernelMachine {
    fn margins(&self, records: &Array2<f64>, scores: &mut Array2<f64>) {
        // Small batches keep the rows-by-support-vectors matrix small.
        const BATCH: usize = 256;
        let batches = records.axis_chunks_iter(ndarray::Axis(0), BATCH);
        for (batch, mut out) in batches.zip(scores.axis_chunks_iter_mut(ndarray::Axis(0), BATCH)) {
            let scaled = Array2::from_shape_fn(batch.dim(), |(row, feature)| {
                let (mean, factor) = self.scaler.shift_and_factor(feature);
                (batch[(row, feature)] - mean) * factor
            });
            let likeness =
                Array2::from_shape_fn((batch.nrows(), self.support.len()).f(), |(row, vector)| {
                    self.kernel
                        .likeness(scaled.row(row), aview1(&self.support[vector]))
                });
            let mut margins = Array2::zeros(out.dim());
            self.equations.margins(&likeness, &mut margins);
            out.assign(&margins);
        }
    }
}

impl Network {
    pub(crate) fn weight_count(layers: &[usize]) -> usize {
        let layer = |pair: &[usize]| pair[0].saturating_add(1).saturating_mul(pair[1]);
        layers.windows(2).map(layer).fold(0, usize::saturating_add)
    }
}

impl Classifier {
    /// Whether it can score rows of this shape without reading out of bounds.
    pub(crate) fn is_consistent(&self, features: usize, classes: usize) -> bool {
        match self {
            Self::LinearSvm(linear) | Self::Logistic(linear) => {
                linear.is_consistent(features, classes)
            }
            Self::KernelSvm(machine) => {
                machine.scaler.has_width(features)
                    && machine
                        .support
                        .iter()
                        .all(|vector| vector.len() == features)
                    && machine
                        .equations
                        .is_consistent(machine.support.len(), classes)
            }
            Self::PairedSvm {
                classes: own,
                machines,
            } => {
                let fits = |machine: &Self| machine.is_consistent(features, 2);
                *own == classes
                    && machines.len() == pairs::pairs(classes).count()
                    && machines.iter().all(fits)
            }
            Self::Tree(tree) => tree.is_consistent(features, classes),
            Self::Network(network) => {
                network.scaler.has_width(features)
                    && matches!(network.layers[..], [first, .., last] if (first, last) == (features, classes))
                    && !network.layers.contains(&0)
                    && network.weights.len() == Network::weight_count(&network.layers)
                    && all_finite(&network.weights)
            }
        }
    }

    fn classes(&self) -> usize {
        match self {
            Self::LinearSvm(linear) | Self::Logistic(linear) => linear.0.len().max(2),
            Self::KernelSvm(machine) => machine.equations.0.len().max(2),
            Self::PairedSvm { classes, .. } => *classes,
            Self::Tree(tree) => tree.nodes[0].weights.len(),
            Self::Network(network) => network.layers[network.layers.len() - 1],
        }
    }
}

/// Gives each row a score for each class. The caller has checked the width.
impl PredictInplace<Array2<f64>, Array2<f64>> for Classifier {
    fn predict_inplace(&self, records: &Array2<f64>, scores: &mut Array2<f64>) {
        match self {
            Self::LinearSvm(linear) => linear.margins(records, scores),
            Self::KernelSvm(machine) => machine.margins(records, scores),
            Self::Logistic(linear) => linear.probabilities(records, scores),
            Self::PairedSvm { machines, .. } => pairs::vote(machines, records, scores),
            Self::Tree(tree) => tree.probabilities(records, scores),
            Self::Network(network) => native::network_probabilities(network, records, scores),
        }
    }

    fn default_target(&self, records: &Array2<f64>) -> Array2<f64> {
        Array2::zeros((records.nrows(), self.classes()).f())
    }
}
