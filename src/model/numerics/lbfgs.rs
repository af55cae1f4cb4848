//! L-BFGS, which becomes OWL-QN under an L1 penalty.
//!
//! Points and gradients are vectors with a number for each parameter.
//! argmin's version reads the rows twice for each trial step, once for the value and once for the
//! gradient, and treats a line search lost in rounding as an error.

use std::collections::VecDeque;

use super::descent::{Penalty, Run, dot, line_search, max_abs, moved};

const HISTORY: usize = 10;

/// The mean loss at a point and its gradient, without the penalty.
type Loss<'a> = dyn Fn(&[f64]) -> (f64, Vec<f64>) + 'a;

/// When to stop.
#[derive(Clone, Copy)]
pub(crate) struct Stop {
    pub(crate) iterations: usize,
    /// Converged when no entry of the gradient is larger than this.
    pub(crate) gradient: f64,
    /// Converged when `HISTORY` steps together gain less than this.
    pub(crate) gain: f64,
}

/// One past step: `s` is the change in the point, and `y` the change in the gradient.
struct CorrectionPair {
    s: Vec<f64>,
    y: Vec<f64>,
    s_dot_y: f64,
}

/// Continues `run` from its point.
pub(crate) fn minimise(loss: &Loss, penalty: &Penalty, stop: Stop, run: &mut Run) {
    let objective = |point: &[f64]| {
        let (value, mut gradient) = loss(point);
        (value + penalty.apply(point, &mut gradient), gradient)
    };
    let (value, mut gradient) = objective(&run.point);
    run.passes += 1;
    run.resume(value);
    let first = run.curve.len();
    let mut history: VecDeque<CorrectionPair> = VecDeque::new();
    while run.value.is_finite() {
        let pseudo = pseudo_gradient(&run.point, &gradient, penalty);
        let stalled = matches!(run.curve[first..], [.., before, _, _, _, _, _, _, _, _, _, now] if before - now < stop.gain);
        run.converged = stalled || max_abs(&pseudo) <= stop.gradient;
        if run.converged || run.iterations >= stop.iterations {
            return;
        }
        let mut direction = two_loop(&pseudo, &history);
        let sparse = penalty.l1 > 0.0;
        if sparse {
            for (at, towards) in direction.iter_mut().enumerate() {
                if penalty.applies[at] && run.point[at] == 0.0 && *towards * pseudo[at] >= 0.0 {
                    *towards = 0.0;
                }
            }
        }
        let start = (run.value, dot(&pseudo, &direction));
        let first_step = if history.is_empty() {
            dot(&direction, &direction).sqrt().recip().min(1e3)
        } else {
            1.0
        };
        let c2 = if sparse { f64::INFINITY } else { 0.9 };
        let found = line_search(start, first_step, c2, |step| {
            let mut point = moved(&run.point, &direction, step);
            if sparse {
                project_onto_orthant(&mut point, &run.point, penalty);
            }
            let (value, gradient) = objective(&point);
            run.passes += 1;
            let slope = dot(&pseudo_gradient(&point, &gradient, penalty), &direction);
            (value, slope, (point, value, gradient))
        });
        let Some((point, value, next_gradient)) = found else {
            // Not even steepest descent helps: this is a minimum, to working precision.
            run.converged = history.is_empty();
            if run.converged {
                return;
            }
            history.clear();
            continue;
        };
        let s = moved(&point, &run.point, -1.0);
        remember(&mut history, s, moved(&next_gradient, &gradient, -1.0));
        gradient = next_gradient;
        run.step_to(point, value);
    }
}

fn remember(history: &mut VecDeque<CorrectionPair>, s: Vec<f64>, y: Vec<f64>) {
    let s_dot_y = dot(&s, &y);
    if s_dot_y > 1e-10 * dot(&y, &y) {
        if history.len() == HISTORY {
            history.pop_front();
        }
        history.push_back(CorrectionPair { s, y, s_dot_y });
    }
}

/// The gradient, with the L1 term's derivative on whichever side goes down.
fn pseudo_gradient(point: &[f64], gradient: &[f64], penalty: &Penalty) -> Vec<f64> {
    if penalty.l1 == 0.0 {
        return gradient.to_vec();
    }
    let entry = |at: usize| match (point[at], penalty.l1_at(at)) {
        (0.0, l1) => gradient[at] - gradient[at].clamp(-l1, l1),
        (weight, l1) => gradient[at] + l1.copysign(weight),
    };
    (0..point.len()).map(entry).collect()
}

fn project_onto_orthant(point: &mut [f64], before: &[f64], penalty: &Penalty) {
    for (at, weight) in point.iter_mut().enumerate() {
        if penalty.applies[at] && *weight * before[at] < 0.0 {
            *weight = 0.0;
        }
    }
}

/// The direction of descent, by the two-loop recursion.
fn two_loop(gradient: &[f64], history: &VecDeque<CorrectionPair>) -> Vec<f64> {
    let mut direction: Vec<f64> = gradient.iter().map(|value| -value).collect();
    let add = |direction: &mut [f64], factor: f64, other: &[f64]| {
        (direction.iter_mut().zip(other)).for_each(|(sum, value)| *sum += factor * value);
    };
    let mut alphas = Vec::with_capacity(HISTORY);
    for pair in history.iter().rev() {
        let alpha = dot(&pair.s, &direction) / pair.s_dot_y;
        add(&mut direction, -alpha, &pair.y);
        alphas.push(alpha);
    }
    if let Some(last) = history.back() {
        let scale = last.s_dot_y / dot(&last.y, &last.y);
        direction.iter_mut().for_each(|towards| *towards *= scale);
    }
    for (pair, alpha) in history.iter().zip(alphas.into_iter().rev()) {
        let correction = alpha - dot(&pair.y, &direction) / pair.s_dot_y;
        add(&mut direction, correction, &pair.s);
    }
    direction
}
