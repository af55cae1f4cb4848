//! Arithmetic on whole vector registers.
//!
//! Everything here is `inline(always)` and free of closures: only code inlined into a `dispatch!`
//! is compiled for the instructions that it chose.

use std::f64::consts::{LN_2, LOG2_E, SQRT_2};

use fearless_simd::prelude::*;
use fearless_simd::{Simd, SimdFloatElement};

/// The rows in a tile.
pub(crate) const TILE: usize = 256;

pub(crate) type Vector<T, S> = <T as SimdFloatElement>::Native<S>;

pub(crate) trait Real: SimdFloatElement + Send + Sync {
    const MANTISSA_BITS: u32;
    const EXPONENT_BIAS: f64;
    /// The terms that `exp` and `ln` need to reach this type's precision.
    const EXP_DEGREE: usize;
    const LN_DEGREE: usize;
    /// Past this, a sigmoid is 0 or 1 and only subnormal numbers would follow.
    const SATURATION: f64;

    fn of(value: f64) -> Self;
    fn wide(self) -> f64;
}

macro_rules! real {
    ($type:ty, $exp:literal, $ln:literal, $saturation:literal) => {
        impl Real for $type {
            const MANTISSA_BITS: u32 = <$type>::MANTISSA_DIGITS - 1;
            const EXPONENT_BIAS: f64 = (<$type>::MAX_EXP - 1) as f64;
            const EXP_DEGREE: usize = $exp;
            const LN_DEGREE: usize = $ln;
            const SATURATION: f64 = $saturation;

            #[inline(always)]
            fn of(value: f64) -> Self {
                value as $type
            }

            #[inline(always)]
            fn wide(self) -> f64 {
                self.into()
            }
        }
    };
}

real!(f32, 6, 3, 25.0);
real!(f64, 11, 8, 200.0);

/// One feature, or one neuron, for every row of a tile.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(crate) struct Column<T> {
    pub(crate) values: [T; TILE],
    /// Keeps neighbouring columns out of each other's cache sets.
    stagger: [u8; 64],
}

impl<T: Real> Column<T> {
    pub(crate) fn filled(value: f64) -> Self {
        Self {
            values: [T::of(value); TILE],
            stagger: [0; 64],
        }
    }

    #[inline(always)]
    pub(crate) fn load<S: Simd>(&self, simd: S, index: usize) -> Vector<T, S> {
        let width = Vector::<T, S>::LEN;
        Vector::<T, S>::from_slice(simd, &self.values[index * width..][..width])
    }

    #[inline(always)]
    pub(crate) fn store<S: Simd>(&mut self, index: usize, vector: Vector<T, S>) {
        let width = Vector::<T, S>::LEN;
        vector.store_slice(&mut self.values[index * width..][..width]);
    }
}

/// The vectors in a column.
#[inline(always)]
pub(crate) const fn vectors<T: Real, S: Simd>() -> usize {
    TILE / Vector::<T, S>::LEN
}

#[inline(always)]
pub(crate) fn splat<T: Real, S: Simd>(simd: S, value: f64) -> Vector<T, S> {
    Vector::<T, S>::splat(simd, T::of(value))
}

const INVERSE_FACTORIALS: [f64; 12] = {
    let mut terms = [1.0; 12];
    let mut power = 1;
    while power < terms.len() {
        terms[power] = terms[power - 1] / power as f64;
        power += 1;
    }
    terms
};

const INVERSE_ODD_NUMBERS: [f64; 9] = {
    let mut terms = [1.0; 9];
    let mut at = 1;
    while at < terms.len() {
        terms[at] /= (2 * at + 1) as f64;
        at += 1;
    }
    terms
};

#[inline(always)]
fn polynomial<T: Real, S: Simd>(
    simd: S,
    x: Vector<T, S>,
    terms: &[f64],
    degree: usize,
) -> Vector<T, S> {
    let mut sum = splat::<T, S>(simd, terms[degree]);
    let mut power = degree;
    while power > 0 {
        power -= 1;
        sum = sum.mul_add(x, splat::<T, S>(simd, terms[power]));
    }
    sum
}

/// e^x, with x held within the saturation bound.
#[inline(always)]
pub(crate) fn exp<T: Real, S: Simd>(simd: S, x: Vector<T, S>) -> Vector<T, S> {
    let x = x
        .max(splat::<T, S>(simd, -T::SATURATION))
        .min(splat::<T, S>(simd, T::SATURATION));
    // Adding this rounds to a whole number, and leaves the biased exponent in the low bits.
    let rounder = splat::<T, S>(
        simd,
        1.5 * (1u64 << T::MANTISSA_BITS) as f64 + T::EXPONENT_BIAS,
    );
    let shifted = x.mul_add(splat::<T, S>(simd, LOG2_E), rounder);
    let rest = (shifted - rounder).mul_add(splat::<T, S>(simd, -LN_2), x);
    let power_of_two = Vector::<T, S>::from_bits(shifted.to_bits() << T::MANTISSA_BITS);
    polynomial::<T, S>(simd, rest, &INVERSE_FACTORIALS, T::EXP_DEGREE) * power_of_two
}

/// The natural logarithm of a positive, normal x.
#[inline(always)]
pub(crate) fn ln<T: Real, S: Simd>(simd: S, x: Vector<T, S>) -> Vector<T, S> {
    let (bits, head) = (x.to_bits(), T::BITS as u32 - T::MANTISSA_BITS);
    let whole = splat::<T, S>(simd, (1u64 << T::MANTISSA_BITS) as f64);
    let biased = Vector::<T, S>::from_bits(bits >> T::MANTISSA_BITS | whole.to_bits()) - whole;
    let mantissa =
        Vector::<T, S>::from_bits((bits << head) >> head | splat::<T, S>(simd, 1.0).to_bits());
    // The series for 2·atanh, about √2, the middle of the mantissa's range.
    let middle = splat::<T, S>(simd, SQRT_2);
    let ratio = (mantissa - middle) / (mantissa + middle);
    let series = polynomial::<T, S>(simd, ratio * ratio, &INVERSE_ODD_NUMBERS, T::LN_DEGREE);
    let octaves =
        (biased - splat::<T, S>(simd, T::EXPONENT_BIAS - 0.5)) * splat::<T, S>(simd, LN_2);
    series.mul_add(ratio + ratio, octaves)
}

/// Adds the dot product of each left column with each right column to `sums`: left × right.
/// With `triangle`, entries above the diagonal may be skipped.
#[inline(always)]
pub(crate) fn add_dots<T: Real, S: Simd>(
    simd: S,
    left: &[Column<T>],
    right: &[Column<T>],
    triangle: bool,
    sums: &mut [f64],
) {
    let width = right.len();
    let (triples, rest) = left.as_chunks::<3>();
    for (at, triple) in triples.iter().enumerate() {
        let needed = if triangle { 3 * at + 3 } else { width };
        add_dot_rows::<T, S, 3>(
            simd,
            triple,
            &right[..needed],
            width,
            &mut sums[3 * at * width..],
        );
    }
    let sums = &mut sums[3 * triples.len() * width..];
    if let Some(pair) = rest.first_chunk::<2>() {
        add_dot_rows::<T, S, 2>(simd, pair, right, width, sums);
    } else if let Some(last) = rest.first_chunk::<1>() {
        add_dot_rows::<T, S, 1>(simd, last, right, width, sums);
    }
}

#[inline(always)]
fn add_dot_rows<T: Real, S: Simd, const ROWS: usize>(
    simd: S,
    left: &[Column<T>; ROWS],
    right: &[Column<T>],
    width: usize,
    sums: &mut [f64],
) {
    const RUN: usize = 4;
    // Given a constant count, the compiler unrolls the loop whole and spills the registers.
    let count = std::hint::black_box(TILE).min(vectors::<T, S>());
    for (block, columns) in right.chunks(RUN).enumerate() {
        // A short block repeats its last column, and drops those results.
        let last = columns.len() - 1;
        let padded = [
            &columns[0],
            &columns[last.min(1)],
            &columns[last.min(2)],
            &columns[last],
        ];
        let mut dots = [[splat::<T, S>(simd, 0.0); RUN]; ROWS];
        for index in 0..count {
            for row in 0..ROWS {
                let factor = left[row].load(simd, index);
                for step in 0..RUN {
                    dots[row][step] = padded[step]
                        .load(simd, index)
                        .mul_add(factor, dots[row][step]);
                }
            }
        }
        for row in 0..ROWS {
            for step in 0..RUN {
                if step <= last {
                    sums[row * width + block * RUN + step] += dots[row][step].reduce_sum().wide();
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[inline(always)]
    fn exp_and_ln<T: Real, S: Simd>(simd: S, x: f64) -> (f64, f64) {
        let exp = exp::<T, S>(simd, splat::<T, S>(simd, x))[0].wide();
        (
            exp,
            ln::<T, S>(simd, splat::<T, S>(simd, x.exp()))[0].wide(),
        )
    }

    #[test]
    fn exp_and_ln_match_the_standard_library_at_the_best_and_the_plainest_level() {
        for level in [Level::new(), Level::baseline()] {
            for x in (-160..=160).map(|eighths| f64::from(eighths) / 8.0) {
                let single = dispatch!(level, simd => exp_and_ln::<f32, _>(simd, x));
                let double = dispatch!(level, simd => exp_and_ln::<f64, _>(simd, x));
                for ((exp, ln), tolerance) in [(single, 3e-6), (double, 1e-13)] {
                    assert!((exp / x.exp() - 1.0).abs() < tolerance, "exp({x}) = {exp}");
                    assert!((ln - x).abs() < tolerance, "ln(exp({x})) = {ln}");
                }
            }
        }
    }
}
