use linfa::DatasetBase;
use linfa::traits::Fit;
use linfa_svm::Svm;
use ndarray::{Array1, Array2, aview1};

use super::{refuse_if, standardise};
use crate::model::classifier::{Classifier, Equation, KernelMachine, Linear};
use crate::model::estimator::{Fitted, Problem, Report};
use crate::model::native::svm_objective;
use crate::model::settings::{SvmSpec, default_reg};
use crate::show::messages::model as say;
use crate::{Kernel, Result};

/// linfa-svm holds a number for every pair of rows, even with a linear kernel: 1.15 GB at this many.
const MAX_ROWS: usize = 12_000;

pub(super) fn fit(spec: &SvmSpec, problem: &Problem) -> Result<Fitted> {
    if problem.rows() > MAX_ROWS {
        return Err(say::kernel_too_large(problem.rows(), MAX_ROWS));
    }
    refuse_if(spec.iterations.is_some(), "iterations")?;
    // It has one weight for each side, and "the rest" would mix several.
    refuse_if(
        problem.is_weighted() && problem.classes() > 2,
        "class_weight / balanced",
    )?;
    let (scaler, rows) = standardise(problem)?;
    let reg = spec.reg.unwrap_or(default_reg(problem.rows()));
    let machines = problem
        .one_against_rest()
        .map(|class| fit_one(spec.kernel, reg, problem, &rows, class));
    let machines = machines.collect::<Result<Vec<_>>>()?;
    // Its exit reason is private, but it prints it.
    let converged = machines
        .iter()
        .all(|machine| machine.to_string().starts_with("Exited"));
    let mut report = Report {
        converged,
        ..Report::default()
    };

    if spec.kernel == Kernel::Linear {
        let (mut equations, mut objective) = (Vec::new(), 0.0);
        for (machine, class) in machines.iter().zip(problem.one_against_rest()) {
            let mut point = aview1(&machine.alpha).dot(&rows).to_vec();
            point.push(-machine.rho);
            objective += svm_objective(problem, &scaler, reg, class, &point);
            equations.push(Equation::from_standardised(&point, &scaler));
        }
        report.objective = Some(objective);
        return Ok(Fitted {
            classifier: Classifier::LinearSvm(Linear(equations)),
            report,
        });
    }
    let supports = |row: &usize| machines.iter().any(|machine| machine.alpha[*row] != 0.0);
    let support: Vec<usize> = (0..problem.rows()).filter(supports).collect();
    let equation = |machine: &Svm<f64, bool>| Equation {
        coefficients: support.iter().map(|&row| machine.alpha[row]).collect(),
        intercept: -machine.rho,
    };
    let machine = KernelMachine {
        kernel: spec.kernel,
        scaler,
        support: support.iter().map(|&row| rows.row(row).to_vec()).collect(),
        equations: Linear(machines.iter().map(equation).collect()),
    };
    Ok(Fitted {
        classifier: Classifier::KernelSvm(machine),
        report,
    })
}

fn fit_one(
    kernel: Kernel,
    reg: f64,
    problem: &Problem,
    rows: &Array2<f64>,
    class: usize,
) -> Result<Svm<f64, bool>> {
    let cost = (reg * problem.rows() as f64).recip();
    let params = Svm::<f64, bool>::params()
        .pos_neg_weights(
            cost * problem.class_weights[class],
            cost * problem.class_weights[0],
        )
        .eps(1e-3)
        .shrinking(false);
    let params = match kernel {
        Kernel::Linear => params.linear_kernel(),
        Kernel::Gaussian { gamma } => params.gaussian_kernel(gamma.recip()),
        Kernel::Polynomial { degree, constant } => {
            params.polynomial_kernel(constant, f64::from(degree))
        }
    };
    let sides: Array1<bool> = problem.labels.iter().map(|&label| label == class).collect();
    params
        .fit(&DatasetBase::new(rows.view(), sides.view()))
        .map_err(|cause| say::linfa_failed(&cause))
}
