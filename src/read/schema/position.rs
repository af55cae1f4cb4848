//! Matches columns by position, when the training file had no header.

use polars::prelude::{Column, DataFrame};

use super::column::ColumnSchema;
use crate::base::Result;
use crate::read::frame::{Format, Table};
use crate::read::layout::names;
use crate::read::messages;
use crate::read::values::{ColumnMeta, ParsedColumn};

/// Names the columns by position. The training file had `width` columns and no header. A file with
/// one column less lacks the target.
pub(super) fn by_position(
    table: &Table,
    trained: &[ColumnSchema],
    width: usize,
    target: &str,
) -> Result<Table> {
    let mut origin = table.origin().clone();
    let unnamed = origin.has_no_header();
    let absent = (0..=origin.width)
        .find(|&index| origin.width + 1 == width && names::or_numbered("", index) == target);
    let index_of = |own: usize| own + usize::from(absent.is_some_and(|absent| own >= absent));
    let header_line = match &mut origin.format {
        Format::Delimited { header_line, .. } | Format::Excel { header_line, .. } => header_line,
        _ => return Ok(table.clone()),
    };
    let mut columns: Vec<Option<(&Column, ColumnMeta)>> = vec![None; origin.width];
    for column in table.frame().columns() {
        let meta = table.origin().meta(column);
        if let Some(slot) = columns.get_mut(meta.index) {
            *slot = Some((column, meta));
        }
    }
    let is_value = |one: &ColumnMeta| {
        let name = names::or_numbered("", index_of(one.index));
        let schema = trained.iter().find(|schema| schema.column == name);
        schema.is_none_or(|schema| schema.admits(&one.header))
    };
    let is_a_row = !unnamed
        && origin.options.header_line.is_none()
        && columns.iter().flatten().all(|(_, one)| is_value(one));
    if !unnamed && ((origin.width != width && absent.is_none()) || (is_a_row && *header_line > 1)) {
        return Ok(table.clone());
    }
    if is_a_row {
        *header_line = 0;
    }
    if let Some(error) = origin.header_error.take() {
        let stale = messages::read_without_header(&error);
        origin.notices.retain(|notice| *notice != stale);
    }
    if !unnamed || absent.is_some_and(|absent| absent < origin.width) {
        let notice = messages::found_by_position(is_a_row, absent.map(|_| target));
        origin.notices.push(notice);
    }
    let mut placed = Vec::new();
    origin.meta.clear();
    for (own, found) in columns.into_iter().enumerate() {
        let (column, mut meta) = match found {
            Some((column, meta)) if is_a_row => {
                (origin.notices).retain(|notice| meta.plain_notices().all(|own| own != *notice));
                with_header_as_row(column, &meta)?
            }
            Some((column, meta)) => (column.clone(), meta),
            // It was skipped for having no name and no values. At an edge it may be an index.
            None if (unnamed || (1..origin.width - 1).contains(&own))
                && origin.indices.binary_search(&own).is_err() =>
            {
                let nulls = vec![None::<&str>; table.rows() + usize::from(is_a_row)];
                (Column::new("".into(), nulls), ColumnMeta::default())
            }
            None => continue,
        };
        (meta.index, meta.header) = (index_of(own), String::new());
        let name = names::or_numbered("", meta.index);
        placed.push(column.with_name(name.as_str().into()));
        origin.meta.insert(name, meta);
    }
    origin.width += usize::from(absent.is_some());
    origin.indices = (0..origin.width).collect();
    let frame = DataFrame::new_infer_height(placed)?;
    Ok(Table::from_parts(frame, origin))
}

/// The column as text, with the cell that was taken for its name as its first row.
fn with_header_as_row(column: &Column, meta: &ColumnMeta) -> Result<ParsedColumn> {
    let mut cells = meta.cells(column)?;
    let first = Some(meta.header.clone()).filter(|cell| !cell.is_empty());
    cells.insert(0, first);
    let meta = ColumnMeta {
        missing: meta.missing.clone(),
        ..ColumnMeta::default()
    };
    Ok((Column::new("".into(), cells), meta))
}
