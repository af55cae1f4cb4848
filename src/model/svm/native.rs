//! A linear SVM in linear memory: Newton's method on a rounded hinge, with the rounding narrowed
//! until the duality gap shows that the true hinge is minimised too.

use super::machine::Machine;
use super::{Kernel, SvmSpec};
use crate::base::Result;
use crate::model::engine::Engine;
use crate::model::messages;
use crate::model::numerics::descent::{Penalty, Run, dot};
use crate::model::numerics::design::Design;
use crate::model::numerics::linear::{Equation, Linear};
use crate::model::numerics::margin_loss::{Loss, Margins, signed_weights};
use crate::model::numerics::span::Span;
use crate::model::numerics::{default_reg, newton};
use crate::model::problem::{Fitted, Problem};
use crate::prep::Scaler;

const DEFAULT_ITERATIONS: usize = 2_000;
/// The duality gap to stop at, relative to the objective.
const TOLERANCE: f64 = 2e-5;
const WIDEST_BAND: f64 = 2.0;
const NARROWEST_BAND: f64 = 1e-8;

pub(super) fn fit(spec: &SvmSpec, problem: &Problem) -> Result<Fitted<Machine>> {
    if spec.kernel != Kernel::Linear {
        return Err(messages::engine_lacks_setting(
            Engine::Native,
            "kernel",
            Engine::Linfa,
        ));
    }
    let scaler = problem.scaler()?;
    let span = Span::new(problem.records, &scaler, true);
    let design = Design::new(span.records(), span.scaler());
    let reg = spec.reg.unwrap_or(default_reg(problem.rows()));
    let penalty = Penalty::elastic_net(reg, 0.0, &[span.features(), 1]);
    let iterations = spec.iterations.unwrap_or(DEFAULT_ITERATIONS);
    let margins = Margins {
        design: &design,
        signed_weights: &signed_weights(problem),
        stride: 1,
    };
    let (mut run, _) = solve(&margins, &penalty, iterations, TOLERANCE);
    prefer_zero(&margins, &mut run);
    let equation = Equation::from_standardised(&span.lift(&run.point), &scaler);
    Ok(Fitted {
        classifier: Machine::Linear(Linear(vec![equation])),
        report: run.report(),
    })
}

/// Returns the run, valued by the true hinge, and the band that it ended with.
fn solve(margins: &Margins, penalty: &Penalty, iterations: usize, tolerance: f64) -> (Run, f64) {
    let from_sample = margins.coarser().and_then(|sample| {
        let (run, band) = solve(&sample, penalty, iterations, (5.0 * tolerance).min(1e-3));
        // Newton's steps crawl if the band is narrower than the sample's error in the margins.
        let weights = &run.point[..margins.width() - 1];
        let error = (dot(weights, weights) * margins.width() as f64 / sample.rows() as f64).sqrt();
        run.converged
            .then(|| (run.point, band.max(error).min(WIDEST_BAND)))
    });
    let (start, mut band) = from_sample.unwrap_or((vec![0.0; margins.width()], WIDEST_BAND));
    let mut run = Run::starting_at(start);
    loop {
        // A wide band only leads the way, so it need not be solved closely.
        let closeness = (0.02 * band * band).clamp(0.1 * tolerance, 1e-2);
        let measured = newton::minimise(
            margins,
            Loss::Hinge { band },
            penalty,
            iterations,
            closeness,
            &mut run,
        );
        run.value += measured.rounding;
        let allowed = tolerance * run.value;
        let close = closeness <= 0.1 * tolerance;
        if !run.converged || (close && measured.gap <= allowed) || band <= NARROWEST_BAND {
            return (run, band);
        }
        // The gap falls with the square of the band.
        band *= (0.7 * (allowed / measured.gap).sqrt()).clamp(0.2, 0.7);
    }
}

/// With a rare class the optimum is often no line at all, which rounding only comes near.
fn prefer_zero(margins: &Margins, run: &mut Run) {
    let (own, other) = margins.sides();
    let value = 2.0 * own.min(other) / (own + other);
    if value <= run.value {
        run.point = vec![0.0; margins.width() - 1];
        run.point.push(if own > other { 1.0 } else { -1.0 });
        run.value = value;
    }
}

/// The objective at another engine's answer, over standardised features.
pub(super) fn svm_objective(problem: &Problem, scaler: &Scaler, reg: f64, point: &[f64]) -> f64 {
    let design = Design::new(problem.records, scaler);
    let margins = Margins {
        design: &design,
        signed_weights: &signed_weights(problem),
        stride: 1,
    };
    let measured = margins.measure(Loss::Hinge { band: 1.0 }, point, None);
    let weights = &point[..problem.features()];
    measured.loss + measured.rounding + 0.5 * reg * dot(weights, weights)
}
