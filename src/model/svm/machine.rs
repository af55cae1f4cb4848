use ndarray::{Array2, ShapeBuilder};
use serde::{Deserialize, Serialize};

use super::kernel::KernelMachine;
use crate::base::Result;
use crate::model::contract::Learned;
use crate::model::numerics::linear::Linear;
use crate::prep::Records;

/// A fitted SVM.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Machine {
    /// Scores are signed distances.
    #[serde(rename = "linear_svm")]
    Linear(Linear),
    #[serde(rename = "kernel_svm")]
    Kernel(KernelMachine),
    /// An SVM of two classes for each pair of classes. Scores are votes.
    #[serde(rename = "paired_svm")]
    OneVsOne {
        classes: usize,
        machines: Vec<Machine>,
    },
}

impl Learned for Machine {
    fn score(&self, records: &Records, scores: &mut Array2<f64>) -> Result<()> {
        match self {
            Self::Linear(linear) => linear.margins(records, scores),
            Self::Kernel(machine) => machine.margins(records, scores),
            Self::OneVsOne { machines, .. } => vote(machines, records, scores)?,
        }
        Ok(())
    }

    fn is_consistent(&self, features: usize, classes: usize) -> bool {
        match self {
            Self::Linear(linear) => linear.has_shape(features, classes),
            Self::Kernel(machine) => machine.has_shape(features, classes),
            Self::OneVsOne {
                classes: own,
                machines,
            } => {
                *own == classes
                    && machines.len() == pairs(classes).count()
                    && machines.iter().all(|one| one.is_consistent(features, 2))
            }
        }
    }
}

/// Every pair of classes, the lower first, in the order in which their machines are kept.
pub(crate) fn pairs(classes: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..classes).flat_map(move |first| (first + 1..classes).map(move |second| [first, second]))
}

/// A class's score is its votes, plus a fraction from its margins that can only break a tie.
fn vote(machines: &[Machine], records: &Records, scores: &mut Array2<f64>) -> Result<()> {
    let mut confidences = scores.clone();
    for (machine, [first, second]) in machines.iter().zip(pairs(scores.ncols())) {
        let mut margins = Array2::zeros((records.nrows(), 2).f());
        machine.score(records, &mut margins)?;
        for (row, &margin) in margins.column(1).iter().enumerate() {
            scores[(row, if margin > 0.0 { second } else { first })] += 1.0;
            confidences[(row, second)] += margin;
            confidences[(row, first)] -= margin;
        }
    }
    scores.zip_mut_with(&confidences, |score, confidence| {
        *score += confidence / (3.0 * (1.0 + confidence.abs()))
    });
    Ok(())
}
