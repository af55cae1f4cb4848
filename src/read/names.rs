//! Gives every column a name of its own, and drops those that a program added.

use std::collections::HashSet;

use polars::prelude::*;

use super::messages;
use super::origin::Origin;
use super::records::trim;
use super::spelling::composed;
use crate::base::Result;

pub(crate) fn is_among(name: &str, names: &[String]) -> bool {
    let key = |name: &str| tidy(name).to_lowercase();
    names.iter().any(|other| key(other) == key(name))
}

/// A header cell on one line, or nothing if it is pandas' stand-in for a missing name.
pub(super) fn tidy(name: &str) -> String {
    if name.starts_with("Unnamed: ") || name.starts_with("__index_level_") {
        return String::new();
    }
    let lines: Vec<&str> = name.lines().map(trim).collect();
    composed(trim(&lines.join(" "))).replace('\u{a0}', " ")
}

/// What a column is called in messages, and in the table unless another has that name.
pub(crate) fn or_numbered(name: &str, place: usize) -> String {
    match tidy(name) {
        name if name.is_empty() => format!("column_{}", place + 1),
        name => name,
    }
}

/// The finished frame, from columns and the names that the file gave them.
pub(super) fn assemble(
    given: &[String],
    columns: Vec<Column>,
    origin: &mut Origin,
) -> Result<DataFrame> {
    let given: Vec<String> = given.iter().map(|name| tidy(name)).collect();
    let has_header = given.iter().any(|name| !name.is_empty());
    let mut taken: HashSet<String> = given.iter().cloned().collect();
    let (mut seen, mut kept, mut empty) = (HashSet::new(), Vec::new(), 0);
    for (place, (name, column)) in given.iter().zip(columns).enumerate() {
        if name.is_empty() && column.null_count() == column.len() {
            empty += 1;
            continue;
        }
        let at_an_edge = kept.is_empty() || place + 1 == given.len();
        if name.is_empty() && has_header && at_an_edge && is_index(&column, kept.is_empty())? {
            origin.notices.push(messages::index_left_out(place + 1));
            continue;
        }
        let mut own = or_numbered(name, place);
        if name.is_empty() || !seen.insert(name) {
            let stem = own.clone();
            let mut copy = 1;
            while !taken.insert(own.clone()) {
                copy += 1;
                own = format!("{stem}_{copy}");
            }
            if has_header {
                origin
                    .notices
                    .push(messages::renamed(place + 1, name, &own));
            }
        }
        origin.places.push(place);
        kept.push(column.with_name(own.into()));
    }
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
