//! What every stage uses.

mod column;
mod features;
pub(super) mod limits;
pub(super) mod messages;
mod seed;
mod statistics;

pub(crate) use column::spelling_key;
pub(super) use column::{Categorical, FeatureColumn, MISSING, is_text, numbers, position_of};
pub use features::Features;
pub(crate) use seed::{DEFAULT_SEED, seeded};
pub(crate) use statistics::commonest;
pub(super) use statistics::{median, unique};
