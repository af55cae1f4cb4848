//! The squared error criterion, for a standardised numeric target.

use fearless_simd::Simd;

use super::criterion::{Criterion, Sample, Stats};

#[derive(Clone, Copy)]
pub(crate) struct ValueSum {
    pub(crate) sum: f64,
    rows: i32,
}

impl Stats for ValueSum {
    type Target = f32;

    const ZERO: Self = Self { sum: 0.0, rows: 0 };

    #[inline(always)]
    fn add(&mut self, value: f32, count: i32) {
        self.sum += f64::from(value) * f64::from(count);
        self.rows += count;
    }

    #[inline(always)]
    fn plus(self, other: &Self) -> Self {
        let (sum, rows) = (self.sum + other.sum, self.rows + other.rows);
        Self { sum, rows }
    }

    #[inline(always)]
    fn minus(self, other: &Self) -> Self {
        let (sum, rows) = (self.sum - other.sum, self.rows - other.rows);
        Self { sum, rows }
    }

    #[inline(always)]
    fn rows(&self) -> i32 {
        self.rows
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.rows == 0
    }

    fn is_pure(&self) -> bool {
        false
    }

    fn are_pure(samples: &[Sample<f32>]) -> bool {
        samples.iter().all(|one| one.target == samples[0].target)
    }
}

/// Scores a set of rows by (Σ value)² / rows: their sum of squares, less their squared error.
#[derive(Clone, Copy)]
pub(crate) struct SquaredError;

impl Criterion for SquaredError {
    type Stats = ValueSum;

    #[inline(always)]
    fn score(&self, stats: &ValueSum) -> f64 {
        stats.sum * stats.sum / f64::from(stats.rows)
    }

    /// Over one denominator, which saves a division. A score of 0 would forbid the split.
    #[inline(always)]
    fn split_score(&self, _: impl Simd, left: &ValueSum, right: &ValueSum) -> f64 {
        let (on_left, on_right) = (f64::from(left.rows), f64::from(right.rows));
        let squares = left.sum * left.sum * on_right + right.sum * right.sum * on_left;
        squares / (on_left * on_right) + f64::MIN_POSITIVE
    }

    #[inline(always)]
    fn for_node(&self, _: &ValueSum) -> Self {
        Self
    }
}
