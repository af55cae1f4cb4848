//! One model on the test rows, in their subgroups or on a later table, and its timed runs.

mod evaluate;
mod later;
pub(super) mod messages;
mod regression;
mod runs;
mod scores;
mod subgroups;

pub use evaluate::evaluate;
pub use runs::{Runs, repeat};
pub use scores::Evaluation;
pub use subgroups::Subgroups;
pub(crate) use subgroups::WeakSubgroup;
