//! Infers fixed-width columns from the positions that are blank in every line, as `read_fwf` does
//! in pandas. Cells may then hold spaces.

use std::ops::Range;

use super::words::{self, Fields};
use crate::base::interrupt::checkpoint;
use crate::read::layout::SAMPLE_ROWS;
use crate::read::limits;
use crate::read::records::Line;
use crate::read::values::spelling::is_value;

/// No printed table is wider.
const MAX_LINE_LENGTH: usize = 50 * limits::COLUMNS;

/// Neighbouring positions at which some line is not blank.
struct Span {
    positions: Range<usize>,
    has_name: bool,
    has_cells: bool,
    starts_with_name: bool,
}

/// `None` unless the lines are lined up in two columns or more.
pub(super) fn columns(lines: &[Line], has_header: bool) -> Option<Vec<Range<usize>>> {
    let (header, body) = lines.split_at_checked(usize::from(has_header))?;
    let mut spans = spans(&occupied(header)?, &occupied(body)?);
    if spans.len() > limits::COLUMNS {
        return None;
    }
    if has_header {
        join_halves(&mut spans, body.first()?.1);
        if spans.iter().skip(1).any(|span| !span.has_name) {
            return None;
        }
    }
    let has_row_names = has_header && !spans.first()?.has_name;
    let columns: Vec<_> = spans.into_iter().map(|span| span.positions).collect();
    // A line that is out of step joins two columns, and a wrapped table repeats its header.
    let is_sound = |(at, (_, line)): (usize, &Line)| {
        let cells = split(line, &columns);
        !(has_row_names && cells[0].is_empty())
            && (at >= SAMPLE_ROWS || !cells.iter().any(|cell| is_several(cell)))
    };
    // One line that stops early, in a table whose other lines do not, has lost something.
    let last = columns.last()?.start;
    let short = body.iter().filter(|(_, line)| line.chars().count() <= last);
    (columns.len() > 1 && short.count() != 1 && body.iter().enumerate().all(is_sound))
        .then_some(columns)
}

fn is_several(cell: &str) -> bool {
    let are_values = cell.contains(' ') && cell.split(' ').all(is_value) && !is_value(cell);
    are_values || cell.contains("  ") || cell.ends_with([',', ';', '|'])
}

fn occupied(lines: &[Line]) -> Option<Vec<bool>> {
    let mut occupied = Vec::new();
    for (_, line) in lines {
        checkpoint();
        if line.len() > MAX_LINE_LENGTH || line.contains('\t') {
            return None;
        }
        occupied.resize(occupied.len().max(line.len()), false);
        (occupied.iter_mut().zip(line.chars()))
            .for_each(|(position, sign)| *position |= sign != ' ');
    }
    Some(occupied)
}

fn spans(header: &[bool], body: &[bool]) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    for at in 0..header.len().max(body.len()) {
        let [has_name, has_cells] = [header, body].map(|occupied| occupied.get(at) == Some(&true));
        let span = Span {
            positions: at..at + 1,
            has_name,
            has_cells,
            starts_with_name: has_name,
        };
        match spans.last_mut() {
            _ if !has_name && !has_cells => {}
            Some(last) if last.positions.end == at => last.extend(span),
            _ => spans.push(span),
        }
    }
    spans
}

impl Span {
    fn extend(&mut self, next: Self) {
        self.positions.end = next.positions.end;
        self.has_name |= next.has_name;
        self.has_cells |= next.has_cells;
    }
}

/// A span with no name, or with only a name, joins the neighbour that is one space away. Programs
/// align to the right, so the right neighbour is tried first.
fn join_halves(spans: &mut Vec<Span>, first_row: &str) {
    let mut at = 0;
    while at < spans.len() {
        let is_close = |left: usize| {
            let after_one_space = spans[left].positions.end + 1;
            (spans.get(left + 1)).is_some_and(|next| next.positions.start == after_one_space)
        };
        let is_timestamp = |left: usize| {
            is_close(left) && {
                let both = first_row.chars().take(spans[left + 1].positions.end);
                let both: String = both.skip(spans[left].positions.start).collect();
                both.contains(':') && is_value(both.trim())
            }
        };
        let span = &spans[at];
        // Cells reach past their name on the right only in a column that is aligned to the left.
        let before = (at.checked_sub(1))
            .filter(|&left| is_close(left) && (span.has_name || spans[left].starts_with_name));
        let joined = if span.has_name && span.has_cells {
            None
        } else if at == 0 && !span.has_name && !is_timestamp(0) {
            // Row names, which may have several words.
            let is_another_word = spans.get(1).is_some_and(|next| !next.has_name);
            (is_another_word && !is_timestamp(1)).then_some(0)
        } else if is_close(at) && !before.is_some_and(is_timestamp) {
            Some(at)
        } else {
            before
        };
        match joined {
            Some(left) => {
                let right = spans.remove(left + 1);
                spans[left].extend(right);
                at = left;
            }
            None => at += 1,
        }
    }
}

/// `columns` are in order, and cover all that the line has up to the last of them.
pub(super) fn split<'a>(line: &'a str, columns: &[Range<usize>]) -> Fields<'a> {
    let (mut rest, mut position) = (line, 0);
    let cell = |column: &Range<usize>| {
        let end = rest.char_indices().nth(column.end - position);
        let (cell, after) = rest.split_at(end.map_or(rest.len(), |(at, _)| at));
        (rest, position) = (after, column.end);
        words::unquoted(cell.trim())
    };
    columns.iter().map(cell).collect()
}
