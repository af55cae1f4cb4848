//! The Gini criterion, and its chi-squared form.
//!
//! Shapes: every array has `N` entries. `N` is the number of classes, rounded up to a power of two,
//! so that the loops have a fixed length.

use std::ops::Add;

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f32x8, f64x8};
use ndarray::NdFloat;

use super::criterion::{Criterion, Stats};
use crate::model::numerics::vector::Real;

/// Added to a class's proportion of a node, so that a stray row cannot decide a split.
const SMOOTHING: f64 = 0.02;

/// Calls `$method::<N>` with an `N` that has room for the classes.
macro_rules! with_room_for {
    ($classes:expr, $owner:ident.$method:ident($($argument:expr),*)) => {
        match $classes {
            ..=2 => $owner.$method::<2>($($argument),*),
            3..=4 => $owner.$method::<4>($($argument),*),
            5..=8 => $owner.$method::<8>($($argument),*),
            9..=16 => $owner.$method::<16>($($argument),*),
            17..=32 => $owner.$method::<32>($($argument),*),
            _ => $owner.$method::<128>($($argument),*),
        }
    };
}
pub(crate) use with_room_for;

/// A float, and its vector of eight.
pub(crate) trait Precision: Real + NdFloat {
    type Eight<S: Simd>: SimdFloat<S, Element = Self> + SimdSplit<S>;
}

impl Precision for f32 {
    type Eight<S: Simd> = f32x8<S>;
}

impl Precision for f64 {
    type Eight<S: Simd> = f64x8<S>;
}

/// The rows of each class.
#[derive(Clone, Copy)]
pub(crate) struct ClassCounts<const N: usize>([i32; N]);

impl<const N: usize> Stats for ClassCounts<N> {
    type Target = u8;

    const ZERO: Self = Self([0; N]);

    #[inline(always)]
    fn add(&mut self, class: u8, count: i32) {
        self.0[usize::from(class) % N] += count;
    }

    #[inline(always)]
    fn plus(mut self, other: &Self) -> Self {
        for class in 0..N {
            self.0[class] += other.0[class];
        }
        self
    }

    #[inline(always)]
    fn minus(mut self, other: &Self) -> Self {
        for class in 0..N {
            self.0[class] -= other.0[class];
        }
        self
    }

    #[inline(always)]
    fn rows(&self) -> i32 {
        self.0.iter().sum()
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, count| any | count) == 0
    }

    fn is_pure(&self) -> bool {
        self.0.contains(&self.rows())
    }
}

/// Scores a set of rows by Σ class weight² / total weight, in the precision of `F`.
#[derive(Clone, Copy)]
pub(crate) struct Gini<F, const N: usize> {
    class_weights: [F; N],
    /// What each class's square is multiplied by. All are 1, except for chi-squared.
    factors: [F; N],
    chi_squared: bool,
}

impl<F: Precision, const N: usize> Gini<F, N> {
    /// Gini all but ignores a rare class among common ones, and chi-squared does not.
    pub(crate) fn new(class_weights: &[f64], chi_squared: bool) -> Self {
        let weight = |class| F::of(class_weights.get(class).copied().unwrap_or(0.0));
        Self {
            class_weights: std::array::from_fn(weight),
            factors: [F::one(); N],
            chi_squared,
        }
    }

    /// The total weight of each class.
    #[inline(always)]
    pub(crate) fn weights(&self, counts: &ClassCounts<N>) -> [F; N] {
        let mut weights = self.class_weights;
        for (weight, &count) in weights.iter_mut().zip(&counts.0) {
            *weight *= F::of(count.into());
        }
        weights
    }

    #[inline(always)]
    fn purity(&self, counts: &ClassCounts<N>) -> F {
        let weights = self.weights(counts);
        let mut squares = if N > 2 { self.factors } else { [F::one(); N] };
        for class in 0..N {
            squares[class] = squares[class] * weights[class] * weights[class];
        }
        sum(squares, N) / sum(weights, N)
    }

    /// The same number, eight classes at a time. The compiler does not find these vectors itself.
    #[inline(always)]
    fn vector_purity<S: Simd>(&self, simd: S, counts: &ClassCounts<N>) -> F {
        let [mut squares, mut weights] = [[F::Eight::<S>::splat(simd, F::zero()); 16]; 2];
        for block in 0..N / 8 {
            let classes = 8 * block..8 * block + 8;
            let rows = F::Eight::from_fn(simd, |at| F::of(counts.0[8 * block + at].into()));
            let weight = rows * F::Eight::from_slice(simd, &self.class_weights[classes.clone()]);
            squares[block] = F::Eight::from_slice(simd, &self.factors[classes]) * weight * weight;
            weights[block] = weight;
        }
        sum_lanes::<F, S>(sum(squares, N / 8)) / sum_lanes::<F, S>(sum(weights, N / 8))
    }
}

impl<F: Precision, const N: usize> Criterion for Gini<F, N> {
    type Stats = ClassCounts<N>;

    #[inline(always)]
    fn score(&self, counts: &ClassCounts<N>) -> f64 {
        self.purity(counts).wide()
    }

    #[inline(always)]
    fn split_score(&self, simd: impl Simd, left: &Self::Stats, right: &Self::Stats) -> f64 {
        match N < 8 {
            true => (self.purity(left) + self.purity(right)).wide(),
            false => (self.vector_purity(simd, left) + self.vector_purity(simd, right)).wide(),
        }
    }

    #[inline(always)]
    fn for_node(&self, total: &ClassCounts<N>) -> Self {
        // With two classes, chi-squared chooses as Gini does.
        if !self.chi_squared || total.0.iter().filter(|&&count| count > 0).count() <= 2 {
            return *self;
        }
        let weights = self.weights(total);
        let all = sum(weights, N);
        let factors = weights.map(|weight| (weight / all + F::of(SMOOTHING)).recip());
        Self { factors, ..*self }
    }
}

/// Sums the first `count` terms by adding halves together, which vector instructions can do.
#[inline(always)]
fn sum<T: Copy + Add<Output = T>, const N: usize>(mut terms: [T; N], count: usize) -> T {
    for step in (0..count.ilog2()).rev() {
        for at in 0..1 << step {
            terms[at] = terms[at] + terms[at + (1 << step)];
        }
    }
    terms[0]
}

#[inline(always)]
fn sum_lanes<F: Precision, S: Simd>(vector: F::Eight<S>) -> F {
    let (low, high) = vector.split();
    let four = low + high;
    (four[0] + four[2]) + (four[1] + four[3])
}
