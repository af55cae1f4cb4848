//! Automatic model selection: successive halving over the candidates, then stacking or
//! calibration, then a decision rule. docs/auto.md describes each step.

mod averaging;
mod budget;
mod candidates;
mod choice;
mod decision;
mod effort;
mod halving;
mod importance;
mod messages;
mod refit;
mod rungs;
mod search;
mod selection;
mod stacking;
mod trial;
mod verdict;

pub use choice::Choice;
pub use effort::Effort;
pub use search::{Auto, auto};

pub(crate) use trial::TrialSummary;
