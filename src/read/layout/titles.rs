//! Finds the header among a file's first rows, below any titles.

use std::collections::HashSet;

use super::sample::{Row, counts_up, mode};
use crate::base::Result;
use crate::read::messages;
use crate::read::values::spelling::{is_blank, is_missing_among_values, is_value};

/// The index of the header in `rows`, which must not be empty. The rows above it are titles.
pub(super) fn find_header(file: &str, rows: &[Row]) -> Result<usize> {
    let filled = |at: usize| rows[at].filled().count();
    let usual = mode((0..rows.len()).map(filled));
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

/// Whether `row` is like those below it: values above values, and categories that recur.
fn looks_like_data(row: &Row, below: &[Row]) -> bool {
    let mut above_values = Vec::new();
    let (mut categorical, mut recurring) = (0, 0);
    for (column, cell) in row.cells.iter().enumerate() {
        let under: Vec<&str> = (below.iter().map(|row| row.cell(column)))
            .filter(|cell| !is_blank(cell))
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
            categorical += 1;
            recurring += usize::from(under.contains(&cell.as_str()));
        }
    }
    (above_values.iter().any(|cell| is_value(cell))
        || (below.is_empty() && row.filled().any(is_value)))
        && !counts_up(above_values.into_iter())
        && (categorical == 0 || recurring > 0)
}
