//! Logistic regression by linfa-logistic, which runs L-BFGS on standardised rows × features.

use linfa::Dataset;
use linfa::traits::Fit;
use linfa_logistic::{LogisticRegression, MultiLogisticRegression};
use ndarray::arr1;

use super::native::logistic_gradient;
use super::{DEFAULT_ITERATIONS, LogisticSpec};
use crate::base::Result;
use crate::model::contract::refuse_if;
use crate::model::messages;
use crate::model::numerics::default_reg;
use crate::model::numerics::linear::Linear;
use crate::model::problem::{Fitted, Problem, Report};

/// linfa stops silently at its cap, so convergence is judged by the gradient that is left.
const GRADIENT_TOLERANCE: f64 = 1e-4;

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
        let fitted = params.max_iterations(iterations).fit(&dataset);
        let fitted = fitted.map_err(messages::linfa_failed)?;
        let columns = fitted.params().columns().into_iter();
        (columns.zip(fitted.intercept()))
            .flat_map(|(weights, &intercept)| weights.into_iter().copied().chain([intercept]))
            .collect()
    } else {
        let params = LogisticRegression::new()
            .alpha(alpha)
            .gradient_tolerance(tolerance);
        let fitted = params.max_iterations(iterations).fit(&dataset);
        let fitted = fitted.map_err(messages::linfa_failed)?;
        // linfa calls the majority class positive.
        let sign = [-1.0, 1.0][usize::from(fitted.labels().pos.class == 1)];
        let weights = fitted.params().iter().copied().chain([fitted.intercept()]);
        weights.map(|weight| sign * weight).collect()
    };
    let (objective, gradient) = logistic_gradient(problem, &scaler, reg, &point);
    Ok(Fitted {
        classifier: Linear::from_standardised(&point, &scaler),
        report: Report {
            converged: gradient <= GRADIENT_TOLERANCE,
            objective: Some(objective),
            ..Report::default()
        },
    })
}
