//! Linear equations over the features. These fields are part of the file format.

use ndarray::{Array2, ArrayViewMut1, aview1};
use serde::{Deserialize, Serialize};

use crate::model::target_scale::TargetScale;
use crate::prep::Records;
use crate::prep::Scaler;
use crate::prep::Stored;

/// One equation for each class; or, for two classes, one equation for the second. A numeric target
/// has one.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Linear(pub(crate) Vec<Equation>);

/// In the features' own units.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Equation {
    pub(crate) coefficients: Vec<f64>,
    pub(crate) intercept: f64,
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

    /// From the standardised target to its own units.
    pub(crate) fn restored(&self, scale: TargetScale) -> Self {
        let intercept = scale.restore(self.intercept);
        Self {
            intercept,
            ..self.times(scale.deviation)
        }
    }

    pub(crate) fn evaluate(&self, records: &Records, mut values: ArrayViewMut1<f64>) {
        values.fill(self.intercept);
        for (first, stored) in records.stored(0..self.coefficients.len()) {
            let own = &self.coefficients[first..];
            match stored {
                Stored::Numbers(all) => values.scaled_add(own[0], &aview1(all)),
                Stored::Codes(all) => values.zip_mut_with(&aview1(all), |value, &code| {
                    *value += code.checked_sub(1).map_or(0.0, |at| own[usize::from(at)]);
                }),
            }
        }
    }

    pub(crate) fn has_width(&self, features: usize) -> bool {
        self.coefficients.len() == features
            && all_finite(&self.coefficients)
            && self.intercept.is_finite()
    }

    pub(crate) fn times(&self, factor: f64) -> Self {
        // Adding zero turns -0 into 0.
        let times = |value: &f64| value * factor + 0.0;
        Self {
            coefficients: self.coefficients.iter().map(times).collect(),
            intercept: times(&self.intercept),
        }
    }
}

impl Linear {
    /// From one equation after another, each as [`Equation::from_standardised`] takes it.
    pub(crate) fn from_standardised(point: &[f64], scaler: &Scaler) -> Self {
        let equation = |weights| Equation::from_standardised(weights, scaler);
        let width = scaler.means().len() + 1;
        Self(point.chunks(width).map(equation).collect())
    }

    pub(crate) fn restored(self, scale: Option<TargetScale>) -> Self {
        match scale {
            Some(scale) => Self(self.0.iter().map(|one| one.restored(scale)).collect()),
            None => self,
        }
    }

    /// A single equation scores the second class, and its negative the first.
    pub(crate) fn margins(&self, records: &Records, scores: &mut Array2<f64>) {
        let single = self.0.len() < scores.ncols();
        for (equation, class) in self.0.iter().zip(usize::from(single)..) {
            equation.evaluate(records, scores.column_mut(class));
        }
        if single {
            let opposite = -&scores.column(1);
            scores.column_mut(0).assign(&opposite);
        }
    }

    pub(crate) fn has_shape(&self, features: usize, classes: usize) -> bool {
        let fits = |equation: &Equation| equation.has_width(features);
        (self.0.len() == classes || (self.0.len() == 1 && classes == 2)) && self.0.iter().all(fits)
    }
}

/// Turns logits into probabilities, in a slice or in a row of a matrix.
pub(crate) fn softmax<R: ?Sized>(logits: &mut R)
where
    for<'a> &'a mut R: IntoIterator<Item = &'a mut f64>,
{
    let max = (logits.into_iter()).fold(f64::MIN, |max, logit| max.max(*logit));
    let mut total = 0.0;
    logits.into_iter().for_each(|value| {
        *value = (*value - max).exp();
        total += *value;
    });
    logits.into_iter().for_each(|value| *value /= total);
}

pub(crate) fn all_finite(values: &[f64]) -> bool {
    values.iter().all(|value| value.is_finite())
}
