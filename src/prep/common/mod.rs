//! What every stage uses.

mod column;
mod features;
pub(super) mod limits;
pub(super) mod messages;
mod statistics;
mod tokenizer;

pub(crate) use column::spelling_key;
pub(super) use column::{Categorical, FeatureColumn, MISSING, is_text, numbers, position_of};
pub use features::Features;
pub(crate) use statistics::{DEFAULT_SEED, commonest, mix_hash, seeded};
pub(super) use statistics::{median, unique};
pub(super) use tokenizer::{SEPARATORS, Tokenizer, words};
