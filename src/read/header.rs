//! Finds the row of column names among a file's first rows.

use std::collections::HashSet;

use super::messages;
use super::spelling::{is_missing_among_values, is_value};
use crate::base::Result;

/// How many rows are looked at to learn a file's layout.
pub(super) const SAMPLE_ROWS: usize = 200;

/// A row that is not empty.
pub(super) struct Row {
    pub(super) line: u64,
    pub(super) cells: Vec<String>,
}

impl Row {
    pub(super) fn filled(&self) -> impl Iterator<Item = &str> {
        (self.cells.iter().map(String::as_str)).filter(|cell| !cell.is_empty())
    }

    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    fn has_values(&self) -> bool {
        self.filled()
            .any(|cell| is_value(cell) || is_missing_among_values(cell))
    }
}

/// The commonest of some counts; the largest, when several are.
pub(super) fn commonest(counts: impl Iterator<Item = usize>) -> usize {
    let mut counts: Vec<usize> = counts.collect();
    counts.sort_unstable();
    let longest = counts.chunk_by(|a, b| a == b).max_by_key(|run| run.len());
    longest.map_or(0, |run| run[0])
}

/// The place of the header in `rows`, which must not be empty. The rows above it are titles.
pub(super) fn find(file: &str, rows: &[Row]) -> Result<usize> {
    let filled = |at: usize| rows[at].filled().count();
    let usual = commonest((0..rows.len()).map(filled));
    let wide = |at: &usize| filled(*at) * 2 > usual;
    let mut at = (0..rows.len()).find(wide).unwrap_or(0);
    // Titles can be wide too. Of the rows above the first values, the header is the fullest.
    let values = (at + 1..rows.len()).find(|at| wide(at) && rows[*at].has_values());
    for later in at + 1..values.unwrap_or(0) {
        let is_title = rows[at].has_values() || rows[at].cell(0).starts_with("# ");
        if filled(later) > filled(at) || (is_title && wide(&later)) {
            at = later;
        }
    }
    if !looks_like_data(&rows[at], &rows[at + 1..]) {
        Ok(at)
    } else if at > 0 && (filled(at - 1) > 1 || rows[at - 1].cell(0).is_empty()) {
        Ok(at - 1)
    } else {
        Err(messages::no_header(file, rows[at].line))
    }
}

/// Whether `row` is like those below it: values above values, and labels that come again.
fn looks_like_data(row: &Row, below: &[Row]) -> bool {
    let mut above_values = Vec::new();
    let (mut label_columns, mut labels_seen_again) = (0, 0);
    for (column, cell) in row.cells.iter().enumerate() {
        let under: Vec<&str> = (below.iter().map(|row| row.cell(column)))
            .filter(|cell| !cell.is_empty() && !is_missing_among_values(cell))
            .collect();
        if cell.is_empty() || under.is_empty() {
            continue;
        }
        if under.iter().all(|cell| is_value(cell)) {
            if !is_value(cell) && !is_missing_among_values(cell) {
                return false;
            }
            above_values.push(cell.as_str());
        } else if under.iter().collect::<HashSet<_>>().len() * 2 <= under.len() {
            label_columns += 1;
            labels_seen_again += usize::from(under.contains(&cell.as_str()));
        }
    }
    (above_values.iter().any(|cell| is_value(cell))
        || (below.is_empty() && row.filled().any(is_value)))
        && !counts_up(above_values.into_iter())
        && (label_columns == 0 || labels_seen_again > 0)
}

/// Whether the cells run 0, 1, 2… or 2019, 2020…, as row numbers and numbered columns do.
pub(super) fn counts_up<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let numbers: Option<Vec<u32>> = cells.map(|cell| cell.parse().ok()).collect();
    numbers.is_some_and(|numbers| {
        numbers.len() > 1
            && (numbers.windows(2)).all(|pair| pair[1].checked_sub(pair[0]) == Some(1))
    })
}
