//! CSV that a spreadsheet opens without running anything.

use std::borrow::Cow;
use std::collections::HashSet;

use polars::prelude::{Column, DataFrame, DataType};
use polars_io::SerWriter;
use polars_io::csv::write::CsvWriter;

use crate::base::Result;

/// `frame` as UTF-8 CSV, with a `'` before any text that a spreadsheet would take for a formula.
pub(crate) fn csv_bytes(frame: &DataFrame) -> Result<Vec<u8>> {
    write(frame.columns(), b',', true)
}

pub(super) fn write(columns: &[Column], separator: u8, with_header: bool) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if columns.is_empty() {
        return Ok(bytes);
    }
    let names = columns.iter().map(|column| escape_formula(column.name()));
    let names = distinct(names.map(String::from));
    let columns = (columns.iter().zip(names))
        .map(|(column, name)| Ok(escape_formulas(column)?.with_name(name.into())))
        .collect::<Result<_>>()?;
    (CsvWriter::new(&mut bytes).with_separator(separator))
        .include_header(with_header)
        .finish(&mut DataFrame::new_infer_height(columns)?)?;
    Ok(bytes)
}

fn escape_formulas(column: &Column) -> Result<Column> {
    let kind = column.dtype();
    if !(kind.is_string() || kind.is_categorical() || kind.is_enum()) {
        return Ok(column.clone());
    }
    let texts = column.cast(&DataType::String)?;
    if !texts.str()?.iter().flatten().any(is_formula) {
        return Ok(texts);
    }
    let cells = texts.str()?.iter();
    let safe: Vec<_> = cells.map(|text| text.map(escape_formula)).collect();
    let safe: Vec<_> = safe.iter().map(Option::as_deref).collect();
    Ok(Column::new(column.name().clone(), safe))
}

fn escape_formula(text: &str) -> Cow<'_, str> {
    if is_formula(text) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

fn is_formula(text: &str) -> bool {
    let starts_one =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    starts_one && !text.parse().is_ok_and(f64::is_finite)
}

/// `name`, with a number after it if one of `columns` has it already.
pub(crate) fn unused_name(name: &str, columns: &[Column]) -> String {
    let taken = columns.iter().map(|column| column.name().to_string());
    let mut names = distinct(taken.chain([name.to_owned()]));
    names.pop().unwrap_or_default()
}

/// The names, with a number after each repeat: a frame's columns cannot share one.
pub(super) fn distinct(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut taken = HashSet::new();
    let unique = |name: String| {
        let mut candidate = name.clone();
        let mut copy = 1;
        while !taken.insert(candidate.clone()) {
            copy += 1;
            candidate = format!("{name} ({copy})");
        }
        candidate
    };
    names.map(unique).collect()
}
