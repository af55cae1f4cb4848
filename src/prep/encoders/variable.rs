//! How the features of a matrix belong together, for models that split on categories and missing values.

use std::ops::Range;

/// One thing that was measured. Every feature belongs to exactly one variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    /// A quantity. If it has a missing indicator, that feature is 1 where the value was imputed.
    Number {
        feature: usize,
        missing_indicator: Option<usize>,
    },
    /// Three or more 0/1 features, of which at most one is 1 in any row.
    Category { features: Range<usize> },
}
