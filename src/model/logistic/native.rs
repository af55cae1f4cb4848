//! Logistic regression with an elastic-net penalty, on records of shape rows × features.
//!
//! Two classes have one equation, which Newton's method fits. More classes have weights of shape
//! classes × (features + 1), which L-BFGS fits.

use super::{DEFAULT_ITERATIONS, LogisticSpec};
use crate::base::Result;
use crate::model::numerics::descent::{Penalty, Run, max_abs};
use crate::model::numerics::design::Design;
use crate::model::numerics::lbfgs::Stop;
use crate::model::numerics::linear::Linear;
use crate::model::numerics::linear_loss::{LinearLoss, Loss, signed_weights};
use crate::model::numerics::network::Examples;
use crate::model::numerics::row_space::RowSpace;
use crate::model::numerics::tiles::Tiles;
use crate::model::numerics::{default_reg, lbfgs, newton};
use crate::model::problem::{Fitted, Problem};
use crate::prep::Scaler;

const TOLERANCE: f64 = 1e-9;

pub(super) fn fit(spec: &LogisticSpec, problem: &Problem) -> Result<Fitted<Linear>> {
    let per_class = spec.per_class(problem.classes())?;
    let scaler = problem.scaler()?;
    let space = RowSpace::new(problem.records, &scaler, spec.l1 == 0.0);
    let reg = spec.reg.unwrap_or(default_reg(problem.rows()));
    let iterations = spec.iterations.unwrap_or(DEFAULT_ITERATIONS);
    let run = if problem.classes() == 2 {
        let mut penalty = Penalty::elastic_net(reg, spec.l1, &[space.features(), 1]);
        // Two opposite equations are one, split in halves: only the L2 term changes.
        if per_class {
            penalty.l2 /= 2.0;
        }
        let design = Design::new(space.records(), space.scaler());
        let signed = signed_weights(problem);
        let rows = LinearLoss::new(&design, &signed);
        binomial(&rows, &penalty, iterations, TOLERANCE)
    } else {
        let layers = [space.features(), problem.classes()];
        let tiles = Tiles::new(space.records(), space.scaler());
        let examples = Examples::<f64>::new(tiles, problem);
        let penalty = Penalty::elastic_net(reg, spec.l1, &layers);
        let mut run = Run::starting_at(vec![0.0; penalty.applies.len()]);
        let stop = Stop {
            iterations,
            gradient: 1e-6,
            gain: 1e-8,
        };
        let loss = |point: &[f64]| examples.loss(&layers, point);
        lbfgs::minimise(&loss, &penalty, stop, &mut run);
        run
    };
    let mut classifier = Linear::from_standardised(&space.to_features(&run.point), &scaler);
    if per_class && let [whole] = &classifier.0[..] {
        classifier = Linear(vec![whole.times(-0.5), whole.times(0.5)]);
    }
    let report = run.report();
    Ok(Fitted { classifier, report })
}

/// It starts from the solution on a subsample, or else from the log-odds of the classes.
fn binomial(rows: &LinearLoss, penalty: &Penalty, iterations: usize, tolerance: f64) -> Run {
    let sampled = (rows.subsample()).map(|sample| binomial(&sample, penalty, iterations, 1e-5));
    let warm_start = sampled.filter(|run| run.converged).map(|run| run.point);
    let mut run = Run::starting_at(warm_start.unwrap_or_else(|| {
        let (second, first) = rows.class_totals();
        let mut point = vec![0.0; rows.width() - 1];
        point.push((second / first).ln());
        point
    }));
    newton::minimise(
        rows,
        Loss::Logistic,
        penalty,
        iterations,
        tolerance,
        &mut run,
    );
    run
}

/// The L2-penalised objective and its largest gradient at another engine's answer: `point` holds
/// one equation, or one for each class, over standardised features.
pub(super) fn logistic_gradient(
    problem: &Problem,
    scaler: &Scaler,
    reg: f64,
    point: &[f64],
) -> (f64, f64) {
    let layers = [problem.features(), point.len() / (problem.features() + 1)];
    let (loss, mut gradient) = if layers[1] == 1 {
        let design = Design::new(problem.records, scaler);
        let signed = signed_weights(problem);
        let evaluated = LinearLoss::new(&design, &signed).evaluate(Loss::Logistic, point, None);
        (evaluated.loss, evaluated.gradient)
    } else {
        Examples::<f64>::new(Tiles::new(problem.records, scaler), problem).loss(&layers, point)
    };
    let value = loss + Penalty::elastic_net(reg, 0.0, &layers).apply(point, &mut gradient);
    (value, max_abs(&gradient))
}
