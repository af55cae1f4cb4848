//! A workbook stores a merged cell's value once, in its first row. People read it in every row.

use std::collections::{BTreeSet, HashMap};

use calamine::Dimensions;

use super::cells::Filled;
use crate::base::interrupt::checkpoint;
use crate::base::{Notice, Result};
use crate::read::{limits, messages};

/// Whether some rows have fewer cells than others.
pub(super) fn has_blanks(cells: &[Filled]) -> bool {
    let columns: BTreeSet<u32> = cells.iter().map(|cell| cell.column).collect();
    (cells.chunk_by(|a, b| a.line == b.line)).any(|row| row.len() < columns.len())
}

/// Copies each merged value down its first column, into the rows that hold anything else.
pub(super) fn fill_down(
    cells: &mut Vec<Filled>,
    ranges: Vec<Dimensions>,
    file: &str,
) -> Result<Option<Notice>> {
    let line_of = |row: u32| u64::from(row) + 1;
    let last_lines: HashMap<(u64, u32), u64> = (ranges.iter())
        .filter(|range| range.end.0 > range.start.0)
        .map(|Dimensions { start, end }| ((line_of(start.0), start.1), line_of(end.0)))
        .collect();
    if last_lines.is_empty() {
        return Ok(None);
    }
    let lines: BTreeSet<u64> = cells.iter().map(|cell| cell.line).collect();
    let merged = || {
        cells.iter().filter_map(|cell| {
            let last = *last_lines.get(&(cell.line, cell.column))?;
            Some((cell, lines.range(cell.line + 1..=last)))
        })
    };
    let mut bytes = 0;
    for (cell, below) in merged() {
        checkpoint();
        bytes += below.count() as u64 * (size_of::<Filled>() + cell.text.len()) as u64;
        limits::check_bytes(file, bytes)?;
    }
    let copies: Vec<Filled> = merged()
        .flat_map(|(cell, below)| {
            below.map(move |&line| {
                let mut copy = cell.clone();
                copy.line = line;
                copy
            })
        })
        .collect();
    let notice =
        (copies.last()).map(|last| messages::merged_cells(copies.len(), last.line, &last.text));
    cells.extend(copies);
    Ok(notice)
}
