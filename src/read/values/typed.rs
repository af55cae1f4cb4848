//! Turns gathered cells into a typed column.

use std::mem::take;

use polars::prelude::*;

use super::cells::{Cells, PlainNumbers};
use super::convention::{Conventions, Detected, Draft};
use super::factorize::Factorizer;
use super::inference::{Inferred, RawColumn, number_in};
use super::meta::{ColumnFormat, ColumnMeta, ParsedColumn};
use super::number::{DecimalMark, Notation};
use super::{categories, date, lenient, lenient_date, time, units};
use crate::read::messages::{self, ColumnNotice};
use crate::read::options::Reader;
use crate::read::token::Token;

impl Draft {
    /// With `verbatim`, the user has asked for the column as text.
    pub(crate) fn new(cells: Cells, verbatim: bool, reader: &Reader) -> Self {
        let missing = &reader.missing;
        let raw = match cells {
            Cells::Numeric(plain) => return Self::Numeric(plain),
            Cells::Text(tokens) => RawColumn::of(tokens, missing),
            Cells::Skipped => RawColumn::of(Factorizer::default(), missing),
        };
        if verbatim {
            return Self::Text(raw);
        }
        let dates = raw.as_dotted_month_first(reader.day_first);
        Self::Text(dates.unwrap_or_else(|| raw.inferred()))
    }

    pub(crate) fn finish(self, name: &str, conventions: &Conventions) -> (ParsedColumn, Detected) {
        let mut found = Detected::default();
        let parsed = match self {
            Self::Numeric(plain) => from_plain(name, plain, conventions, &mut found),
            Self::Text(raw) => from_text(name, raw, conventions, &mut found),
        };
        (parsed, found)
    }
}

fn from_plain(
    name: &str,
    plain: PlainNumbers,
    conventions: &Conventions,
    found: &mut Detected,
) -> ParsedColumn {
    let PlainNumbers {
        mut values,
        mark,
        notation,
        original,
    } = plain;
    if notation == Notation::Decimal {
        conventions.only_mark(name, mark, found);
    }
    let missing = values.iter().any(|value| value.is_nan());
    let validity = missing.then(|| values.iter().map(|value| !value.is_nan()).collect());
    values.shrink_to_fit();
    let column = if notation == Notation::Integer {
        let values = values.into_iter().map(|value| value as i64).collect();
        Int64Chunked::from_vec_validity(name.into(), values, validity).into_column()
    } else {
        Float64Chunked::from_vec_validity(name.into(), values, validity).into_column()
    };
    let format = ColumnFormat::Numbers {
        decimal: found.mark.or(conventions.usual_mark()),
        signs: found.mark.map(DecimalMark::symbol).into_iter().collect(),
        unit: None,
    };
    let meta = ColumnMeta {
        format,
        plain: true,
        original: Some(original.shrunk().into()),
        notices: take(&mut found.notices),
        ..ColumnMeta::default()
    };
    (column, meta)
}

fn from_text(
    name: &str,
    raw: RawColumn,
    conventions: &Conventions,
    found: &mut Detected,
) -> ParsedColumn {
    let format = match raw.kind {
        Inferred::Numbers(fits) => (conventions.mark(name, fits, &raw, found)).map(|mark| {
            let unit = note_reformatted(name, &raw, mark, &mut found.notices);
            raw.number_format(found.mark.or(conventions.usual_mark()), unit)
        }),
        Inferred::Dates(fits) => (conventions.day_first(name, fits, &raw, found)).map(|()| {
            let month = |token: &Token| {
                let date = date::iso(lenient_date::month(&token.text)?);
                Some(messages::read_as_month(name, token, &date))
            };
            let mut values = raw.values().take_while(|_| raw.lenient);
            found.notices.extend(values.find_map(month));
            found.notices.extend(raw.swapped_dates_notice(name));
            ColumnFormat::Dates {
                day_first: found.day_first.or(conventions.usual_day_first()),
                timed: false,
                local: false,
                dotted_month_first: raw.dotted_month_first,
            }
        }),
        Inferred::Times => {
            let written = raw.values().find(|token| time::is_time(token));
            let seconds = |token| Some((token, time::seconds_in(token, DecimalMark::Point)?.value));
            found.notices.push(match written.and_then(seconds) {
                Some((token, seconds)) => messages::read_as_time(name, token, seconds),
                None => messages::read_as_seconds(name),
            });
            Ok(ColumnFormat::times())
        }
        Inferred::Booleans => Ok(ColumnFormat::Booleans),
        Inferred::Verbatim => return raw.into_column(name, ColumnFormat::Verbatim, Vec::new()),
        Inferred::Text => {
            let remark = raw.mixed_units(name).or_else(|| raw.invalid_notice(name));
            return as_text(name, raw, true, remark.into_iter().collect());
        }
    };
    let format = match format {
        Ok(format) => format,
        Err(error) => {
            let notices = vec![messages::left_as_text(name, &error)];
            let (column, mut meta) = raw.into_column(name, ColumnFormat::Verbatim, notices);
            meta.error = Some(error);
            return (column, meta);
        }
    };
    let mut notices: Vec<ColumnNotice> = raw.missing_notice(name).into_iter().collect();
    notices.append(&mut found.notices);
    if let Some((first, cells)) = raw.first_invalid() {
        notices.push(messages::invalid_as_missing(name, first, cells));
    }
    let has_offsets = matches!(format, ColumnFormat::Dates { .. })
        && raw
            .values()
            .any(|token| lenient_date::has_offset(&token.text));
    let (column, mut meta) = raw.into_column(name, format, notices);
    // The table has those times in UTC, and models learn from them as they were written.
    if let ColumnFormat::Dates { local, .. } = &mut meta.format {
        *local = has_offsets;
    }
    (column, meta)
}

pub(crate) fn as_text(
    name: &str,
    raw: RawColumn,
    normalized: bool,
    mut notices: Vec<ColumnNotice>,
) -> ParsedColumn {
    let categories = categories::na_categories(name, &raw.tokens, &mut notices);
    let format = ColumnFormat::Text {
        categories,
        normalized,
    };
    let (column, mut meta) = raw.into_column(name, format, notices);
    meta.lenient = false;
    (column, meta)
}

/// Adds a notice about the first number that was not written plainly. Returns the unit.
fn note_reformatted(
    name: &str,
    raw: &RawColumn,
    mark: DecimalMark,
    notices: &mut Vec<ColumnNotice>,
) -> Option<String> {
    let is_plain = |text: &str| text.bytes().all(|byte| b"0123456789.,-".contains(&byte));
    let unit = |text: &str| (!is_plain(text)).then(|| units::of(text))?;
    let is_reformatted = |text: &str| {
        lenient::is_padded(text) || unit(text).is_some() || units::narrow(text) != text
    };

    let token = raw.values().find(|token| is_reformatted(&token.text))?;
    let value = number_in(token, mark)?.value;
    notices.push(messages::read_as_number(name, token, value));
    raw.values().find_map(|token| unit(&token.text))
}
