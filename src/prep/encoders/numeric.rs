//! Numbers and dates: median imputation with a missing indicator, as scikit-learn's `SimpleImputer`.
//!
//! A column of shape `(rows,)` becomes a block of shape `(rows, 1 + indicator + time parts)`.

use chrono::{DateTime, Datelike};
use serde::{Deserialize, Serialize};

use super::counts::MissingAndUnseen;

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

/// Writes the imputed values, then the missing indicator if there is one, then the `parts`.
pub(super) fn transform(
    median: f64,
    has_indicator: bool,
    parts: &[DatePart],
    all: &[f64],
    rows: &[usize],
    block: &mut [f64],
) -> MissingAndUnseen {
    let mut counts = MissingAndUnseen::default();
    let (values, rest) = block.split_at_mut(rows.len());
    for (cell, &row) in values.iter_mut().zip(rows) {
        counts.missing += usize::from(all[row].is_nan());
        *cell = if all[row].is_nan() { median } else { all[row] };
    }
    let (indicator, rest) = rest.split_at_mut(usize::from(has_indicator) * rows.len());
    for (cell, &row) in indicator.iter_mut().zip(rows) {
        *cell = f64::from(all[row].is_nan());
    }
    for (part, cells) in parts.iter().zip(rest.chunks_mut(rows.len().max(1))) {
        for (cell, &days) in cells.iter_mut().zip(&*values) {
            *cell = part.of(days);
        }
    }
    counts
}

/// Writes a single feature, which is 1 in the rows that hold `value`.
pub(super) fn flag(value: f64, all: &[f64], rows: &[usize], block: &mut [f64]) -> MissingAndUnseen {
    let mut counts = MissingAndUnseen::default();
    for (cell, &row) in block.iter_mut().zip(rows) {
        match all[row] {
            found if found == value => *cell = 1.0,
            found if found.is_nan() => counts.missing += 1,
            found => counts.note_unseen(&found.to_string()),
        }
    }
    counts
}
