//! Columns as an Excel workbook. Text is stored as text, so no cell is a formula or a link.

use std::ops::Range;
use std::path::Path;

use polars::prelude::{Column, DataType, TimeUnit};
use rust_xlsxwriter::{Format, Workbook, XlsxError};

use super::messages;
use crate::base::Result;
use crate::base::interrupt::checkpoint;
use crate::base::messages::cannot_write;

/// Excel's limits. The header takes one more row.
const MAX_ROWS: usize = 1_048_575;
const MAX_COLUMNS: usize = 16_384;
const MAX_CHARACTERS: usize = 32_767;
/// Excel rounds a whole number of more than 15 digits.
const MAX_WHOLE: f64 = 1e15;
/// Excel's number for 1970-01-01.
const EPOCH: f64 = 25_569.0;
/// From 1900-03-01, since Excel takes 1900 for a leap year, to the end of 9999.
const DATES: Range<f64> = 61.0..2_958_466.0;
const MICROSECONDS_PER_DAY: f64 = 86_400e6;
/// In characters. A date that does not fit its column shows as `####`.
const WIDTHS: Range<usize> = 11..40;

enum Value {
    Missing,
    Number(f64),
    Boolean(bool),
    Text(String),
}

pub(super) fn file_bytes(columns: &[Column], path: &Path) -> Result<Vec<u8>> {
    let rows = columns.first().map_or(0, Column::len);
    if rows > MAX_ROWS || columns.len() > MAX_COLUMNS {
        let (size, limit) = ((rows, columns.len()), (MAX_ROWS, MAX_COLUMNS));
        return Err(messages::too_large_for_excel(path, size, limit));
    }
    let failed = |cause: XlsxError| cannot_write(path, std::io::Error::other(cause));
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.set_freeze_panes(1, 0).map_err(failed)?;
    for (at, column) in (0..).zip(columns) {
        let (name, pattern) = (column.name().as_str(), date_pattern(column.dtype()));
        let width = name.chars().count().max(pattern.map_or(0, str::len)) + 2;
        (sheet.set_column_width(at, width.clamp(WIDTHS.start, WIDTHS.end) as f64))
            .map_err(failed)?;
        let date_format = pattern.map(|pattern| Format::new().set_num_format(pattern));
        let header = Value::Text(name.to_owned());
        for (row, value) in (0..).zip(std::iter::once(header).chain(values(column)?)) {
            checkpoint();
            match (value, &date_format) {
                (Value::Missing, _) => continue,
                (Value::Text(text), _) if text.encode_utf16().count() > MAX_CHARACTERS => {
                    return Err(messages::too_long_for_excel(
                        path,
                        name,
                        row,
                        MAX_CHARACTERS,
                    ));
                }
                (Value::Text(text), _) => sheet.write_string(row, at, text),
                (Value::Boolean(value), _) => sheet.write_boolean(row, at, value),
                (Value::Number(value), None) => sheet.write_number(row, at, value),
                (Value::Number(days), Some(format)) => {
                    sheet.write_number_with_format(row, at, days, format)
                }
            }
            .map_err(failed)?;
        }
    }
    workbook.save_to_buffer().map_err(failed)
}

fn date_pattern(kind: &DataType) -> Option<&'static str> {
    match kind {
        DataType::Date => Some("yyyy-mm-dd"),
        DataType::Datetime(..) => Some("yyyy-mm-dd hh:mm:ss"),
        _ => None,
    }
}

fn values(column: &Column) -> Result<Vec<Value>> {
    let kind = column.dtype();
    let days = |per_day: f64| {
        let days = move |count: f64| EPOCH + count / per_day;
        numbers(column, days, |days| DATES.contains(&days))
    };
    match kind {
        DataType::Boolean => {
            let value = |cell: Option<bool>| cell.map_or(Value::Missing, Value::Boolean);
            Ok(column.bool()?.iter().map(value).collect())
        }
        DataType::Date => days(1.0),
        DataType::Datetime(TimeUnit::Milliseconds, _) => days(MICROSECONDS_PER_DAY / 1e3),
        DataType::Datetime(TimeUnit::Microseconds, _) => days(MICROSECONDS_PER_DAY),
        DataType::Datetime(TimeUnit::Nanoseconds, _) => days(MICROSECONDS_PER_DAY * 1e3),
        _ if kind.is_integer() => numbers(column, |it| it, |whole| whole.abs() < MAX_WHOLE),
        _ if kind.is_float() => numbers(column, |it| it, f64::is_finite),
        _ => texts(column),
    }
}

/// A number that does not `fit` in Excel is written as text.
fn numbers(
    column: &Column,
    convert: impl Fn(f64) -> f64,
    fits: impl Fn(f64) -> bool,
) -> Result<Vec<Value>> {
    let stored = column.to_physical_repr().cast(&DataType::Float64)?;
    let mut values = Vec::with_capacity(column.len());
    for (row, number) in stored.f64()?.iter().enumerate() {
        match number.filter(|number| !number.is_nan()).map(&convert) {
            None => values.push(Value::Missing),
            Some(number) if fits(number) => values.push(Value::Number(number)),
            Some(_) => values.extend(texts(&column.slice(row as i64, 1))?),
        }
    }
    Ok(values)
}

fn texts(column: &Column) -> Result<Vec<Value>> {
    let texts = column.cast(&DataType::String)?;
    let value = |cell: Option<&str>| cell.map_or(Value::Missing, |text| Value::Text(text.into()));
    Ok(texts.str()?.iter().map(value).collect())
}
