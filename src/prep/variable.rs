//! How the features of a matrix belong together, for models that split on categories and gaps.

use std::ops::Range;

/// One thing that was measured. Every feature belongs to exactly one variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    /// A quantity. Where the feature `gap` is 1, its value was missing and has been filled in.
    Number { feature: usize, gap: Option<usize> },
    /// Three or more 0/1 features, of which at most one is 1 in any row.
    Category { features: Range<usize> },
}
