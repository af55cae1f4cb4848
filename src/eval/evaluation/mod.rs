//! One model on the test rows, and its timed runs.

mod evaluate;
mod messages;
mod runs;
mod scores;

pub use evaluate::evaluate;
pub use runs::{Runs, repeat};
pub use scores::Evaluation;
