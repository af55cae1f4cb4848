//! Joins columns into a DataFrame. Each gets a name of its own, and an index column is dropped.

use std::collections::HashSet;

use polars::prelude::*;

use super::origin::{Format, Origin};
use crate::base::{Result, parallel};
use crate::read::layout::names;
use crate::read::messages;
use crate::read::options::Reader;
use crate::read::values::{Cells, Conventions, Draft, ParsedColumn};

/// Infers each column's type and parses its cells. `header` has a cell for each column.
pub(crate) fn from_cells(
    header: Vec<String>,
    cells: Vec<Cells>,
    reader: &Reader,
    origin: &mut Origin,
) -> Result<DataFrame> {
    let name_at = |at: usize| names::or_numbered(&header[at], at);
    let is_verbatim = |at: usize| names::is_among(&name_at(at), &reader.text);
    let drafts = parallel::map(cells.into_iter().enumerate(), |(at, cells)| {
        Draft::new(cells, is_verbatim(at), reader)
    });
    let separator = match origin.format {
        Format::Delimited { separator, .. } => Some(separator),
        _ => None,
    };
    let conventions = Conventions::of(&drafts, reader, &origin.name, separator);
    let finished = parallel::map(drafts.into_iter().enumerate(), |(at, draft)| {
        draft.finish(&name_at(at), &conventions)
    });
    let mut columns = Vec::new();
    for ((column, meta), found) in finished {
        origin.notices.extend(meta.plain_notices());
        origin.add_conventions(found.mark, found.day_first);
        columns.push((column, meta));
    }
    if columns.iter().all(|(column, _)| column.is_empty()) {
        return Err(messages::no_rows(&origin.name));
    }
    from_columns(&header, columns, origin)
}

/// The finished frame, from columns and the names that the file gave them.
pub(super) fn from_columns(
    header: &[String],
    columns: Vec<ParsedColumn>,
    origin: &mut Origin,
) -> Result<DataFrame> {
    let given: Vec<String> = header.iter().map(|name| names::tidy(name)).collect();
    let has_header = given.iter().any(|name| !name.is_empty());
    let mut taken: HashSet<String> = given.iter().cloned().collect();
    let (mut seen, mut kept, mut empty) = (HashSet::new(), Vec::new(), 0);
    let mut renamed = Vec::new();
    for (index, (name, (column, mut meta))) in given.iter().zip(columns).enumerate() {
        if name.is_empty() && column.null_count() == column.len() {
            empty += 1;
            continue;
        }
        let at_an_edge = kept.is_empty() || index + 1 == given.len();
        if name.is_empty() && has_header && at_an_edge && is_index(&column, kept.is_empty())? {
            origin.notices.push(messages::index_left_out(index + 1));
            continue;
        }
        let mut own = names::or_numbered(name, index);
        if name.is_empty() || !seen.insert(name) {
            let stem = own.clone();
            let mut copy = 1;
            while !taken.insert(own.clone()) {
                copy += 1;
                own = format!("{stem}_{copy}");
            }
            if has_header {
                renamed.push(messages::renamed(index + 1, name, &own));
            }
        }
        (meta.index, meta.header) = (index, header[index].clone());
        origin.meta.insert(own.clone(), meta);
        origin.indices.push(index);
        kept.push(column.with_name(own.into()));
    }
    origin.notices.extend(messages::joined(&renamed));
    origin.width = header.len();
    if empty > 0 {
        origin.notices.push(messages::empty_columns(empty));
    }
    if kept.is_empty() {
        return Err(messages::no_rows(&origin.name));
    }
    Ok(DataFrame::new_infer_height(kept)?)
}

/// Row numbers, or in the first column row names too: a different one in every row.
fn is_index(column: &Column, first: bool) -> Result<bool> {
    fn distinct<T: Eq + std::hash::Hash>(mut cells: impl Iterator<Item = Option<T>>) -> bool {
        let mut seen = PlHashSet::default();
        cells.all(|cell| cell.is_some_and(|cell| seen.insert(cell)))
    }
    Ok(match column.dtype() {
        DataType::Int64 => distinct(column.i64()?.iter()),
        DataType::String => first && distinct(column.str()?.iter()),
        _ => false,
    })
}
