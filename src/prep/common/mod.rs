//! What every stage uses.

mod column;
mod features;
pub(super) mod limits;
pub(super) mod messages;
mod share;
mod statistics;
mod tokenizer;

pub(crate) use column::spelling_key;
pub(super) use column::{Categorical, FeatureColumn, MISSING, is_text, numbers, position_of};
pub(super) use column::{brief, find_column, number_label};
pub use features::Features;
pub(crate) use share::Share;
pub(crate) use statistics::{DEFAULT_SEED, commonest, median, mix_hash, seeded};
pub(super) use statistics::{quantile_edges, sorted_present, unique};
pub(super) use tokenizer::{SEPARATORS, Tokenizer, words};
