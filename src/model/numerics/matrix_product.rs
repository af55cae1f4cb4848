//! Products of small row-major matrices in single precision, for mini-batches.
//!
//! As in `vector`, everything is inlined and free of closures.

use fearless_simd::Simd;
use fearless_simd::prelude::*;

use super::vector::Vector;

/// The columns of a product are a multiple of this.
pub(crate) const LANES: usize = 16;
/// Its rows are a multiple of this.
pub(crate) const ROWS: usize = 4;

/// The left matrix of a product.
#[derive(Clone, Copy)]
pub(crate) enum Left<'a> {
    Plain(&'a [f32]),
    Transposed(&'a [f32]),
}

/// Sets `out` to `left` times `right`. `right` and `out` have `width` columns.
#[inline(always)]
pub(crate) fn multiply<S: Simd>(simd: S, left: Left, right: &[f32], width: usize, out: &mut [f32]) {
    let lanes = Vector::<f32, S>::LEN;
    let mut first = 0;
    // AVX-512 has the registers for sixteen sums.
    while lanes == LANES && first + 4 * lanes <= width {
        columns::<S, 4>(simd, left, right, width, first, out);
        first += 4 * lanes;
    }
    while first + 2 * lanes <= width {
        columns::<S, 2>(simd, left, right, width, first, out);
        first += 2 * lanes;
    }
    if lanes == LANES && first < width {
        columns::<S, 1>(simd, left, right, width, first, out);
    }
}

/// `RUN` vectors of columns, from the `first`.
#[inline(always)]
fn columns<S: Simd, const RUN: usize>(
    simd: S,
    left: Left,
    right: &[f32],
    width: usize,
    first: usize,
    out: &mut [f32],
) {
    let (lanes, depth, rows) = (
        Vector::<f32, S>::LEN,
        right.len() / width,
        out.len() / width,
    );
    for top in (0..rows).step_by(ROWS) {
        let mut sums = [[Vector::<f32, S>::splat(simd, 0.0); RUN]; ROWS];
        let lines = right.chunks_exact(width);
        match left {
            Left::Plain(left) => {
                let (a, rest) = left[top * depth..].split_at(depth);
                let (b, rest) = rest.split_at(depth);
                let (c, d) = rest.split_at(depth);
                for ((((a, b), c), d), line) in a.iter().zip(b).zip(c).zip(d).zip(lines) {
                    add_outer(simd, &[*a, *b, *c, *d], &line[first..], &mut sums);
                }
            }
            Left::Transposed(left) => {
                for (factors, line) in left.chunks_exact(rows).zip(lines) {
                    add_outer(simd, &factors[top..][..ROWS], &line[first..], &mut sums);
                }
            }
        }
        for row in 0..ROWS {
            for step in 0..RUN {
                sums[row][step]
                    .store_slice(&mut out[(top + row) * width + first + step * lanes..][..lanes]);
            }
        }
    }
}

#[inline(always)]
fn add_outer<S: Simd, const RUN: usize>(
    simd: S,
    factors: &[f32],
    line: &[f32],
    sums: &mut [[Vector<f32, S>; RUN]; ROWS],
) {
    let lanes = Vector::<f32, S>::LEN;
    let line = &line[..RUN * lanes];
    for row in 0..ROWS {
        let factor = Vector::<f32, S>::splat(simd, factors[row]);
        for step in 0..RUN {
            let values = Vector::<f32, S>::from_slice(simd, &line[step * lanes..][..lanes]);
            sums[row][step] = values.mul_add(factor, sums[row][step]);
        }
    }
}

/// Adds `factor` times `from` to `to`. Their length is a multiple of [`LANES`].
#[inline(always)]
pub(crate) fn add_scaled<S: Simd>(simd: S, to: &mut [f32], factor: f32, from: &[f32]) {
    let (lanes, factor) = (Vector::<f32, S>::LEN, Vector::<f32, S>::splat(simd, factor));
    for (to, from) in to.chunks_exact_mut(lanes).zip(from.chunks_exact(lanes)) {
        let (sum, values) = (
            Vector::<f32, S>::from_slice(simd, to),
            Vector::<f32, S>::from_slice(simd, from),
        );
        values.mul_add(factor, sum).store_slice(to);
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};
    use ndarray::Array2;

    use super::*;

    #[test]
    fn products_match_ndarray_at_the_best_and_the_plainest_level() {
        let matrix = |shape| {
            Array2::from_shape_fn(shape, |(a, b): (usize, usize)| {
                ((a * 7 + b * 3) % 11) as f32 - 5.0
            })
        };
        for (level, width) in [Level::new(), Level::baseline()]
            .into_iter()
            .flat_map(|it| [(it, 16), (it, 112)])
        {
            let (left, right) = (matrix((8, 5)), matrix((5, width)));
            let [plain, turned, lines] =
                [left.view(), left.t(), right.view()].map(|it| Vec::from_iter(it.iter().copied()));
            for given in [Left::Plain(&plain), Left::Transposed(&turned)] {
                let mut out = vec![1.0; 8 * width];
                dispatch!(level, simd => multiply(simd, given, &lines, width, &mut out));
                assert_eq!(out, Vec::from_iter(left.dot(&right)));
            }
        }
    }
}
