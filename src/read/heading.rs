//! All that stands above a table's rows: titles, one or two rows of names, and the questions,
//! codes or units that describe them.

use std::collections::HashSet;

use super::header::{self, Row};
use super::margins::{self, comes_again, holds_values, is_blank};
use super::messages;
use super::spelling::is_value;
use super::stacked::Stack;
use crate::base::{Notice, Result};

/// How Qualtrics starts each cell of its last header row.
const IMPORT_CODES: [&str; 2] = ["{\"ImportId\"", "{'ImportId'"];
const MOST_DESCRIPTIONS: usize = 3;

pub(super) struct Heading {
    /// Of the first row of names, or 0.
    pub(super) line: u64,
    pub(super) names: Vec<String>,
    /// How many rows come before the data.
    pub(super) rows: usize,
}

impl Heading {
    pub(super) fn none(width: usize) -> Self {
        Self {
            line: 0,
            names: vec![String::new(); width],
            rows: 0,
        }
    }
}

/// `rows` must not be empty. With `is_first`, the user has said that the names start at the first.
pub(super) fn read(
    file: &str,
    rows: &[Row],
    is_first: bool,
    notes: &mut Vec<Notice>,
) -> Result<Heading> {
    let found = if is_first {
        Ok(0)
    } else {
        header::find(file, rows)
    };
    let near = *found.as_ref().unwrap_or(&0);
    let stacked = (near.saturating_sub(2)..=near)
        .rev()
        .find_map(|at| Some((at, Stack::at(&rows[at..])?.names()?)));
    let (at, names, mut taken) = match stacked {
        Some((at, names)) => (at, names, at + 2),
        None => found.map(|at| (at, rows[at].cells.clone(), at + 1))?,
    };
    let line = rows[at].line;
    if at > 0 {
        notes.push(messages::titles_skipped(line, &rows[0].cells));
    }
    if taken == at + 2 {
        notes.push(messages::two_header_rows(line, rows[at + 1].line));
    }
    let is_codes = |row: &Row| {
        row.filled()
            .any(|cell| IMPORT_CODES.iter().any(|code| cell.starts_with(code)))
    };
    let below = &rows[taken..];
    let described = match below.iter().take(MOST_DESCRIPTIONS).position(is_codes) {
        Some(last) => last + 1,
        None if margins::starts_with_units(below) => {
            notes.push(messages::units_skipped(below[0].line));
            taken += 1;
            0
        }
        None => descriptions(&rows[taken - 1], below),
    };
    for row in &rows[taken..taken + described] {
        notes.push(messages::description_skipped(
            row.line,
            row.filled().last().unwrap_or_default(),
        ));
    }
    Ok(Heading {
        line,
        names,
        rows: taken + described,
    })
}

/// How many of the first `rows` describe the columns, as a survey's questions do.
fn descriptions(names: &Row, rows: &[Row]) -> usize {
    let wordy = rows
        .iter()
        .take(MOST_DESCRIPTIONS)
        .take_while(|row| !row.filled().any(is_value));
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
    if cells().count() < 2 || cells().any(|(column, cell)| comes_again(cell, column, below)) {
        return false;
    }
    let over_values = cells().filter(|&(column, _)| holds_values(below, column));
    let over_values: HashSet<&String> = over_values.map(|(_, cell)| cell).collect();
    let questions = |row: &Row| {
        row.filled()
            .filter(|cell| cell.len() > 1 && cell.ends_with('?'))
            .count()
    };
    let asks = questions(row) * 2 >= cells().count() && below.iter().all(|row| questions(row) == 0);
    let are_phrases = cells().filter(|(_, cell)| cell.contains(' ')).count() * 2 > cells().count();
    // A name that is merged down over two rows stands in both.
    let repeats_a_name = cells().any(|(column, cell)| names.cell(column) == cell);
    asks || over_values.len() > 1 || (over_values.len() == 1 && (are_phrases || repeats_a_name))
}
