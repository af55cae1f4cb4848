//! The checks that speak up. docs/comparing.md states each rule.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use super::confusion::ratio;
use super::scored::{Dataset, Scored, sample};
use super::significance::{LEVEL, mcnemar};
use super::{Confusion, Evaluation, Facts, Judgement, leak, messages};
use crate::base::{Notice, Result};
use crate::model::Model;
use crate::prep::Data;

const IMBALANCE_RATIO: usize = 4;
const DUPLICATE_SHARE: f64 = 0.01;
const DUPLICATE_ROWS: usize = 20_000;
const OVERFITTING_GAP: f64 = 0.05;
const OVERFITTING_ROWS: usize = 2_000;
const FEW_TEST_ROWS: usize = 10;

pub(crate) fn on_data(data: &Data) -> Vec<Notice> {
    let facts = Facts::of(data);
    let (mut notices, duplicates) = rayon::join(|| leak::suspects(data), || duplicates(data));
    notices.extend(duplicates);
    notices.extend(imbalance(&facts));
    notices.extend(thin_test_class(data));
    notices
}

pub(super) fn on_answers(evaluation: &Evaluation, seed: u64) -> Vec<Notice> {
    let (counts, facts) = (&evaluation.counts, &evaluation.facts);
    let mut notices = Vec::new();
    if let Some(class) = counts.only_answer() {
        notices.push(messages::one_class(&facts.classes[class]));
    }
    let majority = counts.class(facts.majority);
    let lead = mcnemar(
        counts.correct() - majority.hits,
        majority.actual - majority.hits,
        counts.rows(),
    );
    // A lead that would hold with both questions asked saves the work of shuffling labels.
    let is_plain = evaluation.groups.is_none() && lead.value > 0.0 && 2.0 * lead.p < LEVEL;
    if !is_plain && let Ok(judgement) = Judgement::alone(evaluation, seed) {
        let model = judgement.leader();
        if !judgement.beats(model, judgement.baseline_place()) {
            let ordering = judgement.ordering(model).filter(|one| one.is_real());
            notices.push(messages::accuracy_of_baseline(counts, facts, ordering));
        }
    }
    notices
}

pub(super) fn overfitting(model: &Model, data: &Data, test: &Confusion) -> Result<Option<Notice>> {
    if data.tests_on_training_rows() {
        return Ok(None);
    }
    let seen = sample(data.train(), OVERFITTING_ROWS, data.seed());
    let train = Scored::of(model, &seen)?.confusion();
    let variance = |counts: &Confusion| {
        counts.accuracy() * (1.0 - counts.accuracy()) / counts.rows().max(1) as f64
    };
    let noise = 2.0 * (variance(&train) + variance(test)).sqrt();
    let overfits = train.accuracy() - test.accuracy() > OVERFITTING_GAP.max(noise);
    let notice = || messages::overfitting(train.accuracy(), test.accuracy(), data.is_ordered());
    Ok(overfits.then(notice))
}

pub(crate) fn imbalance(facts: &Facts) -> Option<Notice> {
    let present = facts.train_counts.iter().zip(&facts.classes);
    let (&rare, name) = present.filter(|(rows, _)| **rows > 0).min()?;
    let common = facts.train_counts[facts.majority];
    let share = |rows| ratio(rows, facts.train_rows());
    let majority = &facts.classes[facts.majority];
    (common >= IMBALANCE_RATIO * rare)
        .then(|| messages::imbalance(name, share(rare), majority, share(common)))
}

fn thin_test_class(data: &Data) -> Option<Notice> {
    let (rows, class) = data.test_counts().into_iter().zip(data.classes()).min()?;
    (rows < FEW_TEST_ROWS).then(|| messages::few_test_rows(class, rows))
}

fn duplicates(data: &Data) -> Option<Notice> {
    if data.tests_on_training_rows() {
        return None;
    }
    let mut unmatched = HashMap::<u64, usize, BuildHasherDefault<Mixed>>::default();
    let test = fingerprints(&sample(data.test(), DUPLICATE_ROWS, data.seed()));
    for &row in &test {
        *unmatched.entry(row).or_default() += 1;
    }
    let train = fingerprints(data.train());
    let repeated = train.iter().filter_map(|row| unmatched.remove(row)).sum();
    let share = ratio(repeated, test.len());
    (share >= DUPLICATE_SHARE).then(|| messages::duplicates(share))
}

/// A 64-bit digest of each row's label and features, read a column at a time.
fn fingerprints(rows: &Dataset) -> Vec<u64> {
    let mix = |digest: u64, word: u64| {
        let product = u128::from(digest ^ word) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    };
    let labels = rows.targets().iter();
    let mut digests: Vec<u64> = labels.map(|&class| mix(!0, class as u64)).collect();
    for column in rows.records().columns() {
        let column = column.as_standard_layout();
        for (digest, value) in digests.iter_mut().zip(column.as_slice().unwrap_or(&[])) {
            *digest = mix(*digest, (value + 0.0).to_bits());
        }
    }
    digests
}

/// Passes on keys that are digests already.
#[derive(Default)]
struct Mixed(u64);

impl Hasher for Mixed {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.try_into().map_or(self.0, u64::from_ne_bytes);
    }
}
