//! Contributions to scores, and how they pass through the steps that turn scores into probabilities.
//!
//! A step's change is shared among the columns in proportion to what each added to its input, as
//! DeepSHAP's rescale rule does. So they still add up to the score.

use ndarray::{Array3, Axis};

use crate::model::numerics::linear::softmax;
use crate::model::stacker::{Stacker, logit};
use crate::model::target_scale::{Limits, TargetScale};

/// A row's score for a class is its `base` plus the `values` of all the columns.
pub(crate) struct Contributions {
    /// Shape `(classes,)`.
    pub(crate) base: Vec<f64>,
    /// Shape `(rows, classes, columns)`.
    pub(crate) values: Array3<f64>,
}

impl Contributions {
    /// From logits to probabilities; a number stays as it is. With L the logarithmic mean of a class's two probabilities,
    /// Δp = L·(Δlogit − Σ L·Δlogit / Σ L) holds exactly.
    pub(super) fn softmax(mut self) -> Self {
        if self.base.len() == 1 {
            return self;
        }
        let mut base = self.base.clone();
        softmax(&mut base[..]);
        for mut row in self.values.outer_iter_mut() {
            let logits = row.outer_iter().zip(&self.base);
            let mut weights = Vec::from_iter(logits.map(|(own, base)| base + own.sum()));
            softmax(&mut weights[..]);
            for (weight, &base) in weights.iter_mut().zip(&base) {
                *weight = logarithmic_mean(*weight, base);
            }
            let total: f64 = weights.iter().sum();
            for mut column in row.axis_iter_mut(Axis(1)) {
                let mean: f64 = column
                    .iter()
                    .zip(&weights)
                    .map(|(a, b)| a * b / total)
                    .sum();
                for (value, weight) in column.iter_mut().zip(&weights) {
                    *value = weight * (*value - mean);
                }
            }
        }
        Self { base, ..self }
    }

    /// From the standardised target to its own units.
    pub(super) fn restored(mut self, scale: TargetScale) -> Self {
        self.base[0] = scale.restore(self.base[0]);
        self.values *= scale.deviation;
        self
    }

    /// A prediction that the limits cut short has all its contributions shrunk alike.
    pub(super) fn limited(mut self, limits: Limits) -> Self {
        for mut row in self.values.outer_iter_mut() {
            let (sum, base) = (row.sum(), self.base[0]);
            if limits.clamp(base + sum) != base + sum && sum != 0.0 {
                row *= (limits.clamp(base + sum) - base) / sum;
            }
        }
        self
    }

    /// There is at least one member.
    pub(super) fn stacked(members: &[Self], stacker: &Stacker) -> Self {
        let mut all = Self {
            base: stacker.intercepts.clone(),
            values: Array3::zeros(members[0].values.dim()),
        };
        for (member, own) in members.iter().zip(&stacker.members) {
            for (sum, &base) in all.base.iter_mut().zip(&member.base) {
                *sum += own.weight * logit(base, own.floor);
            }
            let rows = all.values.rows_mut().into_iter().zip(member.values.rows());
            for ((mut sums, values), base) in rows.zip(member.base.iter().cycle()) {
                let score = (base + values.sum()).max(0.0);
                let mean = |floor: f64| logarithmic_mean(score + floor, base + floor);
                sums.scaled_add(own.weight / own.floor.map_or(1.0, mean), &values);
            }
        }
        all.softmax()
    }
}

/// (a − b) / (ln a − ln b).
fn logarithmic_mean(a: f64, b: f64) -> f64 {
    let (a, b) = (a.max(f64::MIN_POSITIVE), b.max(f64::MIN_POSITIVE));
    match (a - b).abs() < 1e-6 * a {
        true => a.midpoint(b),
        false => (a - b) / (a.ln() - b.ln()),
    }
}
