//! Support vector machines.

mod kernel;
mod machine;
mod native;
mod one_vs_one;
mod regression;
mod with_linfa;

pub use kernel::Kernel;
pub(crate) use machine::{Machine, pairs};

use serde::{Deserialize, Serialize};

use super::contract::{Kind, Solve, given, on_engine};
use super::engine::Engine;
use super::problem::{Fitted, Problem};
use super::ranges::{at_least, count_within, not_negative, positive};
use super::training::Training;
use crate::base::{Result, Text};

builder! {
    /// A support vector machine: mean hinge loss + reg/2 · |w|², on standardised features.
    /// With more than two classes, one is fitted for each pair and they vote.
    ///
    /// For a numeric target the loss is the absolute error beyond 0.1, on the standardised target.
    svm, Svm, SvmSpec
}

impl Svm {
    /// The strength of the penalty, above 0. The default is 1 / training rows.
    #[doc(alias = "alpha")]
    pub fn reg(mut self, reg: f64) -> Self {
        self.spec.reg = Some(reg);
        self
    }

    /// The default is linear. The others need [`Engine::Linfa`].
    pub fn kernel(mut self, kernel: Kernel) -> Self {
        self.spec.kernel = kernel;
        self
    }

    /// Fits on a stratified sample of at most this many training rows, and says so.
    pub fn subsample(mut self, rows: usize) -> Self {
        self.spec.subsample = Some(rows);
        self
    }

    /// The most steps that the solver may take.
    #[doc(alias = "max_iter")]
    pub fn iterations(mut self, most: usize) -> Self {
        self.spec.iterations = Some(most);
        self
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct SvmSpec {
    pub(crate) reg: Option<f64>,
    pub(crate) kernel: Kernel,
    pub(crate) subsample: Option<usize>,
    pub(crate) iterations: Option<usize>,
}

impl Kind for SvmSpec {
    fn name(&self) -> Text {
        "SVM".into()
    }

    fn check(&self) -> Result<()> {
        positive("reg", self.reg)?;
        at_least("subsample", self.subsample, 2)?;
        at_least("iterations", self.iterations, 1)?;
        match self.kernel {
            Kernel::Linear => Ok(()),
            Kernel::Gaussian { gamma } => positive("gamma", Some(gamma)),
            Kernel::Polynomial { degree, constant } => {
                count_within("degree", Some(degree as usize), 1, 10)?;
                not_negative("constant", Some(constant))
            }
        }
    }

    fn describe(&self) -> Vec<Option<String>> {
        let kernel = match self.kernel {
            Kernel::Linear => None,
            Kernel::Gaussian { gamma } => Some(format!("Gaussian, gamma {gamma}")),
            Kernel::Polynomial { degree, constant } => {
                Some(format!("Polynomial, degree {degree}, constant {constant}"))
            }
        };
        vec![
            given("kernel", kernel),
            given("reg", self.reg),
            given("subsample", self.subsample),
            given("iterations", self.iterations),
        ]
    }

    fn has_probabilities(&self) -> bool {
        false
    }

    fn most_rows(&self) -> Option<usize> {
        self.subsample
    }
}

impl Solve for SvmSpec {
    type Learned = Machine;

    fn fit(&self, rows: &Training, engine: Engine) -> Result<Fitted<Machine>> {
        let solve = |problem: &Problem| {
            on_engine(
                engine,
                || native::fit(self, problem),
                || with_linfa::fit(self, problem),
            )
        };
        match rows.classes().len() {
            0 | 2 => solve(&rows.problem()),
            _ => one_vs_one::fit(rows, engine, solve),
        }
    }
}
