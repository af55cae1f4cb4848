//! From a table to training and test matrices. Everything is fitted on training rows alone.

mod categories;
pub(crate) mod column;
mod data;
mod doubts;
mod encoder;
mod entities;
mod features;
mod group_messages;
mod groups;
mod judge;
pub(crate) mod labels;
mod looks;
pub(crate) mod messages;
mod notices;
mod options;
mod pieces;
mod rates;
mod resampling;
pub(crate) mod rule;
mod scaler;
pub(crate) mod screen;
mod spark_split;
mod split;
mod test_table;
mod variable;

pub use categories::Categories;
pub use data::Data;
pub use features::Features;
pub use labels::Labels;
pub use options::{Prep, prep};
pub use resampling::Rows;
pub use scaler::Scaler;
pub use split::Split;

pub(crate) use data::{commonest, select};
pub(crate) use encoder::Encoder;
pub(crate) use labels::class_counts;
pub(crate) use labels::find_class;
pub(crate) use resampling::{Folding, Folds, Members, Resampler, take};
pub(crate) use screen::Unfit;
pub(crate) use variable::Variable;

/// The seed used when none is given: the studies' own.
pub(crate) const DEFAULT_SEED: u64 = 1234;
pub(crate) const MAX_CLASSES: usize = 100;
/// The most that get a feature each.
pub(crate) const MAX_CATEGORIES: usize = 1_000;
pub(crate) const MAX_FEATURES: usize = 50_000;
/// With more features than this a table must be short: `MAX_WIDE_CELLS` in its training rows.
pub(crate) const WIDE: usize = 5_000;
pub(crate) const MAX_WIDE_CELLS: usize = 100_000_000;
/// Rows times encoded features: 8 GB of numbers.
pub(crate) const MAX_CELLS: usize = 1_000_000_000;

pub(crate) fn seeded(seed: u64) -> rand_xoshiro::Xoshiro256PlusPlus {
    rand::SeedableRng::seed_from_u64(seed)
}
