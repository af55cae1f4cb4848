//! Brings any DataFrame's columns to the six types that a table has.

use polars::prelude::*;

use super::assemble;
use super::origin::Origin;
use crate::base::Result;
use crate::read::layout::names;
use crate::read::limits;
use crate::read::messages::{self, ColumnNotice};
use crate::read::options::Reader;
use crate::read::records::trim;
use crate::read::values::{
    ColumnFormat, ColumnMeta, Factorizer, ParsedColumn, RawColumn, spelling,
};

pub(crate) fn frame(frame: &DataFrame, reader: &Reader, origin: &mut Origin) -> Result<DataFrame> {
    limits::check_shape(&origin.name, frame.height(), frame.width())?;
    let (mut header, mut columns, mut left_out) = (Vec::new(), Vec::new(), Vec::new());
    for column in frame.columns() {
        let name = column.name().as_str();
        limits::check_bytes(&origin.name, text_bytes(column))?;
        let holds_times = matches!(column.dtype(), DataType::Time | DataType::Duration(_));
        let mut notices = Vec::new();
        let Some(column) = convert(column, &mut notices)? else {
            left_out.push(messages::type_left_out(name));
            continue;
        };
        let (column, mut meta) = with_meta(column, reader);
        if holds_times {
            meta.format = ColumnFormat::times();
        }
        meta.notices.extend(notices);
        origin.notices.extend(meta.plain_notices());
        header.push(name.to_owned());
        columns.push((column.rechunk(), meta));
    }
    origin.notices.extend(messages::joined(&left_out));
    if columns.is_empty() {
        return Err(messages::no_usable_columns(&origin.name));
    }
    assemble::from_columns(&header, columns, origin)
}

/// A computed column, as a table holds it. `notices` are about its values.
pub(crate) fn of_values(column: &Column, mut notices: Vec<ColumnNotice>) -> ParsedColumn {
    let finite = column.f64().map(|values| finite(values, &mut notices));
    let (column, mut meta) = with_meta(finite.unwrap_or(column.clone()), &Reader::new());
    meta.notices.extend(notices);
    (column, meta)
}

fn with_meta(column: Column, reader: &Reader) -> ParsedColumn {
    match column.str() {
        Ok(cells) => text(cells, reader),
        Err(_) => (column.clone(), ColumnMeta::typed(&column)),
    }
}

/// `None` for a type that holds no single number or category in each row.
fn convert(column: &Column, notices: &mut Vec<ColumnNotice>) -> Result<Option<Column>> {
    let name = column.name();
    Ok(Some(match column.dtype() {
        DataType::Boolean | DataType::Date => column.clone(),
        DataType::Null => Column::full_null(name.clone(), column.len(), &DataType::Float64),
        // Whole numbers past the range of Int64 are codes.
        whole if whole.is_integer() => {
            (column.strict_cast(&DataType::Int64)).or_else(|_| column.cast(&DataType::String))?
        }
        real if real.is_float() => finite(column.cast(&DataType::Float64)?.f64()?, notices),
        DataType::Datetime(unit, _) => {
            let ticks = column.datetime()?.physical();
            let micros = match unit {
                TimeUnit::Nanoseconds => ticks.apply_values(|ticks| ticks.div_euclid(1000)),
                TimeUnit::Microseconds => ticks.clone(),
                TimeUnit::Milliseconds => ticks.apply_values(|ticks| ticks.saturating_mul(1000)),
            };
            (micros.into_datetime(TimeUnit::Microseconds, None)).into_column()
        }
        DataType::Duration(unit) => seconds(column, *unit, notices)?,
        DataType::Time => seconds(column, TimeUnit::Nanoseconds, notices)?,
        DataType::String | DataType::Categorical(..) | DataType::Enum(..) => {
            column.cast(&DataType::String)?
        }
        // Older Parquet writers store text without saying that it is text.
        DataType::Binary => {
            let cells = column.binary()?.iter();
            let texts = cells.map(|cell| cell.map(str::from_utf8).transpose());
            match texts.collect::<Result<StringChunked, _>>() {
                Ok(texts) => texts.with_name(name.clone()).into_column(),
                Err(_) => return Ok(None),
            }
        }
        _ => return Ok(None),
    }))
}

/// Parquet stores a repeated text once, so a small file can hold a vast column.
fn text_bytes(column: &Column) -> u64 {
    let bytes = match (column.str(), column.binary()) {
        (Ok(text), _) => text.downcast_iter().map(|p| p.total_bytes_len()).sum(),
        (_, Ok(raw)) => raw.downcast_iter().map(|p| p.total_bytes_len()).sum(),
        _ => 0usize,
    };
    bytes as u64
}

fn finite(values: &Float64Chunked, notices: &mut Vec<ColumnNotice>) -> Column {
    if values.iter().flatten().all(f64::is_finite) {
        return values.clone().into_column();
    }
    let infinite = values.iter().flatten().filter(|v| v.is_infinite()).count();
    notices.extend((infinite > 0).then(|| messages::infinite(values.name(), infinite)));
    let kept = (values.iter()).map(|value| value.filter(|value| value.is_finite()));
    Float64Chunked::from_iter_options(values.name().clone(), kept).into_column()
}

fn seconds(column: &Column, unit: TimeUnit, notices: &mut Vec<ColumnNotice>) -> Result<Column> {
    let per_second = match unit {
        TimeUnit::Nanoseconds => 1e9,
        TimeUnit::Microseconds => 1e6,
        TimeUnit::Milliseconds => 1e3,
    };
    notices.push(messages::read_as_seconds(column.name()));
    let ticks = column.to_physical_repr().cast(&DataType::Float64)?;
    let seconds = ticks.f64()?.apply_values(|ticks| ticks / per_second);
    Ok(seconds.into_column())
}

fn text(cells: &StringChunked, reader: &Reader) -> ParsedColumn {
    let mut tokens = Factorizer::default();
    for cell in cells.iter() {
        tokens.push(trim(cell.unwrap_or_default()), 0);
    }
    let raw = RawColumn::of(tokens, &reader.missing);
    // A frame has nulls for its missing values, so a text such as `NA` is a category.
    let texts = raw.tokens.iter().map(|token| &*token.text);
    let categories = texts.filter(|text| !text.is_empty() && spelling::is_plainly_missing(text));
    let format = match names::is_among(cells.name(), &reader.text) {
        true => ColumnFormat::Verbatim,
        false => ColumnFormat::Text {
            categories: categories.map(String::from).collect(),
            normalized: true,
        },
    };
    raw.into_column(cells.name(), format, Vec::new())
}
