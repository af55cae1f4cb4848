//! The sample of a file's first rows, from which its layout is sniffed.

use crate::read::values::spelling::{is_blank, is_value};

/// How many rows are looked at to learn a file's layout.
pub(crate) const SAMPLE_ROWS: usize = 200;

/// A row that is not empty.
#[derive(Clone)]
pub(crate) struct Row {
    pub(crate) line: u64,
    pub(crate) cells: Vec<String>,
}

impl Row {
    pub(crate) fn filled(&self) -> impl Iterator<Item = &str> {
        (self.cells.iter().map(String::as_str)).filter(|cell| !cell.is_empty())
    }

    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub(super) fn has_values(&self) -> bool {
        self.filled().any(|cell| is_value(cell) || is_blank(cell))
    }
}

/// The most frequent of some counts. The largest wins a tie.
pub(crate) fn mode(counts: impl Iterator<Item = usize>) -> usize {
    let mut counts: Vec<usize> = counts.collect();
    counts.sort_unstable();
    let longest = counts.chunk_by(|a, b| a == b).max_by_key(|run| run.len());
    longest.map_or(0, |run| run[0])
}

pub(super) fn recurs(cell: &str, column: usize, below: &[Row]) -> bool {
    below.iter().any(|row| row.cell(column) == cell)
}

/// Whether a column has two numbers or dates at least, and otherwise only missing values.
pub(crate) fn holds_values(rows: &[Row], column: usize) -> bool {
    let mut cells = (rows.iter().map(|row| row.cell(column))).filter(|cell| !is_blank(cell));
    cells.clone().nth(1).is_some() && cells.all(is_value)
}

/// Whether the cells run 0, 1, 2… or 2019, 2020…, as row numbers and numbered columns do.
pub(super) fn counts_up<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let numbers: Option<Vec<u32>> = cells.map(|cell| cell.parse().ok()).collect();
    numbers.is_some_and(|numbers| {
        numbers.len() > 1
            && (numbers.windows(2)).all(|pair| pair[1].checked_sub(pair[0]) == Some(1))
    })
}
