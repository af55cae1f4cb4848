//! Newton's method for a linear model of two sides, with coordinate descent under an L1 penalty.

use linfa_linalg::cholesky::SolveCInplace;
use ndarray::Array2;

use super::descent::{Penalty, Probe, Run, dot, largest, line_search, moved};
use super::lbfgs;
use super::lbfgs::Stop;
use super::margin_loss::{Loss, Margins, Measured};
use crate::base::interrupt::checkpoint;

/// Past this many features a Hessian costs more than the steps that it saves.
const MOST_FEATURES: usize = 400;

/// Carries `run` on until the next step would gain less than `tolerance`, relative to the
/// objective. Returns the measurements at the point where it stopped.
pub(crate) fn minimise(
    margins: &Margins,
    loss: Loss,
    penalty: &Penalty,
    iterations: usize,
    tolerance: f64,
    run: &mut Run,
) -> Measured {
    if margins.width() > MOST_FEATURES {
        let gradient = |point: &[f64]| {
            let measured = margins.measure(loss, point, None);
            (measured.loss, measured.gradient)
        };
        lbfgs::minimise(
            &gradient,
            penalty,
            Stop {
                iterations,
                gradient: 1e-7,
                gain: 0.1 * tolerance,
            },
            run,
        );
        return margins.measure(loss, &run.point, None);
    }
    let mut counted = margins.nothing_counted();
    let mut objective = |point: &[f64]| {
        let mut measured = margins.measure(loss, point, Some(&mut counted));
        (
            measured.loss + penalty.apply(point, &mut measured.gradient),
            measured,
        )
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
        let first_step = (2.0 * (1.0 + largest(&run.point)) / largest(&direction)).min(1.0);
        let flatness = if penalty.l1 > 0.0 { f64::INFINITY } else { 0.6 };
        let found = line_search(
            Probe {
                step: 0.0,
                value: run.value,
                slope,
            },
            first_step,
            flatness,
            |step| {
                let point = moved(&run.point, &direction, step);
                let (value, measured) = objective(&point);
                run.passes += 1;
                (
                    Probe {
                        step,
                        value,
                        slope: dot(&measured.gradient, &direction) + l1_change,
                    },
                    (point, value, measured),
                )
            },
        );
        let Some((point, value, measured)) = found else {
            // A convex objective that no step lowers is at its minimum, to working precision.
            run.converged = true;
            return here;
        };
        run.step_to(point, value);
        here = measured;
    }
}

fn direction(here: &Measured, point: &[f64], penalty: &Penalty) -> Vec<f64> {
    let width = point.len();
    // A touch of damping solves for features that repeat each other, as one-hot features do.
    let damping = 1e-11
        * (0..width)
            .map(|at| here.hessian[at * width + at])
            .fold(1e-3, f64::max);
    let mut hessian = Array2::from_shape_fn((width, width), |(row, column)| {
        let diagonal = if row == column {
            penalty.l2_at(row) + damping
        } else {
            0.0
        };
        here.hessian[row.max(column) * width + row.min(column)] + diagonal
    });
    if penalty.l1 > 0.0 {
        return coordinate_descent(&hessian, &here.gradient, point, penalty);
    }
    let downhill = Array2::from_shape_fn((width, 1), |(row, _)| -here.gradient[row]);
    hessian
        .solvec_into(downhill.clone())
        .unwrap_or(downhill)
        .into_iter()
        .collect()
}

/// The step that minimises the quadratic model plus the L1 term. It lands exactly on zeros.
fn coordinate_descent(
    hessian: &Array2<f64>,
    gradient: &[f64],
    point: &[f64],
    penalty: &Penalty,
) -> Vec<f64> {
    const MOST_SWEEPS: usize = 2_000;
    let mut target = point.to_vec();
    let mut slopes = ndarray::arr1(gradient);
    let mut gained = 0.0;
    for _ in 0..MOST_SWEEPS {
        checkpoint();
        let mut gain = 0.0;
        for (at, weight) in target.iter_mut().enumerate() {
            let curvature = hessian[(at, at)];
            let (free, reach) = (
                *weight - slopes[at] / curvature,
                penalty.l1_at(at) / curvature,
            );
            let next = free - free.clamp(-reach, reach);
            if next != *weight {
                slopes.scaled_add(next - *weight, &hessian.row(at));
                gain += curvature * (next - *weight).powi(2);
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
