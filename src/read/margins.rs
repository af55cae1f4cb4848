//! Rows that people put round a table and that are not data: units above, a total below.

use super::header::Row;
use super::spelling::{is_missing_among_values, is_value};

const TOTALS: [&str; 7] = [
    "total",
    "totals",
    "totales",
    "grand total",
    "total general",
    "sum",
    "suma",
];

pub(super) fn is_blank(cell: &str) -> bool {
    cell.is_empty() || is_missing_among_values(cell)
}

pub(super) fn comes_again(cell: &str, column: usize, below: &[Row]) -> bool {
    below.iter().any(|row| row.cell(column) == cell)
}

/// Whether a column has two values or more, and otherwise only gaps.
pub(super) fn holds_values(rows: &[Row], column: usize) -> bool {
    let mut cells = (rows.iter().map(|row| row.cell(column))).filter(|cell| !is_blank(cell));
    cells.clone().nth(1).is_some() && cells.all(is_value)
}

/// Whether the first of the rows under the header has no values where the others have only values,
/// and no labels where they have labels.
pub(super) fn starts_with_units(rows: &[Row]) -> bool {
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

/// Where the word "Total" stands, in a row that has only numbers after it.
pub(super) fn total_column(row: &Row) -> Option<usize> {
    let column = row.cells.iter().position(|cell| !cell.is_empty())?;
    let word = row.cell(column).trim_end_matches(':').to_lowercase();
    (TOTALS.contains(&word.as_str()) && row.filled().skip(1).all(is_value)).then_some(column)
}

/// Whether the last row is a total. It is data if the first rows have the same word as a label.
pub(super) fn is_total(last: &Row, first_rows: &[Row]) -> bool {
    let mut earlier = first_rows
        .iter()
        .filter(|row| row.line < last.line)
        .peekable();
    total_column(last).is_some_and(|column| {
        earlier.peek().is_some()
            && earlier.all(|row| !row.cell(column).eq_ignore_ascii_case(last.cell(column)))
    })
}
