//! Automatic model selection: successive halving over the candidates, then stacking or
//! calibration, then a decision rule. docs/auto.md describes each step.

mod averaging;
mod budget;
mod candidates;
mod choice;
mod decision;
mod halving;
mod importance;
mod messages;
mod rungs;
mod search;
mod selection;
mod stacking;
mod trial;
mod verdict;

pub use choice::Choice;
pub use search::{Auto, auto};

pub(crate) use trial::TrialSummary;
