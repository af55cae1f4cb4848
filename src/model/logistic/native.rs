//! Logistic regression with an elastic-net penalty.

use super::LogisticSpec;
use crate::base::Result;
use crate::model::numerics::descent::{Penalty, Run, largest};
use crate::model::numerics::design::Design;
use crate::model::numerics::lbfgs::Stop;
use crate::model::numerics::linear::{Equation, Linear};
use crate::model::numerics::margin_loss::{Loss, Margins, signed_weights};
use crate::model::numerics::network::Examples;
use crate::model::numerics::span::Span;
use crate::model::numerics::tiles::Tiles;
use crate::model::numerics::{default_reg, lbfgs, newton};
use crate::model::problem::{Fitted, Problem};
use crate::prep::Scaler;

const DEFAULT_ITERATIONS: usize = 1_000;
const TOLERANCE: f64 = 1e-9;

pub(super) fn fit(spec: &LogisticSpec, problem: &Problem) -> Result<Fitted<Linear>> {
    let per_class = spec.per_class(problem.classes())?;
    let scaler = problem.scaler()?;
    let span = Span::new(problem.records, &scaler, spec.l1 == 0.0);
    let reg = spec.reg.unwrap_or(default_reg(problem.rows()));
    let iterations = spec.iterations.unwrap_or(DEFAULT_ITERATIONS);
    let (run, equations) = if problem.classes() == 2 {
        let mut penalty = Penalty::elastic_net(reg, spec.l1, &[span.features(), 1]);
        // Two opposite equations are one, split in halves: only the L2 term changes.
        if per_class {
            penalty.l2 /= 2.0;
        }
        let margins = Margins {
            design: &Design::new(span.records(), span.scaler()),
            signed_weights: &signed_weights(problem),
            stride: 1,
        };
        let run = binomial(&margins, &penalty, iterations, TOLERANCE);
        let whole = Equation::from_standardised(&span.lift(&run.point), &scaler);
        (
            run,
            if per_class {
                vec![whole.times(-0.5), whole.times(0.5)]
            } else {
                vec![whole]
            },
        )
    } else {
        let layers = [span.features(), problem.classes()];
        let tiles = Tiles::new(span.records(), span.scaler());
        let examples = Examples::<f64>::new(&tiles, problem);
        let penalty = Penalty::elastic_net(reg, spec.l1, &layers);
        let mut run = Run::starting_at(vec![0.0; penalty.applies.len()]);
        let stop = Stop {
            iterations,
            gradient: 1e-6,
            gain: 1e-8,
        };
        lbfgs::minimise(
            &|point| examples.loss(&layers, point),
            &penalty,
            stop,
            &mut run,
        );
        let lifted = span.lift(&run.point);
        let rows = lifted.chunks(problem.features() + 1);
        let equations = rows
            .map(|weights| Equation::from_standardised(weights, &scaler))
            .collect();
        (run, equations)
    };
    Ok(Fitted {
        classifier: Linear(equations),
        report: run.report(),
    })
}

fn binomial(margins: &Margins, penalty: &Penalty, iterations: usize, tolerance: f64) -> Run {
    let sampled = margins
        .coarser()
        .map(|sample| binomial(&sample, penalty, iterations, 1e-5));
    let start = sampled.filter(|run| run.converged).map_or_else(
        || {
            let (own, other) = margins.sides();
            let mut point = vec![0.0; margins.width() - 1];
            point.push((own / other).ln());
            point
        },
        |run| run.point,
    );
    let mut run = Run::starting_at(start);
    newton::minimise(
        margins,
        Loss::Logistic,
        penalty,
        iterations,
        tolerance,
        &mut run,
    );
    run
}

/// The L2-penalised objective and its steepest slope at another engine's answer: `point` holds
/// one equation, or one for each class, over standardised features.
pub(super) fn logistic_gradient(
    problem: &Problem,
    scaler: &Scaler,
    reg: f64,
    point: &[f64],
) -> (f64, f64) {
    let tiles = Tiles::new(problem.records, scaler);
    let layers = [problem.features(), point.len() / (problem.features() + 1)];
    let (loss, mut gradient) = if layers[1] == 1 {
        let margins = Margins {
            design: &Design::new(problem.records, scaler),
            signed_weights: &signed_weights(problem),
            stride: 1,
        };
        let measured = margins.measure(Loss::Logistic, point, None);
        (measured.loss, measured.gradient)
    } else {
        Examples::<f64>::new(&tiles, problem).loss(&layers, point)
    };
    let value = loss + Penalty::elastic_net(reg, 0.0, &layers).apply(point, &mut gradient);
    (value, largest(&gradient))
}
