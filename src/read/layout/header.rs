//! All that stands above a table's rows: titles, one or two rows of names, and the questions,
//! codes or units that describe them.

use std::collections::HashSet;

use super::repeated::HeaderRows;
use super::sample::{Row, holds_values, recurs};
use super::titles;
use super::two_rows::TwoRows;
use crate::base::{Notice, Result};
use crate::read::messages;
use crate::read::values::spelling::{is_blank, is_value};

/// How Qualtrics starts each cell of its last header row.
const IMPORT_CODES: [&str; 2] = ["{\"ImportId\"", "{'ImportId'"];
const MAX_DESCRIPTIONS: usize = 3;

pub(crate) struct Header {
    /// Of the first row of names, or 0.
    pub(crate) line: u64,
    pub(crate) names: Vec<String>,
    /// How many rows come before the data.
    pub(crate) rows: usize,
    /// Those rows without the titles, to be recognised if they come again.
    pub(crate) cells: HeaderRows,
}

impl Header {
    pub(crate) fn none(width: usize) -> Self {
        Self {
            line: 0,
            names: vec![String::new(); width],
            rows: 0,
            cells: HeaderRows::default(),
        }
    }
}

/// `rows` must not be empty. With `is_first`, the user has said that the names start at the first.
pub(crate) fn read_header(
    file: &str,
    rows: &[Row],
    is_first: bool,
    notices: &mut Vec<Notice>,
) -> Result<Header> {
    let found = match is_first {
        true => Ok(0),
        false => titles::find_header(file, rows),
    };
    let near = *found.as_ref().unwrap_or(&0);
    let stacked = (near.saturating_sub(2)..=near)
        .rev()
        .find_map(|at| Some((at, TwoRows::at(&rows[at..])?.names()?)));
    let (at, names, mut taken) = match stacked {
        Some((at, names)) => (at, names, at + 2),
        None => found.map(|at| (at, rows[at].cells.clone(), at + 1))?,
    };
    let line = rows[at].line;
    if at > 0 {
        notices.push(messages::titles_skipped(line, &rows[0].cells));
    }
    if taken == at + 2 {
        notices.push(messages::two_header_rows(line, rows[at + 1].line));
    }
    let is_code = |cell: &str| IMPORT_CODES.iter().any(|code| cell.starts_with(code));
    let is_codes = |row: &Row| row.filled().any(is_code);
    let below = &rows[taken..];
    let described = match below.iter().take(MAX_DESCRIPTIONS).position(is_codes) {
        Some(last) => last + 1,
        None if starts_with_units(below) => {
            notices.push(messages::units_skipped(below[0].line));
            taken += 1;
            0
        }
        None => descriptions(&rows[taken - 1], below),
    };
    for row in &rows[taken..taken + described] {
        let example = row.filled().last().unwrap_or_default();
        notices.push(messages::description_skipped(row.line, example));
    }
    Ok(Header {
        line,
        names,
        rows: taken + described,
        cells: HeaderRows::of(&rows[at..taken + described], &rows[taken + described..]),
    })
}

/// How many of the first `rows` describe the columns, as a survey's questions do.
fn descriptions(names: &Row, rows: &[Row]) -> usize {
    let first = rows.iter().take(MAX_DESCRIPTIONS);
    let wordy = first.take_while(|row| !row.filled().any(is_value));
    let all_describe = |&count: &usize| {
        let (above, below) = rows.split_at(count);
        let fills_the_values = |row: &Row| {
            let mut columns = (0..row.cells.len()).filter(|&at| holds_values(below, at));
            columns.clone().next().is_some() && columns.all(|at| !is_blank(row.cell(at)))
        };
        !below.is_empty()
            && describes(names, &above[0], below)
            && above[1..].iter().all(fills_the_values)
    };
    (1..=wordy.count()).rev().find(all_describe).unwrap_or(0)
}

fn describes(names: &Row, row: &Row, below: &[Row]) -> bool {
    let cells = || (row.cells.iter().enumerate()).filter(|(_, cell)| !is_blank(cell));
    if cells().count() < 2 || cells().any(|(column, cell)| recurs(cell, column, below)) {
        return false;
    }
    let over_values = cells().filter(|&(column, _)| holds_values(below, column));
    let over_values: HashSet<&String> = over_values.map(|(_, cell)| cell).collect();
    let is_question = |cell: &&str| cell.len() > 1 && cell.ends_with('?');
    let questions = |row: &Row| row.filled().filter(is_question).count();
    let asks = questions(row) * 2 >= cells().count() && below.iter().all(|row| questions(row) == 0);
    let are_phrases = cells().filter(|(_, cell)| cell.contains(' ')).count() * 2 > cells().count();
    // A name that is merged down over two rows stands in both.
    let repeats_a_name = cells().any(|(column, cell)| names.cell(column) == cell);
    asks || over_values.len() > 1 || (over_values.len() == 1 && (are_phrases || repeats_a_name))
}

/// Whether the first row under the header holds units. It has no values where the other rows have
/// values, and no categories where they have categories.
fn starts_with_units(rows: &[Row]) -> bool {
    let [first, below @ ..] = rows else {
        return false;
    };
    let holds_values = |column: usize| holds_values(below, column);
    let fits = |(column, cell): (usize, &String)| {
        !is_value(cell) && (is_blank(cell) || cell.starts_with(['(', '[']) || holds_values(column))
    };
    // `NA,NA,NA` is a row of data in which everything is missing.
    let names_a_unit = first.filled().any(|cell| !is_blank(cell) || cell == "-");
    first.cells.len() > 1
        && names_a_unit
        && first.cells.iter().enumerate().all(fits)
        && (0..first.cells.len()).any(holds_values)
}
