//! Finds two kinds of target leakage that need not predict every row: a column that is filled in
//! for only one class, and cells that contain their row's label.

use crate::eval::metrics::ratio;
use crate::prep::{class_counts, commonest, name_words};

/// The rows that give a class away must be this pure, and hold this share of the class.
const PURITY: f64 = 0.97;
const MIN_COVERAGE: f64 = 0.25;
/// A zero is often a real measurement, and a class that has most of the rows may have kinds of its
/// own. Those need more.
const HIGH_COVERAGE: f64 = 0.5;
/// The rows of other classes that chance must be expected to put there.
const MIN_EXPECTED: f64 = 20.0;
const MIN_ROWS: usize = 10;

#[derive(Clone, Copy)]
pub(super) enum Giveaway {
    Present(usize),
    Missing(usize),
    Nonzero(usize),
    ContainsLabel,
}

/// `values` are NaN where missing, and index the `categories` if there are any.
pub(super) fn find(
    values: &[f64],
    categories: Option<&[String]>,
    labels: &[usize],
    classes: &[String],
) -> Option<Giveaway> {
    by_presence(values, categories.is_none(), labels, classes.len()).or_else(|| {
        contains_label(values, categories?, labels, classes).then_some(Giveaway::ContainsLabel)
    })
}

pub(super) fn by_presence(
    values: &[f64],
    are_numbers: bool,
    labels: &[usize],
    classes: usize,
) -> Option<Giveaway> {
    let sizes = class_counts(labels, classes);
    let only_class = |wanted: fn(f64) -> bool, coverage: f64| {
        let rows = values.iter().zip(labels).filter(|row| wanted(*row.0));
        only_class(
            &class_counts(rows.map(|row| row.1), sizes.len()),
            &sizes,
            coverage,
        )
    };
    let present = only_class(|value| !value.is_nan(), MIN_COVERAGE).map(Giveaway::Present);
    let by_missing =
        present.or_else(|| only_class(f64::is_nan, MIN_COVERAGE).map(Giveaway::Missing));
    let nonzero = || only_class(|value| value.abs() > 0.0, HIGH_COVERAGE).map(Giveaway::Nonzero);
    by_missing.or_else(|| are_numbers.then(nonzero)?)
}

/// The class that nearly all the `counts` belong to, if its size does not explain that.
fn only_class(counts: &[usize], sizes: &[usize], min_coverage: f64) -> Option<usize> {
    let class = commonest(counts);
    let (own, all) = (counts[class], counts.iter().sum::<usize>());
    let coverage = ratio(own, sizes[class]);
    let others = sizes.iter().sum::<usize>() - sizes[class];
    let min_coverage = match sizes[class] > 2 * others {
        true => HIGH_COVERAGE,
        false => min_coverage,
    };
    let expected = coverage * others as f64;
    let is_pure = (all - own) as f64 <= (1.0 - PURITY) * expected.min(all as f64);
    (is_pure && own >= MIN_ROWS && coverage >= min_coverage && expected >= MIN_EXPECTED)
        .then_some(class)
}

/// Whether half of the classes are named, among other words, in most of their rows and few others.
fn contains_label(
    values: &[f64],
    categories: &[String],
    labels: &[usize],
    classes: &[String],
) -> bool {
    let names = Vec::from_iter(classes.iter().map(|class| name_words(class)));
    let mut named_in = vec![None; categories.len()];
    let (mut own, mut other) = (vec![0; classes.len()], vec![0; classes.len()]);
    for (&value, &label) in values.iter().zip(labels).filter(|row| !row.0.is_nan()) {
        let named: &Vec<usize> = named_in[value as usize].get_or_insert_with(|| {
            let words = name_words(&categories[value as usize]);
            let holds = |name: &[String]| {
                (1..words.len()).contains(&name.len())
                    && words.windows(name.len()).any(|part| part == name)
            };
            (0..names.len()).filter(|&at| holds(&names[at])).collect()
        });
        for &class in named {
            own[class] += usize::from(class == label);
            other[class] += usize::from(class != label);
        }
    }
    let sizes = class_counts(labels, classes.len());
    let is_named = |&class: &usize| {
        let share = ratio(own[class], sizes[class]);
        let elsewhere = ratio(other[class], labels.len() - sizes[class]);
        own[class] >= MIN_ROWS && share >= 0.5 && elsewhere <= share / 4.0
    };
    2 * (0..classes.len()).filter(is_named).count() >= classes.len()
}
