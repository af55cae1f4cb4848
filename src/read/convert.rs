//! Brings any DataFrame's columns to the six types that a table has.

use polars::prelude::*;

use super::cells::Words;
use super::origin::Origin;
use super::records::trim;
use super::{Reader, labels, limits, messages, names};
use crate::base::{Notice, Result};

pub(super) fn frame(frame: &DataFrame, reader: &Reader, origin: &mut Origin) -> Result<DataFrame> {
    limits::check_shape(&origin.name, frame.height(), frame.width())?;
    let (mut given, mut columns) = (Vec::new(), Vec::new());
    for column in frame.columns() {
        let name = column.name().as_str();
        limits::check_bytes(&origin.name, text_bytes(column))?;
        match convert(column, reader, &mut origin.notices)? {
            Some(column) => {
                given.push(name.to_owned());
                columns.push(column.rechunk());
            }
            None => origin.notices.push(messages::type_left_out(name)),
        }
    }
    if columns.is_empty() {
        return Err(messages::no_usable_columns(&origin.name));
    }
    names::assemble(&given, columns, origin)
}

/// `None` for a type that holds no single number or label in each row.
fn convert(column: &Column, reader: &Reader, notes: &mut Vec<Notice>) -> Result<Option<Column>> {
    let name = column.name();
    Ok(Some(match column.dtype() {
        DataType::Boolean | DataType::Date => column.clone(),
        DataType::Null => Column::full_null(name.clone(), column.len(), &DataType::Float64),
        // Whole numbers past the range of Int64 are codes.
        whole if whole.is_integer() => {
            (column.strict_cast(&DataType::Int64)).or_else(|_| column.cast(&DataType::String))?
        }
        real if real.is_float() => without_nan(column.cast(&DataType::Float64)?.f64()?),
        DataType::Datetime(unit, _) => {
            let ticks = column.datetime()?.physical();
            let micros = match unit {
                TimeUnit::Nanoseconds => ticks.apply_values(|ticks| ticks.div_euclid(1000)),
                TimeUnit::Microseconds => ticks.clone(),
                TimeUnit::Milliseconds => ticks.apply_values(|ticks| ticks.saturating_mul(1000)),
            };
            micros
                .into_datetime(TimeUnit::Microseconds, None)
                .into_column()
        }
        DataType::Duration(unit) => seconds(column, *unit, notes)?,
        DataType::Time => seconds(column, TimeUnit::Nanoseconds, notes)?,
        DataType::String | DataType::Categorical(..) | DataType::Enum(..) => {
            text(column.cast(&DataType::String)?.str()?, reader, notes)
        }
        // Older Parquet writers store text without saying that it is text.
        DataType::Binary => {
            let cells = column.binary()?.iter();
            let texts = cells.map(|cell| cell.map(str::from_utf8).transpose());
            match texts.collect::<Result<StringChunked, _>>() {
                Ok(texts) => text(&texts.with_name(name.clone()), reader, notes),
                Err(_) => return Ok(None),
            }
        }
        _ => return Ok(None),
    }))
}

/// Parquet stores a repeated text once, so a small file can hold a vast column.
fn text_bytes(column: &Column) -> u64 {
    let bytes = match (column.str(), column.binary()) {
        (Ok(text), _) => text
            .downcast_iter()
            .map(|part| part.total_bytes_len())
            .sum(),
        (_, Ok(raw)) => raw.downcast_iter().map(|part| part.total_bytes_len()).sum(),
        _ => 0usize,
    };
    bytes as u64
}

fn without_nan(values: &Float64Chunked) -> Column {
    if !values.iter().flatten().any(f64::is_nan) {
        return values.clone().into_column();
    }
    let kept = values
        .iter()
        .map(|value| value.filter(|value| !value.is_nan()));
    Float64Chunked::from_iter_options(values.name().clone(), kept).into_column()
}

fn seconds(column: &Column, unit: TimeUnit, notes: &mut Vec<Notice>) -> Result<Column> {
    let per_second = match unit {
        TimeUnit::Nanoseconds => 1e9,
        TimeUnit::Microseconds => 1e6,
        TimeUnit::Milliseconds => 1e3,
    };
    notes.push(messages::read_as_seconds(column.name()));
    let ticks = column.to_physical_repr().cast(&DataType::Float64)?;
    Ok(ticks
        .f64()?
        .apply_values(|ticks| ticks / per_second)
        .into_column())
}

fn text(cells: &StringChunked, reader: &Reader, notes: &mut Vec<Notice>) -> Column {
    let mut words = Words::default();
    for cell in cells.iter() {
        words.push(trim(cell.unwrap_or_default()), 0);
    }
    let (mut words, codes) = words.finish();
    labels::clear(&mut words, &reader.missing);
    let mut texts = labels::verbatim(&words);
    if !names::is_among(cells.name(), &reader.text) {
        labels::merge_cases(cells.name(), &words, &mut texts, notes);
    }
    labels::column(&texts, &codes)
}
