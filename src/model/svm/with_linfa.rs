//! An SVM by linfa-svm, which solves the dual by SMO. Its kernel matrix is rows × rows.

use linfa::DatasetBase;
use linfa::traits::Fit;
use linfa_svm::{Svm, SvmParams};
use ndarray::{Array1, Array2, aview1};

use super::kernel::KernelMachine;
use super::machine::Machine;
use super::native::svm_objective;
use super::regression::EPSILON;
use super::{Kernel, SvmSpec};
use crate::base::Result;
use crate::base::interrupt::abandonable;
use crate::model::contract::refuse_if;
use crate::model::messages;
use crate::model::numerics::default_reg;
use crate::model::numerics::linear::{Equation, Linear};
use crate::model::problem::{Fitted, Problem, Report};

/// linfa-svm holds a number for every pair of rows, even with a linear kernel: 1.15 GB at this many.
const MAX_ROWS: usize = 12_000;

pub(super) fn fit(spec: &SvmSpec, problem: &Problem) -> Result<Fitted<Machine>> {
    if problem.rows() > MAX_ROWS {
        let linear = spec.kernel == Kernel::Linear;
        return Err(messages::kernel_too_large(problem.rows(), MAX_ROWS, linear));
    }
    refuse_if(spec.iterations.is_some(), "iterations")?;
    let (scaler, rows) = problem.standardised()?;
    let reg = spec.reg.unwrap_or(default_reg(problem.rows()));
    let machine = solve(spec.kernel, reg, problem, &rows)?;
    let mut report = Report {
        converged: machine.converged,
        ..Report::default()
    };
    let scale = problem.target_scale();

    if spec.kernel == Kernel::Linear {
        let mut point = aview1(&machine.alpha).dot(&rows).to_vec();
        point.push(-machine.rho);
        report.objective = scale
            .is_none()
            .then(|| svm_objective(problem, &scaler, reg, &point));
        let classifier =
            Machine::Linear(Linear::from_standardised(&point, &scaler).restored(scale));
        return Ok(Fitted { classifier, report });
    }
    let support_vectors =
        (machine.alpha.iter().zip(rows.rows())).filter(|&(&alpha, _)| alpha != 0.0);
    let (coefficients, support) = support_vectors
        .map(|(&alpha, row)| (alpha, row.to_vec()))
        .unzip();
    let equations = Linear(vec![Equation {
        coefficients,
        intercept: -machine.rho,
    }])
    .restored(scale);
    let classifier = Machine::Kernel(KernelMachine {
        kernel: spec.kernel,
        scaler,
        support,
        equations,
    });
    Ok(Fitted { classifier, report })
}

struct Dual {
    alpha: Vec<f64>,
    rho: f64,
    converged: bool,
}

impl<T> From<Svm<f64, T>> for Dual {
    fn from(machine: Svm<f64, T>) -> Self {
        Self {
            // Its exit reason is private, but it prints it.
            converged: machine.to_string().starts_with("Exited"),
            rho: machine.rho,
            alpha: machine.alpha,
        }
    }
}

fn params<T>(kernel: Kernel) -> SvmParams<f64, T> {
    let params = Svm::params().eps(1e-3).shrinking(false);
    match kernel {
        Kernel::Linear => params.linear_kernel(),
        Kernel::Gaussian { gamma } => params.gaussian_kernel(gamma.recip()),
        Kernel::Polynomial { degree, constant } => {
            params.polynomial_kernel(constant, f64::from(degree))
        }
    }
}

fn solve(kernel: Kernel, reg: f64, problem: &Problem, rows: &Array2<f64>) -> Result<Dual> {
    let cost = (reg * problem.rows() as f64).recip();
    if problem.is_regression() {
        let params = params::<f64>(kernel).c_svr(cost, Some(EPSILON));
        let dataset = DatasetBase::new(rows.clone(), Array1::from(problem.values.clone()));
        return abandonable(move || {
            Ok(params.fit(&dataset).map_err(messages::linfa_failed)?.into())
        });
    }
    let weights = &problem.class_weights;
    let params = params::<bool>(kernel).pos_neg_weights(cost * weights[1], cost * weights[0]);
    let targets: Array1<bool> = problem.labels.iter().map(|&label| label == 1).collect();
    let dataset = DatasetBase::new(rows.clone(), targets);
    abandonable(move || Ok(params.fit(&dataset).map_err(messages::linfa_failed)?.into()))
}
