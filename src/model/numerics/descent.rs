//! What Newton's method and L-BFGS share: the penalty, the line search and the record of a run.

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
        point
            .iter()
            .enumerate()
            .map(|(at, weight)| self.l1_at(at) * weight.abs())
            .sum()
    }

    /// Returns the whole penalty, and adds the gradient of its smooth part.
    pub(crate) fn apply(&self, point: &[f64], gradient: &mut [f64]) -> f64 {
        let mut value = self.l1_value(point);
        for (at, (weight, slope)) in point.iter().zip(gradient).enumerate() {
            value += 0.5 * self.l2_at(at) * weight * weight;
            *slope += self.l2_at(at) * weight;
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

pub(crate) fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |top, value| value.abs().max(top))
}

pub(crate) fn moved(point: &[f64], direction: &[f64], step: f64) -> Vec<f64> {
    point
        .iter()
        .zip(direction)
        .map(|(from, towards)| from + step * towards)
        .collect()
}

/// The objective at one step along a line.
#[derive(Clone, Copy)]
pub(crate) struct Probe {
    pub(crate) step: f64,
    pub(crate) value: f64,
    pub(crate) slope: f64,
}

/// Finds a step that lowers the value and leaves at most `flatness` of the starting slope (the
/// strong Wolfe conditions). Returns what `probe` made there, or nothing if no step helps.
pub(crate) fn line_search<T>(
    start: Probe,
    first_step: f64,
    flatness: f64,
    mut probe: impl FnMut(f64) -> (Probe, T),
) -> Option<T> {
    const MOST_PROBES: usize = 30;
    let (mut low, mut high, mut best) = (start, None::<Probe>, None);
    let mut step = first_step;
    for _ in 0..MOST_PROBES {
        let (here, made) = probe(step);
        if here.value <= start.value + 1e-4 * step * start.slope && here.value < low.value {
            best = Some(made);
            if here.slope.abs() <= -flatness * start.slope {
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

/// The least point of the cubic through two probes, kept away from both.
fn interpolate(low: Probe, high: Probe) -> f64 {
    let width = high.step - low.step;
    let bend = low.slope + high.slope - 3.0 * (high.value - low.value) / width;
    let root = (bend * bend - low.slope * high.slope)
        .sqrt()
        .copysign(width);
    let share = 1.0 - (high.slope + root - bend) / (high.slope - low.slope + 2.0 * root);
    low.step
        + width
            * if share.is_finite() {
                share.clamp(0.02, 0.9)
            } else {
                0.3
            }
}
