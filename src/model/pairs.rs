//! An SVM of three classes or more: one for each pair of classes, and a vote.
//!
//! Against "the rest", a class that lies between others often has no line worth drawing, and its
//! hinge loss is least with every weight at zero.

use linfa::traits::PredictInplace;
use ndarray::Array2;

use super::classifier::Classifier;
use super::estimator::{Fitted, Report};

/// Every pair of classes, the lower first, in the order in which their machines are kept.
pub(crate) fn pairs(classes: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..classes).flat_map(move |first| (first + 1..classes).map(move |second| [first, second]))
}

/// The fits of the pairs as one. Their objectives add up.
pub(super) fn together(fits: Vec<Fitted>, classes: usize) -> Fitted {
    let (machines, reports): (Vec<Classifier>, Vec<Report>) = fits
        .into_iter()
        .map(|fit| (fit.classifier, fit.report))
        .unzip();
    let longest = reports
        .iter()
        .map(|report| report.loss_curve.len())
        .max()
        .unwrap_or(0);
    let total_at = |step: usize| {
        let curves = reports.iter().map(|report| &report.loss_curve);
        curves
            .filter_map(|curve| curve.get(step).or(curve.last()))
            .sum()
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
        classifier: Classifier::PairedSvm { classes, machines },
        report,
    }
}

/// A class's score is its votes, plus a fraction from its margins that can only break a tie.
pub(super) fn vote(machines: &[Classifier], records: &Array2<f64>, scores: &mut Array2<f64>) {
    let mut leads = scores.clone();
    for (machine, [first, second]) in machines.iter().zip(pairs(scores.ncols())) {
        let mut margins = machine.default_target(records);
        machine.predict_inplace(records, &mut margins);
        for (row, &margin) in margins.column(1).iter().enumerate() {
            scores[(row, if margin > 0.0 { second } else { first })] += 1.0;
            leads[(row, second)] += margin;
            leads[(row, first)] -= margin;
        }
    }
    scores.zip_mut_with(&leads, |score, lead| {
        *score += lead / (3.0 * (1.0 + lead.abs()))
    });
}
