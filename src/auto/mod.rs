//! The search for a best model. docs/auto.md describes each step.

mod budget;
mod choice;
mod deciding;
mod explanation;
mod field;
mod influence;
mod lane;
mod messages;
mod pick;
mod race;
mod search;
mod stages;
mod weighing;

pub use choice::Choice;
pub use explanation::Explanation;
pub use search::{Auto, auto};

pub(crate) use influence::{Direction, Influence};
pub(crate) use lane::Entry;
