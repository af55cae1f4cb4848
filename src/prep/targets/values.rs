//! A numeric target, and the rules that tell one from classes that are written as numbers.

use std::collections::{HashMap, HashSet};

use polars::prelude::{Column, DataType};

use super::classes::check_measurement;
use super::messages;
use crate::base::{Notice, Result};
use crate::prep::common::limits::MAX_CLASSES;
use crate::prep::common::{is_text, numbers};

/// The sum of the squares of larger values could overflow.
const MAX_VALUE: f64 = 1e60;
/// Fewer numbers are usually a rating or a code, which do well as classes.
const FEWEST_OF_A_QUANTITY: usize = 7;
const DIGITS: usize = 10;

/// Each row's value, or NaN if it has none. `missing_label` is the value of an empty cell.
pub(crate) fn read_values(
    column: &Column,
    missing_label: Option<&str>,
    notices: &mut Vec<Notice>,
) -> Result<Vec<f64>> {
    let name = column.name();
    if column.dtype().is_temporal() {
        return Err(messages::target_is_a_date(name));
    }
    let mut values = match numbers(column) {
        Err(_) if is_text(column) => {
            let cells = column.str()?.iter().flatten();
            return Err(messages::target_is_text(
                name,
                cells.min_by_key(|cell| is_amount(cell)),
            ));
        }
        values => values?,
    };
    if let Some(row) = values.iter().position(|value| value.abs() > MAX_VALUE) {
        return Err(messages::target_too_large(name, row + 1, values[row]));
    }
    let empty = values.iter_mut().filter(|value| value.is_nan());
    match missing_label.map(|label| (label, label.trim().parse::<f64>())) {
        Some((_, Ok(given))) if given.abs() <= MAX_VALUE => empty.for_each(|value| *value = given),
        Some((label, _)) => return Err(messages::missing_label_is_text(name, label)),
        None => {
            let count = empty.count();
            notices.extend((count > 0).then(|| messages::rows_without_target(name, count)));
        }
    }
    Ok(values)
}

/// Digits, perhaps with separators, a sign and a currency.
fn is_amount(cell: &str) -> bool {
    let is_mark = |letter: char| " .,+-$€£¥%".contains(letter);
    cell.contains(|letter: char| letter.is_ascii_digit())
        && cell.chars().all(|it| it.is_ascii_digit() || is_mark(it))
}

/// The distinct numbers with their rows. It stops once they are too many for classes.
fn tally(column: &Column) -> Option<(Vec<String>, Vec<usize>)> {
    matches!(column.dtype(), DataType::Float64 | DataType::Int64).then_some(())?;
    let mut counts = HashMap::<u64, usize>::new();
    for value in numbers(column).ok()?.into_iter().filter(|it| !it.is_nan()) {
        *counts.entry((value + 0.0).to_bits()).or_default() += 1;
        if counts.len() > MAX_CLASSES {
            break;
        }
    }
    let written = |(bits, rows)| (f64::from_bits(bits).to_string(), rows);
    Some(counts.into_iter().map(written).unzip())
}

/// Whether the column holds numbers that cannot be classes, or text that mostly does.
pub(crate) fn is_measurement(column: &Column) -> bool {
    let Ok(cells) = column.str() else {
        return tally(column).is_some_and(|it| check_measurement("", &it.0, &it.1).is_err());
    };
    let amounts = Vec::from_iter(cells.iter().flatten().filter(|cell| is_amount(cell)));
    2 * amounts.len() > column.len() - column.null_count()
        && HashSet::<&str>::from_iter(amounts).len() > MAX_CLASSES
}

/// For classes that were read from `column`, and have these `counts`.
pub(crate) fn quantity_notice(column: &Column, counts: &[usize]) -> Option<Notice> {
    let (rarest, commonest) = (counts.iter().min()?, counts.iter().max()?);
    // Codes, such as the ten digits, tend to be equally common.
    let are_codes = counts.len() <= DIGITS && *commonest <= 2 * rarest;
    (column.dtype().is_primitive_numeric() && counts.len() >= FEWEST_OF_A_QUANTITY && !are_codes)
        .then(|| messages::looks_like_a_quantity(column.name(), counts.len()))
}

/// Refuses training values from which nothing can be learned.
pub(crate) fn check_varies(target: &str, values: &[f64]) -> Result<()> {
    match values.iter().any(|&value| value != values[0]) {
        true => Ok(()),
        false => Err(messages::constant_target(target, values.first().copied())),
    }
}
