//! The words that mean "missing", "true" and "false".

use super::{date, number};

/// Nobody names a category like this, so these are missing in any column.
const ALWAYS_MISSING: [&str; 24] = [
    "N/A",
    "n/a",
    "#N/A",
    "#NA",
    "<NA>",
    "NaN",
    "nan",
    "-nan",
    "NaT",
    "NULL",
    "null",
    "(null)",
    "\\N",
    "?",
    "#N/D",
    "#DIV/0!",
    "#¡DIV/0!",
    "#VALUE!",
    "#¡VALOR!",
    "#REF!",
    "#¡REF!",
    "#NUM!",
    "#NAME?",
    "#NULL!",
];

/// These can be real labels, so they are missing only among numbers, dates or booleans.
const MISSING_AMONG_VALUES: [&str; 17] = [
    "na",
    "n.a.",
    "none",
    "nil",
    "missing",
    "undefined",
    "nd",
    "n/d",
    "n.d.",
    "s/d",
    "nulo",
    "-",
    "--",
    "–",
    "—",
    ".",
    "..",
];

pub(super) fn is_missing_in_text(word: &str) -> bool {
    ALWAYS_MISSING.contains(&word)
}

pub(super) fn is_missing_among_values(word: &str) -> bool {
    let mut spellings = ALWAYS_MISSING.iter().chain(&MISSING_AMONG_VALUES);
    // No spelling starts with a digit, and nearly every word that is asked about does.
    !word.starts_with(|first: char| first.is_ascii_digit())
        && spellings.any(|spelling| spelling.eq_ignore_ascii_case(word))
}

pub(super) fn boolean(word: &str) -> Option<bool> {
    let is = |spelling: &str| spelling.eq_ignore_ascii_case(word);
    if is("true") || is("verdadero") {
        Some(true)
    } else {
        (is("false") || is("falso")).then_some(false)
    }
}

pub(super) fn is_yes_or_no(word: &str) -> bool {
    ["yes", "no", "y", "n", "si", "sí"].contains(&word.to_lowercase().as_str())
}

/// Whether a cell holds a number or a date, as no ordinary column name does.
pub(super) fn is_value(cell: &str) -> bool {
    number::ordinary(cell).is_some()
        || [true, false]
            .iter()
            .any(|&day_first| date::parse(cell, day_first).is_some())
}

/// One spelling for all the ways in which two files can hold the same category.
///
/// A column's type depends on its other rows, so `007` stays text beside `A12` in one file and
/// becomes 7 in another. Both have the key `7`. Case and outer spaces are ignored too.
pub(crate) fn category_key(category: &str) -> String {
    let category = category.trim();
    if let Ok(whole) = category.parse::<i64>() {
        whole.to_string()
    } else if let Some(value) = number::ordinary(category) {
        value.to_string()
    } else if let Some(truth) = boolean(category) {
        truth.to_string()
    } else {
        category.to_lowercase()
    }
}
