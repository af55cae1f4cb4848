//! Linear regression: least squares, ridge, lasso and the elastic net.

mod native;
mod with_linfa;

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::contract::{Kind, Learned, Solve, given, on_engine};
use super::engine::Engine;
use super::numerics::default_reg;
use super::numerics::linear::Equation;
use super::problem::{Fitted, Problem};
use super::ranges::{at_least, not_negative, number_within};
use super::training::Training;
use crate::base::{Result, Text};
use crate::prep::Records;
use crate::prep::Task;

const DEFAULT_ITERATIONS: usize = 10_000;
/// In standard deviations of the target.
const DEFAULT_LASSO: f64 = 0.01;
/// Makes the solution unique when features are collinear, as a column's one-hot features are.
const MIN_L2: f64 = 1e-10;

builder! {
    /// Linear regression, by least squares. With a penalty it minimises half the mean squared
    /// error + reg · (l1 · |w|₁ + (1 − l1)/2 · |w|²), on standardised features.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let table = Table::new(df!("hours" => [1, 2, 3, 4], "pay" => [12.5, 20.0, 27.5, 35.0])?)?;
    /// let data = Prep::new("pay").split(Split::none()).run(&table)?;
    /// let coefficients = train(&data, linear())?.coefficients()?;
    /// assert!((coefficients.weights()[[0, 0]] - 7.5).abs() < 1e-6);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "LinearRegression", alias = "ols")]
    linear, LeastSquares, LeastSquaresSpec
}

/// [`linear`] with an L2 penalty, which shrinks every coefficient. Its default `reg` is
/// 1 / training rows.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = prep(&wine()?, "alcohol")?;
/// let size = |reg| Ok::<_, Error>(train(&data, ridge().reg(reg))?.coefficients()?.standardised().pow2().sum());
/// assert!(size(1.0)? < size(0.01)?);
/// # Ok::<(), Error>(())
/// ```
pub fn ridge() -> LeastSquares {
    linear().l1(0.0)
}

/// [`linear`] with an L1 penalty, which sets some coefficients to zero. Its default `reg` is a
/// hundredth of the target's standard deviation.
///
/// ```
/// # use cotejo::prelude::*;
/// let model = train(&prep(&wine()?, "alcohol")?, lasso().reg(0.1))?;
/// assert!(model.coefficients()?.weights().iter().any(|&weight| weight == 0.0));
/// # Ok::<(), Error>(())
/// ```
pub fn lasso() -> LeastSquares {
    linear().l1(1.0)
}

impl LeastSquares {
    /// The strength of the penalty, 0 or more.
    #[doc(alias = "alpha")]
    pub fn reg(mut self, reg: f64) -> Self {
        self.spec.reg = Some(reg);
        self
    }

    /// The share of the penalty that is L1: 0 is [`ridge`], and 1 is [`lasso`].
    #[doc(alias = "l1_ratio", alias = "ElasticNet")]
    pub fn l1(mut self, share: f64) -> Self {
        self.spec.l1 = Some(share);
        self
    }

    /// The most steps that an iterative solver may take.
    #[doc(alias = "max_iter")]
    pub fn iterations(mut self, most: usize) -> Self {
        self.spec.iterations = Some(most);
        self
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct LeastSquaresSpec {
    reg: Option<f64>,
    l1: Option<f64>,
    pub(crate) iterations: Option<usize>,
}

impl LeastSquaresSpec {
    /// The L1 and the L2 penalty, for the standardised target.
    pub(crate) fn penalties(&self, problem: &Problem) -> (f64, f64) {
        let (share, deviation) = (self.l1.unwrap_or(0.0), problem.scale.deviation);
        let (l1, l2) = match (self.reg, self.l1) {
            (Some(reg), _) => (reg / deviation, reg),
            (None, Some(_)) => (DEFAULT_LASSO, default_reg(problem.rows())),
            (None, None) => (0.0, 0.0),
        };
        (share * l1, (1.0 - share) * l2)
    }
}

impl Kind for LeastSquaresSpec {
    fn name(&self) -> Text {
        match (self.reg, self.l1) {
            (Some(0.0), _) | (None, None) => text!("Linear regression", "Regresión lineal"),
            (_, None | Some(0.0)) => text!("Ridge regression", "Regresión ridge"),
            (_, Some(1.0)) => text!("Lasso regression", "Regresión lasso"),
            _ => text!("Elastic net", "Red elástica"),
        }
    }

    fn check(&self) -> Result<()> {
        not_negative("reg", self.reg)?;
        number_within("l1", self.l1, 0.0, 1.0)?;
        at_least("iterations", self.iterations, 1)
    }

    fn describe(&self) -> Vec<Option<String>> {
        vec![
            given("reg", self.reg),
            given("l1", self.l1.filter(|share| share.fract() != 0.0)),
            given("iterations", self.iterations),
        ]
    }

    fn supports(&self, task: Task) -> bool {
        task == Task::Regression
    }
}

impl Solve for LeastSquaresSpec {
    type Learned = Equation;

    fn fit(&self, rows: &Training, engine: Engine) -> Result<Fitted<Equation>> {
        let problem = &rows.problem();
        let (l1, l2) = self.penalties(problem);
        let penalties = (l1, l2.max(MIN_L2));
        let iterations = self.iterations.unwrap_or(DEFAULT_ITERATIONS);
        let fitted = on_engine(
            engine,
            || native::fit(problem, penalties, iterations),
            || with_linfa::fit(problem, penalties, iterations),
        );
        Ok(fitted?.map(|equation| equation.restored(problem.scale)))
    }
}

impl Learned for Equation {
    fn score(&self, records: &Records, scores: &mut Array2<f64>) -> Result<()> {
        self.evaluate(records, scores.column_mut(0));
        Ok(())
    }

    fn is_consistent(&self, features: usize, classes: usize) -> bool {
        classes == 1 && self.has_width(features)
    }
}
