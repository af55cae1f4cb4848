//! Numbers and dates: median imputation with a missing indicator, as scikit-learn's `SimpleImputer`.
//!
//! A column of shape `(rows,)` becomes a block of shape `(rows, 1 + indicator + time parts)`.

use chrono::{DateTime, Datelike};
use polars::prelude::Column;
use serde::{Deserialize, Serialize};

use super::counts::MissingAndUnseen;
use crate::base::Result;
use crate::prep::common::numbers;

const SECONDS_PER_HOUR: i64 = 3_600;
const SECONDS_PER_DAY: i64 = 24 * SECONDS_PER_HOUR;

/// A feature that is derived from a date.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum DatePart {
    /// From 1, January, to 12.
    Month,
    #[serde(untagged)]
    Time(TimePart),
}

/// A place in the day or in the week.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum TimePart {
    /// From 0 to 23.
    Hour,
    /// From 1, Monday, to 7.
    Weekday,
}

impl DatePart {
    /// This part of a moment that is given in days since 1970.
    pub(crate) fn of(self, days: f64) -> f64 {
        // A fraction of a day is inexact, and 05:00 must not fall in hour 4.
        let seconds = (days * SECONDS_PER_DAY as f64 + 1e-4).floor() as i64;
        (match self {
            Self::Month => DateTime::from_timestamp(seconds, 0).map_or(1, |it| it.month().into()),
            Self::Time(TimePart::Hour) => seconds.rem_euclid(SECONDS_PER_DAY) / SECONDS_PER_HOUR,
            // 1970 began on a Thursday.
            Self::Time(TimePart::Weekday) => {
                (seconds.div_euclid(SECONDS_PER_DAY) + 3).rem_euclid(7) + 1
            }
        }) as f64
    }

    pub(super) fn name(self, column: &str) -> String {
        match self {
            Self::Month => format!("{column} (month)"),
            Self::Time(TimePart::Hour) => format!("{column} (hour)"),
            Self::Time(TimePart::Weekday) => format!("{column} (weekday)"),
        }
    }
}

/// The values of these `rows`. Only the stretch of the column that holds them is converted.
pub(super) fn of_rows(
    column: &Column,
    rows: &[usize],
) -> Result<impl ExactSizeIterator<Item = f64>> {
    let first = rows.iter().min().copied().unwrap_or(0);
    let count = rows.iter().max().map_or(0, |last| last + 1 - first);
    // An error names the row in the whole column.
    let stretch = numbers(&column.slice(first as i64, count)).or_else(|_| numbers(column))?;
    Ok(rows.iter().map(move |row| stretch[row - first]))
}

/// Writes the imputed values, then the missing indicator if there is one, then the `parts`.
pub(super) fn transform(
    median: f64,
    has_indicator: bool,
    parts: &[DatePart],
    found: impl ExactSizeIterator<Item = f64>,
    block: &mut [f64],
) -> MissingAndUnseen {
    let (mut counts, rows) = (MissingAndUnseen::default(), found.len());
    let (values, rest) = block.split_at_mut(rows);
    let (indicator, rest) = rest.split_at_mut(usize::from(has_indicator) * rows);
    for (row, (cell, value)) in values.iter_mut().zip(found).enumerate() {
        counts.missing += usize::from(value.is_nan());
        *cell = if value.is_nan() { median } else { value };
        if let Some(is_missing) = indicator.get_mut(row) {
            *is_missing = f64::from(value.is_nan());
        }
    }
    for (part, cells) in parts.iter().zip(rest.chunks_mut(rows.max(1))) {
        for (cell, &days) in cells.iter_mut().zip(&*values) {
            *cell = part.of(days);
        }
    }
    counts
}

/// Writes a single feature, which is 1 in the rows that hold `value`.
pub(super) fn flag(
    value: f64,
    found: impl Iterator<Item = f64>,
    block: &mut [f64],
) -> MissingAndUnseen {
    let mut counts = MissingAndUnseen::default();
    for (cell, found) in block.iter_mut().zip(found) {
        match found {
            _ if found == value => *cell = 1.0,
            _ if found.is_nan() => counts.missing += 1,
            _ => counts.note_unseen(&found.to_string()),
        }
    }
    counts
}
