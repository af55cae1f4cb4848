//! All that the grower knows about the target.

use fearless_simd::Simd;

/// A row that a tree is grown on.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sample<Target> {
    pub(crate) row: u32,
    pub(crate) target: Target,
    /// How many times the row was drawn.
    pub(crate) count: u8,
}

/// Sums over a set of rows, from which a criterion scores the set.
pub(crate) trait Stats: Copy + Send + Sync {
    type Target: Copy + PartialEq + Send + Sync;

    const ZERO: Self;

    /// Adds `count` rows that have this target.
    fn add(&mut self, target: Self::Target, count: i32);

    fn plus(self, other: &Self) -> Self;

    fn minus(self, other: &Self) -> Self;

    fn rows(&self) -> i32;

    fn is_empty(&self) -> bool;

    /// Whether the sums show that all the rows have the same target.
    fn is_pure(&self) -> bool;

    /// The same from the rows, where the sums cannot show it.
    fn are_pure(_: &[Sample<Self::Target>]) -> bool {
        false
    }
}

/// Measures how good a split is.
pub(crate) trait Criterion: Copy + Send + Sync {
    type Stats: Stats;

    /// Never negative. The sides' scores less their parent's score is the fall in impurity.
    fn score(&self, stats: &Self::Stats) -> f64;

    /// The scores of both sides together: scikit-learn's `proxy_impurity_improvement`.
    fn split_score(&self, simd: impl Simd, left: &Self::Stats, right: &Self::Stats) -> f64;

    /// The criterion that compares the splits of one node.
    fn for_node(&self, total: &Self::Stats) -> Self;
}

pub(crate) type SampleOf<S> = Sample<<S as Stats>::Target>;
