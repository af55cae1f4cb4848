//! A linear SVM, solved in the primal: features + 1 weights, from records of rows × features.
//!
//! Newton's method minimises a smoothed hinge loss. The smoothing is then narrowed, until the
//! duality gap shows that the true hinge loss is minimised too.

use super::machine::Machine;
use super::{Kernel, SvmSpec};
use crate::base::Result;
use crate::model::engine::Engine;
use crate::model::messages;
use crate::model::numerics::descent::{Penalty, Run, dot};
use crate::model::numerics::design::Design;
use crate::model::numerics::linear::Linear;
use crate::model::numerics::linear_loss::{LinearLoss, Loss, signed_weights};
use crate::model::numerics::row_space::RowSpace;
use crate::model::numerics::{default_reg, newton};
use crate::model::problem::{Fitted, Problem};
use crate::prep::Scaler;

const DEFAULT_ITERATIONS: usize = 2_000;
/// The duality gap to stop at, relative to the objective.
const TOLERANCE: f64 = 2e-5;
const MAX_SMOOTHING: f64 = 2.0;
const MIN_SMOOTHING: f64 = 1e-8;

pub(super) fn fit(spec: &SvmSpec, problem: &Problem) -> Result<Fitted<Machine>> {
    if spec.kernel != Kernel::Linear {
        return Err(messages::engine_lacks_setting(
            Engine::Native,
            "kernel",
            Engine::Linfa,
        ));
    }
    let scaler = problem.scaler()?;
    let space = RowSpace::new(problem.records, &scaler, true);
    let reg = spec.reg.unwrap_or(default_reg(problem.rows()));
    let penalty = Penalty::elastic_net(reg, 0.0, &[space.features(), 1]);
    let iterations = spec.iterations.unwrap_or(DEFAULT_ITERATIONS);
    let run = if problem.is_regression() {
        super::regression::solve(problem, &space, &penalty, iterations)
    } else {
        let (design, signed) = (
            Design::new(space.records(), space.scaler()),
            signed_weights(problem),
        );
        let rows = LinearLoss::new(&design, &signed);
        let (mut run, _) = solve(&rows, &penalty, iterations, TOLERANCE);
        prefer_zero(&rows, &mut run);
        run
    };
    let linear = Linear::from_standardised(&space.to_features(&run.point), &scaler)
        .restored(problem.target_scale());
    Ok(Fitted {
        classifier: Machine::Linear(linear),
        report: run.report(),
    })
}

/// Returns the run, valued by the true hinge, and the smoothing that it ended with.
fn solve(rows: &LinearLoss, penalty: &Penalty, iterations: usize, tolerance: f64) -> (Run, f64) {
    let from_sample = rows.subsample().and_then(|sample| {
        let (run, smoothing) = solve(&sample, penalty, iterations, (5.0 * tolerance).min(1e-3));
        // Newton's steps crawl if the smoothing is narrower than the sample's error in the margins.
        let weights = &run.point[..rows.width() - 1];
        let error = (dot(weights, weights) * rows.width() as f64 / sample.rows() as f64).sqrt();
        run.converged
            .then(|| (run.point, smoothing.max(error).min(MAX_SMOOTHING)))
    });
    let (start, mut smoothing) = from_sample.unwrap_or((vec![0.0; rows.width()], MAX_SMOOTHING));
    let mut run = Run::starting_at(start);
    loop {
        // A wide smoothing is only a warm start, so it need not be solved closely.
        let inner_tolerance = (0.02 * smoothing * smoothing).clamp(0.1 * tolerance, 1e-2);
        let loss = Loss::Hinge { smoothing };
        let evaluated =
            newton::minimise(rows, loss, penalty, iterations, inner_tolerance, &mut run);
        run.value += evaluated.smoothing_error;
        let allowed = tolerance * run.value;
        let is_tight = inner_tolerance <= 0.1 * tolerance;
        if !run.converged
            || (is_tight && evaluated.duality_gap <= allowed)
            || smoothing <= MIN_SMOOTHING
        {
            return (run, smoothing);
        }
        // The gap falls with the square of the smoothing.
        smoothing *= (0.7 * (allowed / evaluated.duality_gap).sqrt()).clamp(0.2, 0.7);
    }
}

/// With a rare class the optimum is often zero weights, which the smoothed loss only approaches.
fn prefer_zero(rows: &LinearLoss, run: &mut Run) {
    let (second, first) = rows.class_totals();
    let value = 2.0 * second.min(first) / (second + first);
    if value <= run.value {
        run.point = vec![0.0; rows.width() - 1];
        run.point.push(if second > first { 1.0 } else { -1.0 });
        run.value = value;
    }
}

/// The objective at another engine's answer, over standardised features.
pub(super) fn svm_objective(problem: &Problem, scaler: &Scaler, reg: f64, point: &[f64]) -> f64 {
    let design = Design::new(problem.records, scaler);
    let (signed, hinge) = (signed_weights(problem), Loss::Hinge { smoothing: 1.0 });
    let evaluated = LinearLoss::new(&design, &signed).evaluate(hinge, point, None);
    let weights = &point[..problem.features()];
    evaluated.loss + evaluated.smoothing_error + 0.5 * reg * dot(weights, weights)
}
