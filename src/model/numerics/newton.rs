//! Newton's method for a binary linear model, with a line search.
//!
//! Each step solves a system of width × width, where width = features + 1, by Cholesky's method.
//! Under an L1 penalty, coordinate descent finds the step instead (proximal Newton).

use linfa_linalg::cholesky::SolveCInplace;
use ndarray::Array2;

use super::descent::{Penalty, Run, dot, line_search, max_abs, moved};
use super::lbfgs;
use super::lbfgs::Stop;
use super::linear_loss::{Evaluated, LinearLoss, Loss};
use crate::base::interrupt::checkpoint;

/// Past this many features a Hessian costs more than the steps that it saves.
const MAX_FEATURES: usize = 400;

/// Continues `run` until the next step would gain less than `tolerance`, relative to the
/// objective. Returns the loss at the point where it stopped.
pub(crate) fn minimise(
    rows: &LinearLoss,
    loss: Loss,
    penalty: &Penalty,
    iterations: usize,
    tolerance: f64,
    run: &mut Run,
) -> Evaluated {
    if rows.width() > MAX_FEATURES {
        let gradient = |point: &[f64]| {
            let evaluated = rows.evaluate(loss, point, None);
            (evaluated.loss, evaluated.gradient)
        };
        let stop = Stop {
            iterations,
            gradient: 1e-7,
            gain: 0.1 * tolerance,
        };
        lbfgs::minimise(&gradient, penalty, stop, run);
        return rows.evaluate(loss, &run.point, None);
    }
    let mut cache = rows.empty_cache();
    let mut objective = |point: &[f64]| {
        let mut evaluated = rows.evaluate(loss, point, Some(&mut cache));
        let value = evaluated.loss + penalty.apply(point, &mut evaluated.gradient);
        (value, evaluated)
    };
    let (value, mut here) = objective(&run.point);
    run.passes += 1;
    run.resume(value);
    loop {
        let direction = direction(&here, &run.point, penalty);
        let l1_change =
            penalty.l1_value(&moved(&run.point, &direction, 1.0)) - penalty.l1_value(&run.point);
        let slope = dot(&here.gradient, &direction) + l1_change;
        run.converged = -0.5 * slope <= tolerance * run.value.max(1e-3);
        if run.converged || run.iterations >= iterations || !slope.is_finite() {
            return here;
        }
        // Where the loss is flat the step is absurdly long.
        let first_step = (2.0 * (1.0 + max_abs(&run.point)) / max_abs(&direction)).min(1.0);
        let c2 = if penalty.l1 > 0.0 { f64::INFINITY } else { 0.6 };
        let found = line_search((run.value, slope), first_step, c2, |step| {
            let point = moved(&run.point, &direction, step);
            let (value, evaluated) = objective(&point);
            run.passes += 1;
            let slope = dot(&evaluated.gradient, &direction) + l1_change;
            (value, slope, (point, value, evaluated))
        });
        let Some((point, value, evaluated)) = found else {
            // A convex objective that no step lowers is at its minimum, to working precision.
            run.converged = true;
            return here;
        };
        run.step_to(point, value);
        here = evaluated;
    }
}

fn direction(here: &Evaluated, point: &[f64], penalty: &Penalty) -> Vec<f64> {
    let width = point.len();
    // A touch of damping solves for features that repeat each other, as one-hot features do.
    let diagonal = (0..width).map(|at| here.hessian[at * width + at]);
    let damping = 1e-11 * diagonal.fold(1e-3, f64::max);
    let mut hessian = Array2::from_shape_fn((width, width), |(row, column)| {
        here.hessian[row.max(column) * width + row.min(column)]
    });
    (0..width).for_each(|at| hessian[(at, at)] += penalty.l2_at(at) + damping);
    if penalty.l1 > 0.0 {
        return coordinate_descent(&hessian, &here.gradient, point, penalty);
    }
    let steepest_descent = Array2::from_shape_fn((width, 1), |(row, _)| -here.gradient[row]);
    let solved = hessian.solvec_into(steepest_descent.clone());
    solved.unwrap_or(steepest_descent).into_iter().collect()
}

/// Minimises the quadratic model plus the L1 term. Soft thresholding gives exact zeros.
fn coordinate_descent(
    hessian: &Array2<f64>,
    gradient: &[f64],
    point: &[f64],
    penalty: &Penalty,
) -> Vec<f64> {
    const MAX_SWEEPS: usize = 2_000;
    let mut target = point.to_vec();
    let mut gradients = ndarray::arr1(gradient);
    let mut gained = 0.0;
    for _ in 0..MAX_SWEEPS {
        checkpoint();
        let mut gain = 0.0;
        for (at, weight) in target.iter_mut().enumerate() {
            let diagonal = hessian[(at, at)];
            let free = *weight - gradients[at] / diagonal;
            let threshold = penalty.l1_at(at) / diagonal;
            let next = free - free.clamp(-threshold, threshold);
            if next != *weight {
                gradients.scaled_add(next - *weight, &hessian.row(at));
                gain += diagonal * (next - *weight).powi(2);
                *weight = next;
            }
        }
        gained += gain;
        if gain <= 1e-9 * gained {
            break;
        }
    }
    moved(&target, point, -1.0)
}
