//! One-vs-one: an SVM for each pair of classes, and a vote.
//!
//! Under one-vs-rest, a class that lies between others often has its least hinge loss with every
//! weight at zero.

use super::machine::{Machine, pairs};
use crate::base::{Result, parallel};
use crate::model::engine::Engine;
use crate::model::problem::{Fitted, Problem, Report};
use crate::model::training::Training;
use crate::prep::Scaler;

pub(super) fn fit(
    rows: &Training,
    engine: Engine,
    solve: impl Fn(&Problem) -> Result<Fitted<Machine>> + Sync,
) -> Result<Fitted<Machine>> {
    let (scaler, classes) = (Scaler::of(rows.stored())?, rows.classes().len());
    let fit = |&pair: &[usize; 2]| {
        let rows = rows.of_pair(pair);
        solve(&Problem {
            shared_scaler: Some(&scaler),
            ..rows.problem()
        })
    };
    let all: Vec<_> = pairs(classes).collect();
    let fits: Result<Vec<_>> = match engine {
        Engine::Native => parallel::try_map(&all, fit),
        // One at a time, to stay within linfa's memory limit.
        _ => all.iter().map(fit).collect(),
    };
    Ok(combine(fits?, classes))
}

/// The fits of the pairs as one. Their objectives add up.
fn combine(fits: Vec<Fitted<Machine>>, classes: usize) -> Fitted<Machine> {
    let (machines, reports): (Vec<Machine>, Vec<Report>) =
        (fits.into_iter().map(|fit| (fit.classifier, fit.report))).unzip();
    let curves = || reports.iter().map(|report| &report.loss_curve);
    let longest = curves().map(Vec::len).max().unwrap_or(0);
    let total_at = |step: usize| {
        let values = curves().filter_map(|curve| curve.get(step).or(curve.last()));
        values.sum()
    };
    let report = Report {
        converged: reports.iter().all(|report| report.converged),
        iterations: reports.iter().filter_map(|report| report.iterations).max(),
        passes: reports.iter().filter_map(|report| report.passes).max(),
        objective: reports.iter().map(|report| report.objective).sum(),
        loss_curve: (0..longest).map(total_at).collect(),
        ..Report::default()
    };
    Fitted {
        classifier: Machine::OneVsOne { classes, machines },
        report,
    }
}
