//! L-BFGS, which becomes OWL-QN under an L1 penalty.
//!
//! argmin's version reads the rows twice for each probe, once for the value and once for the
//! gradient, and treats a line search lost in rounding as an error.

use std::collections::VecDeque;

use super::descent::{Penalty, Probe, Run, dot, largest, line_search, moved};

const HISTORY: usize = 10;

/// The mean loss at a point and its gradient, without the penalty.
type Loss<'a> = dyn Fn(&[f64]) -> (f64, Vec<f64>) + 'a;

/// When to stop.
#[derive(Clone, Copy)]
pub(crate) struct Stop {
    pub(crate) iterations: usize,
    /// Converged when no slope is steeper than this.
    pub(crate) gradient: f64,
    /// Converged when `HISTORY` steps together gain less than this.
    pub(crate) gain: f64,
}

/// One past step: how far the point moved, and how much the gradient changed.
struct Change {
    point: Vec<f64>,
    gradient: Vec<f64>,
    curvature: f64,
}

/// Carries `run` on.
pub(crate) fn minimise(loss: &Loss, penalty: &Penalty, stop: Stop, run: &mut Run) {
    let objective = |point: &[f64]| {
        let (value, mut gradient) = loss(point);
        (value + penalty.apply(point, &mut gradient), gradient)
    };
    let (value, mut gradient) = objective(&run.point);
    run.passes += 1;
    run.resume(value);
    let first = run.curve.len();
    let mut history: VecDeque<Change> = VecDeque::new();
    while run.value.is_finite() {
        let steepest = steepest_slopes(&run.point, &gradient, penalty);
        let stalled = matches!(run.curve[first..], [.., before, _, _, _, _, _, _, _, _, _, now] if before - now < stop.gain);
        run.converged = stalled || largest(&steepest) <= stop.gradient;
        if run.converged || run.iterations >= stop.iterations {
            return;
        }
        let mut direction = two_loop(&steepest, &history);
        let sparse = penalty.l1 > 0.0;
        if sparse {
            for (at, towards) in direction.iter_mut().enumerate() {
                if penalty.applies[at] && run.point[at] == 0.0 && *towards * steepest[at] >= 0.0 {
                    *towards = 0.0;
                }
            }
        }
        let start = Probe {
            step: 0.0,
            value: run.value,
            slope: dot(&steepest, &direction),
        };
        let first_step = if history.is_empty() {
            dot(&direction, &direction).sqrt().recip().min(1e3)
        } else {
            1.0
        };
        let flatness = if sparse { f64::INFINITY } else { 0.9 };
        let found = line_search(start, first_step, flatness, |step| {
            let mut point = moved(&run.point, &direction, step);
            if sparse {
                stop_at_zero(&mut point, &run.point, penalty);
            }
            let (value, gradient) = objective(&point);
            run.passes += 1;
            let slope = dot(&steepest_slopes(&point, &gradient, penalty), &direction);
            (Probe { step, value, slope }, (point, value, gradient))
        });
        let Some((point, value, next_gradient)) = found else {
            // Not even straight downhill helps: this is a minimum, to working precision.
            run.converged = history.is_empty();
            if run.converged {
                return;
            }
            history.clear();
            continue;
        };
        remember(
            &mut history,
            moved(&point, &run.point, -1.0),
            moved(&next_gradient, &gradient, -1.0),
        );
        gradient = next_gradient;
        run.step_to(point, value);
    }
}

fn remember(history: &mut VecDeque<Change>, point: Vec<f64>, gradient: Vec<f64>) {
    let curvature = dot(&point, &gradient);
    if curvature > 1e-10 * dot(&gradient, &gradient) {
        if history.len() == HISTORY {
            history.pop_front();
        }
        history.push_back(Change {
            point,
            gradient,
            curvature,
        });
    }
}

/// The gradient, with the L1 term's slope on whichever side goes down.
fn steepest_slopes(point: &[f64], gradient: &[f64], penalty: &Penalty) -> Vec<f64> {
    if penalty.l1 == 0.0 {
        return gradient.to_vec();
    }
    let slope = |at: usize| match (point[at], penalty.l1_at(at)) {
        (0.0, l1) => gradient[at] - gradient[at].clamp(-l1, l1),
        (weight, l1) => gradient[at] + l1.copysign(weight),
    };
    (0..point.len()).map(slope).collect()
}

fn stop_at_zero(point: &mut [f64], before: &[f64], penalty: &Penalty) {
    for (at, weight) in point.iter_mut().enumerate() {
        if penalty.applies[at] && *weight * before[at] < 0.0 {
            *weight = 0.0;
        }
    }
}

/// The direction of descent, by the two-loop recursion.
fn two_loop(gradient: &[f64], history: &VecDeque<Change>) -> Vec<f64> {
    let mut direction: Vec<f64> = gradient.iter().map(|slope| -slope).collect();
    let add = |direction: &mut [f64], factor: f64, other: &[f64]| {
        direction
            .iter_mut()
            .zip(other)
            .for_each(|(sum, value)| *sum += factor * value);
    };
    let mut shares = Vec::with_capacity(HISTORY);
    for change in history.iter().rev() {
        let share = dot(&change.point, &direction) / change.curvature;
        add(&mut direction, -share, &change.gradient);
        shares.push(share);
    }
    if let Some(last) = history.back() {
        let scale = last.curvature / dot(&last.gradient, &last.gradient);
        direction.iter_mut().for_each(|towards| *towards *= scale);
    }
    for (change, share) in history.iter().zip(shares.into_iter().rev()) {
        let correction = share - dot(&change.gradient, &direction) / change.curvature;
        add(&mut direction, correction, &change.point);
    }
    direction
}
