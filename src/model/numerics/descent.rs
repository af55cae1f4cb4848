//! What Newton's method and L-BFGS share: the penalty, the line search and the record of a run.

use crate::base::interrupt::checkpoint;
use crate::model::problem::Report;

/// l1 · |w|₁ + l2/2 · |w|², on every parameter but the intercepts.
pub(crate) struct Penalty {
    pub(crate) l1: f64,
    pub(crate) l2: f64,
    pub(crate) applies: Vec<bool>,
}

impl Penalty {
    /// For a stack of layers in which each neuron's weights end with its bias.
    pub(crate) fn elastic_net(reg: f64, l1_share: f64, layers: &[usize]) -> Self {
        let neuron = |inputs: usize| (0..=inputs).map(move |at| at < inputs);
        let layer = |pair: &[usize]| std::iter::repeat_n(pair[0], pair[1]).flat_map(neuron);
        Self {
            l1: reg * l1_share,
            l2: reg * (1.0 - l1_share),
            applies: layers.windows(2).flat_map(layer).collect(),
        }
    }

    pub(crate) fn l1_at(&self, index: usize) -> f64 {
        if self.applies[index] { self.l1 } else { 0.0 }
    }

    pub(crate) fn l2_at(&self, index: usize) -> f64 {
        if self.applies[index] { self.l2 } else { 0.0 }
    }

    pub(crate) fn l1_value(&self, point: &[f64]) -> f64 {
        let term = |(at, weight): (usize, &f64)| self.l1_at(at) * weight.abs();
        point.iter().enumerate().map(term).sum()
    }

    /// Returns the whole penalty, and adds the gradient of its smooth part.
    pub(crate) fn apply(&self, point: &[f64], gradient: &mut [f64]) -> f64 {
        let mut value = self.l1_value(point);
        for (at, (weight, gradient)) in point.iter().zip(gradient).enumerate() {
            value += 0.5 * self.l2_at(at) * weight * weight;
            *gradient += self.l2_at(at) * weight;
        }
        value
    }
}

/// A solver's path so far.
#[derive(Clone, Default)]
pub(crate) struct Run {
    pub(crate) point: Vec<f64>,
    pub(crate) value: f64,
    pub(crate) curve: Vec<f64>,
    pub(crate) iterations: usize,
    pub(crate) passes: usize,
    pub(crate) converged: bool,
}

impl Run {
    pub(crate) fn starting_at(point: Vec<f64>) -> Self {
        Self {
            point,
            ..Self::default()
        }
    }

    /// Begins a descent from the current point, where the objective is `value`.
    pub(crate) fn resume(&mut self, value: f64) {
        self.value = value;
        self.converged = false;
        if self.curve.is_empty() {
            self.curve.push(value);
        }
    }

    pub(crate) fn step_to(&mut self, point: Vec<f64>, value: f64) {
        self.point = point;
        self.value = value;
        self.curve.push(value);
        self.iterations += 1;
    }

    pub(crate) fn report(self) -> Report {
        Report {
            converged: self.converged,
            iterations: Some(self.iterations),
            passes: Some(self.passes),
            objective: Some(self.value),
            loss_curve: self.curve,
            ..Report::default()
        }
    }
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    ndarray::aview1(a).dot(&ndarray::aview1(b))
}

pub(crate) fn max_abs(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |max, value| value.abs().max(max))
}

pub(crate) fn moved(point: &[f64], direction: &[f64], step: f64) -> Vec<f64> {
    let pairs = point.iter().zip(direction);
    pairs.map(|(from, towards)| from + step * towards).collect()
}

/// The objective at one step along a line, and its directional derivative.
#[derive(Clone, Copy)]
struct TrialStep {
    step: f64,
    value: f64,
    slope: f64,
}

/// Finds a step that meets the strong Wolfe conditions, with the curvature constant `c2`.
///
/// `value` and `slope` are those at step 0. `evaluate` gives them at another step, with a result
/// of its own. Returns that result for the chosen step, or nothing if no step lowers the value.
pub(crate) fn line_search<T>(
    (value, slope): (f64, f64),
    first_step: f64,
    c2: f64,
    mut evaluate: impl FnMut(f64) -> (f64, f64, T),
) -> Option<T> {
    const MAX_TRIALS: usize = 30;
    let trial = |step, value, slope| TrialStep { step, value, slope };
    let start = trial(0.0, value, slope);
    let (mut low, mut high, mut best) = (start, None::<TrialStep>, None);
    let mut step = first_step;
    for _ in 0..MAX_TRIALS {
        checkpoint();
        let (value, slope, result) = evaluate(step);
        let here = trial(step, value, slope);
        if here.value <= start.value + 1e-4 * step * start.slope && here.value < low.value {
            best = Some(result);
            if here.slope.abs() <= -c2 * start.slope {
                break;
            }
            if here.slope * (here.step - low.step) > 0.0 {
                high = Some(low);
            }
            low = here;
        } else {
            high = Some(here);
        }
        step = high.map_or(4.0 * step, |high| interpolate(low, high));
        // Any gain this small is lost in rounding.
        if ((step - low.step) * start.slope).abs() <= 1e-14 * start.value.abs() {
            break;
        }
    }
    best
}

/// The minimum of the cubic through two trial steps, kept away from both.
fn interpolate(low: TrialStep, high: TrialStep) -> f64 {
    let width = high.step - low.step;
    let d1 = low.slope + high.slope - 3.0 * (high.value - low.value) / width;
    let d2 = (d1 * d1 - low.slope * high.slope).sqrt().copysign(width);
    let share = 1.0 - (high.slope + d2 - d1) / (high.slope - low.slope + 2.0 * d2);
    match share.is_finite() {
        true => low.step + width * share.clamp(0.02, 0.9),
        false => low.step + width * 0.3,
    }
}
