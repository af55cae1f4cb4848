//! The training rows that each trial tree does not see.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::model::numerics::tiles::columns;
use crate::model::problem::Problem;

const FOLDS: usize = 5;
/// With fewer rows, folds say nothing about a tree's size.
const LEAST_ROWS: usize = 30;
/// No more folds are tried once this many rows have been held out.
const ENOUGH_HELD: usize = 8_000;

/// For each trial, whether each row is held out. A group's rows stay together; without groups,
/// each class is dealt evenly.
pub(super) fn held_out(problem: &Problem, groups: Option<&[u32]>) -> Vec<Vec<bool>> {
    if problem.rows() < LEAST_ROWS {
        return Vec::new();
    }
    let shuffled = |key: u64| scramble(key ^ scramble(problem.seed));
    let groups = groups.filter(|groups| groups.iter().any(|&group| group != groups[0]));
    let mut order: Vec<(usize, u64, usize)> = match groups {
        Some(groups) => (groups.iter().zip(0..))
            .map(|(&group, row)| (0, shuffled(group.into()), row))
            .collect(),
        None => (fingerprints(problem).into_iter().zip(0..))
            .map(|(key, row)| (problem.labels[row], shuffled(key), row))
            .collect(),
    };
    order.sort_unstable();
    let mut folds = vec![0; order.len()];
    let mut sizes = [0; FOLDS];
    for together in order.chunk_by(|a, b| groups.is_some() && a.1 == b.1) {
        let smallest = (0..FOLDS).min_by_key(|&fold| sizes[fold]).unwrap_or(0);
        sizes[smallest] += together.len();
        together.iter().for_each(|one| folds[one.2] = smallest);
    }
    let needed =
        |&fold: &usize| sizes[fold] > 0 && sizes[..fold].iter().sum::<usize>() < ENOUGH_HELD;
    let held = |fold: usize| folds.iter().map(|&own| own == fold).collect();
    (0..FOLDS).filter(needed).map(held).collect()
}

/// A number for each row's values. Dealing by it makes the order of rows and columns irrelevant.
fn fingerprints(problem: &Problem) -> Vec<u64> {
    let folded = |value: &f64| value.to_bits() ^ (value.to_bits() >> 32);
    let mut keys = vec![0u64; problem.rows()];
    for column in columns(problem.records) {
        let salt = scramble(column.iter().map(folded).fold(0, u64::wrapping_add)) | 1;
        for (key, value) in keys.iter_mut().zip(column.iter()) {
            *key = key.wrapping_add(folded(value).wrapping_mul(salt));
        }
    }
    keys
}

/// One to one, and near numbers land far apart.
fn scramble(key: u64) -> u64 {
    SplitMix64::seed_from_u64(key).next_u64()
}
