//! Finds a last row of totals, which is not data.

use super::sample::Row;
use crate::read::values::spelling::is_value;

const TOTALS: [&str; 7] = [
    "total",
    "totals",
    "totales",
    "grand total",
    "total general",
    "sum",
    "suma",
];

/// Where the word "Total" stands, in a row that has only numbers after it.
pub(super) fn total_column(row: &Row) -> Option<usize> {
    let column = row.cells.iter().position(|cell| !cell.is_empty())?;
    let word = row.cell(column).trim_end_matches(':').to_lowercase();
    (TOTALS.contains(&word.as_str()) && row.filled().skip(1).all(is_value)).then_some(column)
}

/// Whether the last row is a total. It is data if the first rows have the same word as a category.
pub(crate) fn is_total(last: &Row, first_rows: &[Row]) -> bool {
    let earlier = first_rows.iter().filter(|row| row.line < last.line);
    let mut earlier = earlier.peekable();
    total_column(last).is_some_and(|column| {
        earlier.peek().is_some()
            && earlier.all(|row| !row.cell(column).eq_ignore_ascii_case(last.cell(column)))
    })
}
