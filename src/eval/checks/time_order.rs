//! Finds a score that holds only for the period of the training rows.
//!
//! A small forest predicts the latest training rows twice. First it learns from earlier rows alone.
//! Then it also learns from half of the latest ones, as after a random split.

use rand::seq::SliceRandom;

use super::messages;
use crate::base::{Notice, Result, Text, parallel, sort_rows};
use crate::eval::metrics::{LabelledPredictions, descending_key, deviation, mean, ratio};
use crate::eval::resampling::sample_indices;
use crate::eval::significance::AucTest;
use crate::model::{forest, train};
use crate::prep::{Data, RawColumn, Rows, class_counts, name_has, name_words, seeded, take};

const MIN_ROWS: usize = 100;
/// A longer table gives this many blocks of consecutive rows. A random sample would part the
/// neighbours whose likeness is the danger.
const BLOCKS: usize = 10;
const BLOCK_ROWS: usize = 250;
const EARLIER_SHARE: f64 = 0.7;
const TREES: usize = 16;
const MIN_LEAF: usize = 3;
const MAX_TIME_COLUMNS: usize = 2;
/// The least fall in AUC, and the p-value that it needs.
const MIN_FALL: f64 = 0.1;
const MAX_P: f64 = 0.01;
/// The same for a numeric target: the least ratio of the two errors, and the t statistic.
const MIN_RISE: f64 = 1.25;
const MIN_T: f64 = 3.0;

const DATE_WORDS: &str = "date datetime timestamp fecha";
/// These mean a time only as a column's whole name: `delivery_time` is a duration.
const UNIT_NAMES: &str = "t time year yr month week day period step año anio ano mes semana dia día periodo período tiempo";
const BIRTH_WORDS: &str = "birth birthdate birthday born dob nacimiento nac";

pub(super) fn find(data: &Data) -> Option<Notice> {
    if !data.is_split_at_random() || data.train_rows() < MIN_ROWS {
        return None;
    }
    let by_time = |column: RawColumn| Some((column.name.to_owned(), order_by_time(data, column)?));
    let times = Vec::from_iter(
        data.raw_columns()
            .filter_map(by_time)
            .take(MAX_TIME_COLUMNS),
    );
    if times.is_empty() {
        let (order, counter) = order_of_table(data)?;
        let scores = fall(data, &order, counter)?;
        return Some(messages::fails_on_last_rows(counter, scores));
    }
    times.iter().find_map(|(column, order)| {
        let has_missing = order.len() < data.train_rows();
        let scores = fall(data, order, Some(column))?;
        Some(messages::fails_on_later_rows(column, has_missing, scores))
    })
}

/// The training rows that have a time, the earliest first, if the column holds times.
fn order_by_time(data: &Data, column: RawColumn) -> Option<Vec<usize>> {
    let has = |list: &str| name_has(column.name, list);
    let is_named = has(DATE_WORDS) || (name_words(column.name).len() == 1 && has(UNIT_NAMES));
    if column.categories().is_some() || has(BIRTH_WORDS) || !(column.is_date() || is_named) {
        return None;
    }
    let mut rows = Vec::from_iter(0..data.train_rows());
    let times = column.values(&rows);
    rows.retain(|&row| !times[row].is_nan());
    // The rows of one moment may be sorted by their label.
    rows.shuffle(&mut seeded(data.seed()));
    sort_rows(&mut rows, &|row| !descending_key(times[row]));
    let (first, last) = (times[*rows.first()?], times[*rows.last()?]);
    // A month, a day of the month and a time of day come round again.
    let is_cyclic = if column.is_date() {
        last - first < 1.0 && first.abs() < 1.0
    } else {
        last <= 31.0
    };
    (first < last && !is_cyclic && 2 * rows.len() >= times.len()).then_some(rows)
}

/// The table's own order, if neighbouring rows tend to share their label and no sorting explains
/// it. Also gives a column that numbers the rows.
fn order_of_table(data: &Data) -> Option<(Vec<usize>, Option<&str>)> {
    let (order, [labels, _]) = (data.in_table_order(), data.classes_or_halves());
    let classes = data.classes().len().max(2);
    let changes = order
        .windows(2)
        .filter(|two| labels[two[0]] != labels[two[1]]);
    let changes = changes.count();
    let shares = class_counts(&labels, classes).into_iter();
    let same: f64 = shares.map(|rows| ratio(rows, order.len()).powi(2)).sum();
    // The runs test. This bound on the deviation holds for any class sizes.
    let expected = (1.0 - same) * order.len() as f64;
    let is_dependent = (changes as f64) < expected - 4.0 * (2.0 * expected * same).sqrt();
    if !is_dependent || changes < 5 * classes {
        return None;
    }
    let rows = take(&order, &sample_indices(order.len(), 500, data.seed()));
    let features = data.encoder().column_names();
    let mut counter = None;
    for column in data.raw_columns() {
        let values = column.values(&rows);
        let is_sorted = values.is_sorted() || values.iter().rev().is_sorted();
        if !is_sorted || values[0] == values[values.len() - 1] {
            continue;
        }
        let is_feature = features.iter().any(|name| name == column.name);
        if is_feature && !name_has(column.name, UNIT_NAMES) {
            return None;
        } else if column.categories().is_none() && values.is_sorted() {
            counter = counter.or(Some(column.name));
        }
    }
    Some((order, counter))
}

/// The two scores, without and with rows of the same period, if the first is clearly worse.
fn fall(data: &Data, order: &[usize], time: Option<&str>) -> Option<Text> {
    let step = order.len() / BLOCKS;
    let blocks = (0..BLOCKS).flat_map(|block| &order[block * step..][..step.min(BLOCK_ROWS)]);
    let mut earlier = Vec::from_iter(blocks.copied());
    let latest = earlier.split_off((EARLIER_SHARE * earlier.len() as f64) as usize);
    match data.is_regression() {
        true => rise_in_error(data, &earlier, &latest, time).map(messages::two_errors),
        false => fall_in_auc(data, earlier, latest, time).map(messages::two_aucs),
    }
}

/// The predictions of the odd and of the even `latest` rows, each after learning from the others too.
fn with_neighbours(
    data: &Data,
    earlier: &[usize],
    latest: &[usize],
) -> Option<[LabelledPredictions; 2]> {
    let half = |start: usize| Vec::from_iter(latest.iter().copied().skip(start).step_by(2));
    let with_half =
        |known: usize| predict(data, &[earlier, &half(known)].concat(), &half(1 - known)).ok();
    let (odd, even) = parallel::join(|| with_half(0), || with_half(1));
    Some([odd?, even?])
}

fn rise_in_error(
    data: &Data,
    earlier: &[usize],
    latest: &[usize],
    time: Option<&str>,
) -> Option<[f64; 2]> {
    let errors = |rows: LabelledPredictions| {
        Some(Vec::from_iter(
            rows.values?.residuals().into_iter().map(f64::abs),
        ))
    };
    let [odd, even] = with_neighbours(data, earlier, latest)?.map(errors);
    let halves = [even?, odd?];
    let with = Vec::from_iter((0..latest.len()).map(|at| halves[at % 2][at / 2]));
    let rise = |data: &Data| {
        let without = errors(predict(data, earlier, latest).ok()?)?;
        let rises = Vec::from_iter(without.iter().zip(&with).map(|(a, b)| a - b));
        let is_real = mean(&rises) * (rises.len() as f64).sqrt() > MIN_T * deviation(&rises);
        Some(mean(&without)).filter(|&error| is_real && error > MIN_RISE * mean(&with))
    };
    let without = rise(data)?;
    // A forest may be misled by the time as a feature, unless it is the only one.
    let timeless = match time.filter(|_| data.raw_columns().count() > 1) {
        Some(time) => rise(&data.ignoring(time))?,
        None => without,
    };
    Some([without.min(timeless), mean(&with)])
}

fn fall_in_auc(
    data: &Data,
    mut earlier: Vec<usize>,
    mut latest: Vec<usize>,
    time: Option<&str>,
) -> Option<(f64, f64)> {
    // A class that had not appeared yet says nothing of the model. A fit needs one row of it.
    let labels = data.train.labels();
    let seen = class_counts(
        earlier.iter().map(|&row| &labels[row]),
        data.classes().len(),
    );
    latest.retain(|&row| seen[labels[row]] > 0);
    for class in (0..seen.len()).filter(|&class| seen[class] == 0) {
        earlier.extend(labels.iter().position(|&label| label == class));
    }

    let from_earlier = predict(data, &earlier, &latest).ok()?;
    let without = from_earlier.auc().filter(|&auc| auc <= 1.0 - MIN_FALL)?;
    let [odd, even] = with_neighbours(data, &earlier, &latest)?;
    let with = odd.auc()?.midpoint(even.auc()?);
    let counts = from_earlier.confusion();
    let falls = |&without: &f64| {
        let fall = with - without.max(0.5);
        fall >= MIN_FALL && AucTest::from_counts(0.5 + fall, &counts).p < MAX_P
    };
    // A forest may be misled by the time as a feature, which a split in time leaves out.
    let time = time.filter(|_| falls(&without));
    let timeless =
        time.and_then(|time| predict(&data.ignoring(time), &earlier, &latest).ok()?.auc());
    let without = timeless.map_or(without, |auc| auc.max(without));
    falls(&without).then_some((without, with))
}

fn predict(data: &Data, learned: &[usize], tested: &[usize]) -> Result<LabelledPredictions> {
    let part = data.within_train(&Rows::new(learned.to_vec(), tested.to_vec()))?;
    LabelledPredictions::of(
        &train(&part, forest().trees(TREES).min_leaf(MIN_LEAF))?,
        &part.test,
    )
}
