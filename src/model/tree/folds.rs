//! The folds on which the size of a tree is chosen.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::model::problem::Problem;
use crate::prep::{Folds, Resampler};

const FOLDS: usize = 5;
/// With fewer rows, folds say nothing about a tree's size.
const MIN_ROWS: usize = 30;
/// No more folds are tried once there have been this many validation rows.
const ENOUGH_VALIDATED: usize = 8_000;

/// The folds, and how many of them to try. Reordering the rows or the columns changes neither.
pub(super) fn folds(problem: &Problem, resampler: &Resampler) -> (Folds, usize) {
    let folds = resampler.folds_by_key(FOLDS, &row_hashes(problem));
    let mut validated = 0;
    let is_needed = |&fold: &usize| {
        let rows = (0..problem.rows()).filter(|&row| folds.validates(fold, row));
        let before = validated;
        validated += rows.count();
        problem.rows() >= MIN_ROWS && before < ENOUGH_VALIDATED
    };
    let needed = (0..folds.count()).take_while(is_needed).count();
    (folds, needed)
}

/// A hash of the seed and of each row's values, whatever the order of the columns.
fn row_hashes(problem: &Problem) -> Vec<u64> {
    let folded = |value: &f64| value.to_bits() ^ (value.to_bits() >> 32);
    let mut keys = vec![0u64; problem.rows()];
    for column in problem.records.columns() {
        let salt = scramble(column.iter().map(folded).fold(0, u64::wrapping_add)) | 1;
        for (key, value) in keys.iter_mut().zip(column.iter()) {
            *key = key.wrapping_add(folded(value).wrapping_mul(salt));
        }
    }
    let seed = scramble(problem.seed);
    keys.into_iter().map(|key| scramble(key ^ seed)).collect()
}

/// One to one, and near numbers land far apart.
fn scramble(key: u64) -> u64 {
    SplitMix64::seed_from_u64(key).next_u64()
}
