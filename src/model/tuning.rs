//! What is set on a model after its fit: its calibration and its decision rule.

use serde::{Deserialize, Serialize};

use super::stacker::Stacker;
use crate::base::Result;
use crate::base::messages::not_positive;

/// The cost of each kind of error, in any one unit. Part of the file format.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Costs {
    pub(crate) false_negative: f64,
    pub(crate) false_positive: f64,
}

impl Costs {
    pub(crate) fn check(self) -> Result<()> {
        let named = [
            ("cost-fn", self.false_negative),
            ("cost-fp", self.false_positive),
        ];
        match named
            .into_iter()
            .find(|(_, cost)| !(*cost > 0.0 && *cost < 1e300))
        {
            Some((name, cost)) => Err(not_positive(name, cost)),
            None => Ok(()),
        }
    }
}

/// A model's settings carry a copy, so that training with them again decides in the same way.
#[derive(Clone)]
pub(super) struct Tuning {
    /// Whether the class weights have changed since.
    pub(super) is_outdated: bool,
    pub(super) classes: Vec<String>,
    pub(super) positive: Option<usize>,
    pub(super) threshold: Option<f64>,
    pub(super) costs: Option<Costs>,
    pub(super) calibration: Option<Stacker>,
    pub(super) class_factors: Vec<f64>,
}
