use linfa::Dataset;
use linfa::traits::Fit;
use linfa_logistic::{LogisticRegression, MultiLogisticRegression};
use ndarray::arr1;

use super::LogisticSpec;
use super::native::logistic_gradient;
use crate::base::Result;
use crate::model::contract::refuse_if;
use crate::model::messages;
use crate::model::numerics::default_reg;
use crate::model::numerics::linear::{Equation, Linear};
use crate::model::problem::{Fitted, Problem, Report};

const DEFAULT_ITERATIONS: usize = 1_000;
/// linfa stops silently at its cap, so convergence is judged by the slope that is left.
const FLAT_ENOUGH: f64 = 1e-4;

pub(super) fn fit(spec: &LogisticSpec, problem: &Problem) -> Result<Fitted<Linear>> {
    let reg = spec.reg.unwrap_or(default_reg(problem.rows()));
    refuse_if(spec.l1 > 0.0, "l1")?;
    refuse_if(problem.is_weighted(), "class_weight / balanced")?;
    let (scaler, rows) = problem.standardised()?;
    let dataset = Dataset::new(rows, arr1(problem.labels));
    // linfa sums its loss where we take the mean.
    let count = problem.rows() as f64;
    let (alpha, tolerance) = (count * reg, count * 1e-6);
    let iterations = spec.iterations.unwrap_or(DEFAULT_ITERATIONS) as u64;

    let point: Vec<f64> = if spec.per_class(problem.classes())? {
        let params = MultiLogisticRegression::new()
            .alpha(alpha)
            .gradient_tolerance(tolerance);
        let fitted = params
            .max_iterations(iterations)
            .fit(&dataset)
            .map_err(messages::linfa_failed)?;
        let equations = fitted
            .params()
            .columns()
            .into_iter()
            .zip(fitted.intercept());
        equations
            .flat_map(|(weights, &intercept)| weights.into_iter().copied().chain([intercept]))
            .collect()
    } else {
        let params = LogisticRegression::new()
            .alpha(alpha)
            .gradient_tolerance(tolerance);
        let fitted = params
            .max_iterations(iterations)
            .fit(&dataset)
            .map_err(messages::linfa_failed)?;
        // linfa calls the majority class positive.
        let sign = if fitted.labels().pos.class == 1 {
            1.0
        } else {
            -1.0
        };
        fitted
            .params()
            .iter()
            .chain([&fitted.intercept()])
            .map(|weight| sign * weight)
            .collect()
    };
    let (objective, steepest) = logistic_gradient(problem, &scaler, reg, &point);
    let equations = point
        .chunks(problem.features() + 1)
        .map(|weights| Equation::from_standardised(weights, &scaler));
    Ok(Fitted {
        classifier: Linear(equations.collect()),
        report: Report {
            converged: steepest <= FLAT_ENOUGH,
            objective: Some(objective),
            ..Report::default()
        },
    })
}
