//! Finds the header again among the rows, as in files that were joined end to end.

use std::collections::BTreeSet;
use std::iter::repeat;

use super::sample::Row;
use crate::base::Notice;
use crate::read::messages;
use crate::read::values::spelling::{is_blank, is_value};

/// The rows of the header that can be told from data.
#[derive(Clone, Default)]
pub(crate) struct HeaderRows {
    rows: Vec<Vec<String>>,
    /// The first byte of each name, in lower case. They rule out most rows of data at once.
    initials: Vec<u8>,
}

pub(crate) enum Repeat {
    Same,
    /// The names are in another order, so the rows below do not line up with those above.
    Reordered,
}

/// A byte-order mark before a quote leaves the quotes in the cell.
fn is_same(cell: &str, name: &str) -> bool {
    cell.eq_ignore_ascii_case(name)
        || (cell.starts_with('"') && cell.trim_matches('"').eq_ignore_ascii_case(name))
}

fn initial(cell: &str) -> Option<u8> {
    cell.as_bytes().first().map(u8::to_ascii_lowercase)
}

fn repeat_of(names: &[String], cells: &[impl AsRef<str>]) -> Option<Repeat> {
    let cells = || cells.iter().map(AsRef::as_ref);
    let mut in_place = cells().chain(repeat("")).zip(names);
    if in_place.all(|(cell, name)| is_same(cell, name))
        && cells().skip(names.len()).all(str::is_empty)
    {
        return Some(Repeat::Same);
    }
    let filled = || cells().filter(|cell| !cell.is_empty());
    let is_name = |cell| names.iter().any(|name| is_same(cell, name));
    let is_there = |name: &String| name.is_empty() || filled().any(|cell| is_same(cell, name));
    (filled().all(is_name) && names.iter().all(is_there)).then_some(Repeat::Reordered)
}

impl HeaderRows {
    /// A header row is left out if it has one name only, or if each of its names could be a value.
    /// A number could, and so could a category of the rows `below`.
    pub(super) fn of(header: &[Row], below: &[Row]) -> Self {
        let is_unlike_data = |row: &&Row| {
            let is_data = |other: &&Row| repeat_of(&row.cells, &other.cells).is_none();
            let data = Vec::from_iter(below.iter().filter(is_data));
            let is_no_value = |(column, name): (usize, &String)| {
                !is_blank(name)
                    && !is_value(name)
                    && !data.iter().any(|other| is_same(other.cell(column), name))
            };
            row.filled().count() > 1
                && !data.is_empty()
                && row.cells.iter().enumerate().any(is_no_value)
        };
        let rows = header.iter().filter(is_unlike_data);
        let names = rows.clone().flat_map(Row::filled);
        let initials = BTreeSet::from_iter(names.chain(["\""]).filter_map(initial));
        Self {
            rows: rows.map(|row| row.cells.clone()).collect(),
            initials: initials.into_iter().collect(),
        }
    }

    #[inline]
    pub(crate) fn repeated_in(&self, cells: &[impl AsRef<str>]) -> Option<Repeat> {
        if initial(cells.first()?.as_ref()).is_some_and(|byte| !self.initials.contains(&byte)) {
            return None;
        }
        self.rows.iter().find_map(|names| repeat_of(names, cells))
    }
}

/// The notice for the `lines` that repeated the header.
pub(crate) fn notice(lines: &[u64]) -> Option<Notice> {
    Some(messages::header_repeated(*lines.first()?, lines.len()))
}
