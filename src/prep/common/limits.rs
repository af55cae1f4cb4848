//! The largest problems that are accepted.

pub(crate) const MAX_CLASSES: usize = 100;
/// The most that are one-hot encoded.
pub(crate) const MAX_CATEGORIES: usize = 1_000;
pub(crate) const MAX_FEATURES: usize = 50_000;
/// With more features than this a table must be short: `MAX_WIDE_CELLS` in its training rows.
pub(crate) const WIDE: usize = 5_000;
pub(crate) const MAX_WIDE_CELLS: usize = 100_000_000;
/// Rows times encoded features: 8 GB of numbers.
pub(crate) const MAX_CELLS: usize = 1_000_000_000;
