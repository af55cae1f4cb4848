//! Finds test rows that are copies of training rows.
//!
//! With few possible rows, different cases are equal by chance. A row that takes one column's value
//! from another row then has an equal about as often. A real copy loses its equal.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use super::messages;
use crate::base::interrupt::checkpoint;
use crate::base::{Notice, SortShort};
use crate::eval::metrics::ratio;
use crate::eval::resampling::sample_indices;
use crate::prep::{Data, class_counts, mix_hash, seeded, take};

const NOTICE_SHARE: f64 = 0.01;
/// Fewer copies cannot hide much of a model's errors, unless they are half of a class.
const DOUBT_SHARE: f64 = 0.1;
const MAX_TEST_ROWS: usize = 20_000;
/// One very common row, such as all zeros, will be as common among new rows.
const MOST_COUNTED_COPIES: usize = 3;
/// Copies are this many times as frequent as rows that are equal by chance.
const ABOVE_CHANCE: f64 = 1.5;
const PERMUTED_COLUMNS: usize = 12;

type Hashes<T> = HashMap<u64, T, BuildHasherDefault<IdentityHasher>>;

pub(super) fn find(data: &Data) -> Option<Notice> {
    let rows = HashedRows::of(data);
    // A numeric target counts as one class.
    let class_of = |&row: &usize| data.test.labels().get(row).copied().unwrap_or(0);
    let labels = Vec::from_iter(rows.sample.iter().map(class_of));
    let test = rows.test.iter().zip(&rows.sample);
    let test = Vec::from_iter(test.map(|(&hash, &row)| mix_hash(hash, data.test.target_key(row))));
    let train =
        (rows.train.iter().zip(0..)).map(|(&hash, row)| mix_hash(hash, data.train.target_key(row)));
    let is_copy = are_among(&test, train);

    let mut copies = Hashes::<usize>::default();
    let mut of_class = vec![0; data.test_classes().len().max(1)];
    for row in (0..test.len()).filter(|&row| is_copy[row]) {
        let count = copies.entry(test[row]).or_default();
        *count += 1;
        of_class[labels[row]] += usize::from(*count <= MOST_COUNTED_COPIES);
    }
    let counted = ratio(of_class.iter().sum(), test.len());
    if counted < NOTICE_SHARE || copies.len() < 2 || rows.are_equal_by_chance(data) {
        return None;
    }
    let sizes = class_counts(&labels, of_class.len());
    let is_oversampled = |(&own, size): (&usize, usize)| own >= 5 && 2 * own >= size;
    let is_doubt = counted >= DOUBT_SHARE || of_class.iter().zip(sizes).any(is_oversampled);
    let share = ratio(copies.values().sum(), test.len());
    Some(messages::duplicates(share).with_doubt(is_doubt))
}

/// Each row's hash is a sum over its features, so that one column can be exchanged in it.
struct HashedRows {
    train: Vec<u64>,
    /// The test rows that are checked, and their hashes.
    sample: Vec<usize>,
    test: Vec<u64>,
}

fn add_feature(hashes: &mut [u64], feature: usize, values: impl Iterator<Item = f64>) {
    let key = mix_hash(!0, feature as u64);
    for (hash, value) in hashes.iter_mut().zip(values) {
        *hash = hash.wrapping_add(mix_hash(key, (value + 0.0).to_bits()));
    }
}

impl HashedRows {
    fn of(data: &Data) -> Self {
        let mut train = vec![0; data.train_rows()];
        for (column, (_, features)) in data.column_groups().into_iter().enumerate() {
            let as_tested = data.encoded_as_tested(column);
            let stored = match &as_tested {
                Some(own) => own.stored(0..features.len()),
                None => data.train.records().stored(features.clone()),
            };
            for (feature, (_, values)) in features.zip(stored) {
                add_feature(
                    &mut train,
                    feature,
                    (0..data.train_rows()).map(|row| values.value(row)),
                );
            }
        }
        let sample = sample_indices(data.test_rows(), MAX_TEST_ROWS, data.seed());
        Self {
            train,
            test: test_hashes(data, &sample, 0..data.features().len()),
            sample,
        }
    }

    /// A column that depends on the others breaks the equality in any table. So one column that
    /// keeps it is enough.
    fn are_equal_by_chance(&self, data: &Data) -> bool {
        let count = self.sample.len();
        let donors = rand::seq::index::sample(&mut seeded(data.seed()), count, count).into_vec();
        let mut permuted = Vec::new();
        for (_, features) in data.column_groups() {
            let own = test_hashes(data, &self.sample, features);
            let changed = (0..count).filter(|&row| own[row] != own[donors[row]]);
            let exchanged = |row: usize| {
                let others = self.test[row].wrapping_sub(own[row]);
                (row, others.wrapping_add(own[donors[row]]))
            };
            let column: (Vec<usize>, Vec<u64>) = changed.map(exchanged).unzip();
            // The columns that vary most give the most evidence.
            permuted.push(column);
            permuted.sort_short_by_key(|(rows, _)| std::cmp::Reverse(rows.len()));
            permuted.truncate(PERMUTED_COLUMNS);
        }
        let most = permuted.first().map_or(0, |(rows, _)| rows.len());
        permuted.retain(|(rows, _)| 3 * rows.len() >= most);
        let has_equal = are_among(&self.test, self.train.iter().copied());
        permuted.iter().any(|(rows, hashes)| {
            checkpoint();
            let after = are_among(hashes, self.train.iter().copied());
            is_about_as_often(&take(&has_equal, rows), &after)
        })
    }
}

fn test_hashes(data: &Data, rows: &[usize], features: std::ops::Range<usize>) -> Vec<u64> {
    let mut hashes = vec![0; rows.len()];
    for (feature, values) in data.test.records().stored(features) {
        add_feature(
            &mut hashes,
            feature,
            rows.iter().map(|&row| values.value(row)),
        );
    }
    hashes
}

/// Each list says of the same rows whether they have an equal.
fn is_about_as_often(before: &[bool], after: &[bool]) -> bool {
    let count = |found: &[bool]| found.iter().filter(|&&found| found).count() as f64;
    // The mean of a Poisson count that is above zero this often.
    let equals = |found: &[bool]| -(1.0 - count(found) / (found.len() + 1) as f64).ln();
    let discordant = before.iter().zip(after).filter(|(a, b)| a != b).count() as f64;
    let within_noise = count(before) - count(after) <= 2.0 * discordant.sqrt();
    count(after) > 0.0 && (within_noise || equals(before) <= ABOVE_CHANCE * equals(after))
}

/// Whether each of a few `hashes` occurs among many `others`.
fn are_among(hashes: &[u64], others: impl Iterator<Item = u64>) -> Vec<bool> {
    let mut found = Hashes::from_iter(hashes.iter().map(|&hash| (hash, false)));
    for other in others {
        if let Some(is_found) = found.get_mut(&other) {
            *is_found = true;
        }
    }
    hashes.iter().map(|hash| found[hash]).collect()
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
