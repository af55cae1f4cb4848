//! The range of a training column, and the values that lie far outside it.

use polars::prelude::{ChunkedArray, Column, DataType, PolarsNumericType};
use serde::{Deserialize, Serialize};

use crate::read::frame::Table;
use crate::read::messages::{self, ColumnNotice};
use crate::read::values::date;

/// How many widths of the range a value must lie beyond it. Long tails reach the nearer limit, so
/// that one counts only when most of a column is past it, as after a change of unit.
const FAR: f64 = 3.0;
const SHIFTED: f64 = 0.5;
/// From here on, a regression model is extrapolating.
const EXTRAPOLATED: f64 = 0.2;
/// Sizes that all lie within this ratio of each other keep away from zero.
const NARROW_RATIO: f64 = 100.0;
const MUCH_SMALLER: f64 = 5.0;
const DAYS_PER_YEAR: f64 = 365.25;
/// New rows come later as a matter of course.
const YEARS_AHEAD: f64 = 50.0;

/// Dates count days from 1970.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Range {
    low: f64,
    high: f64,
}

impl Range {
    pub(super) const ZERO_TO_ONE: Self = Self {
        low: 0.0,
        high: 1.0,
    };
    const EMPTY: Self = Self {
        low: f64::INFINITY,
        high: f64::NEG_INFINITY,
    };

    pub(super) fn of(table: &Table, column: &Column) -> Option<Self> {
        let range = match column.dtype() {
            DataType::Float64 => Self::over(column.f64().ok()?, |real| real),
            DataType::Int64 => Self::over(column.i64().ok()?, |whole| whole as f64),
            DataType::Date | DataType::Datetime(..) => {
                let days = table.numbers(column.name()).ok()?;
                days.into_iter().fold(Self::EMPTY, Self::with)
            }
            _ => return None,
        };
        (range.low.is_finite() && range.high.is_finite()).then_some(range)
    }

    fn over<T: PolarsNumericType>(all: &ChunkedArray<T>, real: impl Fn(T::Native) -> f64) -> Self {
        let with = |range: Self, value: &T::Native| range.with(real(*value));
        all.downcast_iter()
            .fold(Self::EMPTY, |range, part| match part.validity() {
                None => part.values().as_slice().iter().fold(range, with),
                Some(_) => part.iter().flatten().fold(range, with),
            })
    }

    /// NaN changes nothing.
    #[inline]
    fn with(mut self, value: f64) -> Self {
        if value < self.low {
            self.low = value;
        }
        if value > self.high {
            self.high = value;
        }
        self
    }

    pub(super) fn holds(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    fn is_beyond(self, value: f64, widths: f64) -> bool {
        let margin = widths * (self.high - self.low);
        let keeps_from_zero = self.low > 0.0 && self.high < NARROW_RATIO * self.low;
        value < self.low - margin
            || value > self.high + margin
            || (keeps_from_zero && value > 0.0 && value * MUCH_SMALLER < self.low)
    }

    pub(super) fn is_far_from(self, value: f64) -> bool {
        self.is_beyond(value, SHIFTED)
    }

    fn is_far_in_time(self, day: f64) -> bool {
        let margin = FAR * (self.high - self.low);
        day < self.low - margin.max(DAYS_PER_YEAR)
            || day > self.high + margin.max(YEARS_AHEAD * DAYS_PER_YEAR)
    }
}

/// Counts the new values that lie outside a range, at each distance that can matter.
pub(super) struct Outside {
    range: Range,
    dates: bool,
    present: usize,
    far: Count,
    shifted: Count,
    /// Only a regression model extrapolates.
    extrapolated: Option<Count>,
}

#[derive(Clone, Copy, Default)]
struct Count {
    rows: usize,
    /// The first one's row, counted from 1, and its value.
    first: Option<(usize, f64)>,
}

impl Count {
    fn add(&mut self, is_counted: bool, row: usize, value: f64) {
        if is_counted {
            self.rows += 1;
            self.first.get_or_insert((row, value));
        }
    }
}

impl Outside {
    pub(super) fn new(range: Range, dates: bool, is_regression: bool) -> Self {
        let none = Count::default();
        Self {
            range,
            dates,
            present: 0,
            far: none,
            shifted: none,
            extrapolated: is_regression.then_some(none),
        }
    }

    pub(super) fn add(&mut self, values: &[f64], rows_before: usize) {
        let range = self.range;
        self.present += values.iter().filter(|value| !value.is_nan()).count();
        for (row, &value) in (rows_before + 1..)
            .zip(values)
            .filter(|it| !range.holds(*it.1))
        {
            let is_far = match self.dates {
                true => range.is_far_in_time(value),
                false => range.is_beyond(value, FAR),
            };
            self.far.add(is_far, row, value);
            self.shifted
                .add(!self.dates && range.is_far_from(value), row, value);
            if let Some(count) = &mut self.extrapolated {
                count.add(range.is_beyond(value, EXTRAPOLATED), row, value);
            }
        }
    }

    pub(super) fn notice(&self, name: &str) -> Option<ColumnNotice> {
        let shown = |value: f64| {
            [value, self.range.low, self.range.high].map(|value| match self.dates {
                true => date::iso((value.floor() * date::MICROS_PER_DAY as f64) as i64),
                false if value.abs() < 1e15 => value.to_string(),
                false => format!("{value:e}"),
            })
        };
        let is_mostly_shifted = 2 * self.shifted.rows > self.present;
        let far = if is_mostly_shifted {
            self.shifted
        } else {
            self.far
        };
        if let Some((row, value)) = far.first {
            return Some(messages::out_of_range(name, far.rows, row, &shown(value)));
        }
        let Count { rows, first } = self.extrapolated?;
        first.map(|(row, value)| messages::extrapolated(name, rows, row, &shown(value)))
    }
}
