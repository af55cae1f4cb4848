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

    pub(super) fn warning(self, name: &str, values: &[f64], dates: bool) -> Option<ColumnNotice> {
        let count = |test: &dyn Fn(f64) -> bool| values.iter().filter(|v| test(**v)).count();
        let mostly = 2 * count(&|value| self.is_far_from(value)) > count(&|value| !value.is_nan());
        let is_far = |value: f64| match dates {
            true => self.is_far_in_time(value),
            false => self.is_beyond(value, if mostly { SHIFTED } else { FAR }),
        };
        let (rows, row, shown) = self.find(values, dates, &is_far)?;
        Some(messages::out_of_range(name, rows, row, &shown))
    }

    pub(super) fn extrapolation(
        self,
        name: &str,
        values: &[f64],
        dates: bool,
    ) -> Option<ColumnNotice> {
        let is_far = |value: f64| self.is_beyond(value, EXTRAPOLATED);
        let (rows, row, shown) = self.find(values, dates, &is_far)?;
        Some(messages::extrapolated(name, rows, row, &shown))
    }

    /// How many values are far, the first one's row, and that value with the ends of the range.
    fn find(
        self,
        values: &[f64],
        dates: bool,
        is_far: &dyn Fn(f64) -> bool,
    ) -> Option<(usize, usize, [String; 3])> {
        let row = values.iter().position(|&value| is_far(value))?;
        let shown = [values[row], self.low, self.high].map(|value| match dates {
            true => date::iso((value.floor() * date::MICROS_PER_DAY as f64) as i64),
            false if value.abs() < 1e15 => value.to_string(),
            false => format!("{value:e}"),
        });
        let rows = values.iter().filter(|&&value| is_far(value)).count();
        Some((rows, row + 1, shown))
    }
}
