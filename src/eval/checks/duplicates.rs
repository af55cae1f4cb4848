//! Finds test rows that repeat a training row.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use super::messages;
use crate::base::Notice;
use crate::eval::metrics::{Dataset, ratio};
use crate::eval::resampling::sample;
use crate::prep::Data;

const DUPLICATE_SHARE: f64 = 0.01;
const DUPLICATE_ROWS: usize = 20_000;

pub(super) fn find(data: &Data) -> Option<Notice> {
    if data.tests_on_training_rows() {
        return None;
    }
    let mut unmatched = HashMap::<u64, usize, BuildHasherDefault<IdentityHasher>>::default();
    let test = row_hashes(&sample(data.test(), DUPLICATE_ROWS, data.seed()));
    for &row in &test {
        *unmatched.entry(row).or_default() += 1;
    }
    let train = row_hashes(data.train());
    let repeated = train.iter().filter_map(|row| unmatched.remove(row)).sum();
    let share = ratio(repeated, test.len());
    (share >= DUPLICATE_SHARE).then(|| messages::duplicates(share))
}

/// A 64-bit hash of each row's label and features, read a column at a time.
fn row_hashes(rows: &Dataset) -> Vec<u64> {
    let mix = |hash: u64, word: u64| {
        let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    };
    let labels = rows.targets().iter();
    let mut hashes: Vec<u64> = labels.map(|&class| mix(!0, class as u64)).collect();
    for column in rows.records().columns() {
        let column = column.as_standard_layout();
        for (hash, value) in hashes.iter_mut().zip(column.as_slice().unwrap_or(&[])) {
            *hash = mix(*hash, (value + 0.0).to_bits());
        }
    }
    hashes
}

/// Passes on keys that are hashes already.
#[derive(Default)]
struct IdentityHasher(u64);

impl Hasher for IdentityHasher {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.try_into().map_or(self.0, u64::from_ne_bytes);
    }
}
