//! Reads CSV and its relatives, one part of the text on each thread.

use std::ops::Range;

use polars::prelude::DataFrame;
use rayon::prelude::*;

use super::cells::{Cells, Plain, Words};
use super::layout::Layout;
use super::number::{Mark, Shape};
use super::origin::{Format, Origin};
use super::records::{OpenQuote, Records};
use super::{Reader, columns, layout, limits, messages, names};
use crate::base::Result;

/// A smaller part is not worth a thread.
const SMALLEST_PART: usize = 128 << 10;

pub(super) fn read(
    text: String,
    encoding: &'static str,
    reader: &Reader,
    origin: &mut Origin,
) -> Result<DataFrame> {
    let layout = reader.or_without_header(origin, |reader, origin| {
        layout::detect(&origin.name, &text, reader, &mut origin.notices)
    })?;
    let file = origin.name.as_str();
    limits::check_shape(file, 1, layout.names.len())?;
    check_rows(file, &layout)?;

    let marks: Vec<Option<Mark>> = (0..layout.names.len())
        .map(|column| plain_mark(&layout, column, reader))
        .collect();
    let mut whole = gather(file, &layout, |column| match marks[column] {
        Some(mark) => Cells::Plain(Plain::new(mark)),
        None => Cells::Words(Words::default()),
    })?;
    if !whole
        .columns
        .iter()
        .any(|cells| matches!(cells, Cells::Skipped))
    {
        recall_texts(&mut whole.columns, layout.body.line..whole.end.line);
    }
    if whole.columns.iter().any(needs_its_text) {
        let again = gather(file, &layout, |column| {
            if needs_its_text(&whole.columns[column]) {
                Cells::Words(Words::default())
            } else {
                Cells::Skipped
            }
        })?;
        for (cells, words) in whole.columns.iter_mut().zip(again.columns) {
            if needs_its_text(cells) {
                *cells = words;
            }
        }
    }
    origin.empty_rows = whole.empty_rows;
    if whole.empty_rows > 0 {
        origin.notices.push(messages::empty_rows(whole.empty_rows));
    }
    origin.format = Format::Delimited {
        encoding,
        separator: layout.separator.into(),
        header_line: layout.header_line,
    };
    let Part { columns, .. } = whole;
    let Layout { names, .. } = layout;
    // The text and the finished table are never in memory together.
    drop(text);
    columns::build(names, columns, reader, origin)
}

/// Counts lines only when the text is long enough to hold too many cells.
fn check_rows(file: &str, layout: &Layout) -> Result<()> {
    let body = layout.body.rest();
    if body.len() <= limits::CELLS {
        return Ok(());
    }
    let lines = super::records::line_count(body.as_bytes()) as usize;
    limits::check_shape(file, lines, layout.names.len())
}

/// The decimal mark with which the column's first rows are all plain numbers, if there is one.
fn plain_mark(layout: &Layout, column: usize, reader: &Reader) -> Option<Mark> {
    if !reader.missing.is_empty() || names::is_among(&layout.names[column], &reader.text) {
        return None;
    }
    Mark::BOTH.into_iter().find(|&mark| {
        let mut trial = Plain::new(mark);
        let mut cells = layout.sample.iter().filter_map(|row| row.cells.get(column));
        cells.all(|cell| trial.push(cell))
    })
}

/// Spares a second pass over the file, when each row took one line and so knows which.
fn recall_texts(columns: &mut [Cells], lines: Range<u64>) {
    columns.par_iter_mut().for_each(|cells| {
        if let Cells::Plain(plain) = &*cells
            && needs_its_text(cells)
            && lines.start + plain.values.len() as u64 == lines.end
        {
            *cells = Cells::Words(plain.transcript.words(&plain.values, lines.start));
        }
    });
}

fn needs_its_text(cells: &Cells) -> bool {
    match cells {
        Cells::Plain(plain) => {
            plain.shape == Shape::Doubtful || plain.values.iter().all(|value| value.is_nan())
        }
        Cells::Words(_) => false,
        Cells::Skipped => true,
    }
}

/// The rows between two places in the text.
struct Part<'a> {
    columns: Vec<Cells>,
    empty_rows: usize,
    end: Records<'a>,
}

enum Fault {
    OpenQuote { line: u64 },
    Ragged { line: u64, cells: usize },
}

/// Reads every row into the columns that `start` makes.
fn gather<'a>(
    file: &str,
    layout: &Layout<'a>,
    start: impl Fn(usize) -> Cells + Sync,
) -> Result<Part<'a>> {
    let (body, width) = (&layout.body, layout.names.len());
    let length = body.rest().len();
    let count = (length / SMALLEST_PART).clamp(1, rayon::current_num_threads());
    let starts: Vec<Records> = (0..count)
        .map(|part| match part {
            0 => body.clone(),
            _ => body.line_after(body.at + length / count * part),
        })
        .collect();
    let read_from = |from: Records<'a>, part: usize| {
        let end = starts
            .get(part + 1)
            .map_or(body.at + length, |next| next.at);
        read_part(from, end, (0..width).map(&start).collect(), &layout.names)
    };
    let guesses: Vec<_> = (starts.par_iter().enumerate())
        .map(|(part, from)| read_from(from.clone(), part))
        .collect();

    let mut whole = Part {
        columns: Vec::new(),
        empty_rows: 0,
        end: body.clone(),
    };
    for (index, guess) in guesses.into_iter().enumerate() {
        // A part that began inside a quoted line break is read again from the true end of a row.
        let (part, first_line) = if starts[index].at == whole.end.at {
            (guess, whole.end.line - starts[index].line)
        } else {
            (read_from(whole.end.clone(), index), 0)
        };
        let part = part.map_err(|fault| match fault {
            Fault::OpenQuote { line } => messages::open_quote(file, first_line + line),
            Fault::Ragged { line, cells } => messages::ragged_row(
                file,
                first_line + line,
                cells,
                width,
                layout.separator.into(),
            ),
        })?;
        if index == 0 {
            whole.columns = part.columns;
        } else {
            (whole.columns.par_iter_mut().zip(part.columns))
                .for_each(|(cells, later)| cells.append(later, first_line));
        }
        whole.empty_rows += part.empty_rows;
        whole.end = part.end;
        whole.end.line += first_line;
    }
    Ok(whole)
}

fn read_part<'a>(
    mut records: Records<'a>,
    end: usize,
    mut columns: Vec<Cells>,
    names: &[String],
) -> Result<Part<'a>, Fault> {
    // A separator at the end of the header need not be repeated in the rows.
    let needed = (names.iter().rposition(|name| !name.is_empty())).map_or(names.len(), |at| at + 1);
    let (mut cells, mut empty_rows) = (Vec::new(), 0);
    while records.at < end {
        let line = records.line;
        (records.read(&mut cells)).map_err(|OpenQuote(line)| Fault::OpenQuote { line })?;
        let Some(last_filled) = cells.iter().rposition(|cell| !cell.is_empty()) else {
            empty_rows += usize::from(cells.len() > 1 || !records.rest().trim_start().is_empty());
            continue;
        };
        if cells.len() < needed || last_filled >= names.len() {
            return Err(Fault::Ragged {
                line,
                cells: cells.len(),
            });
        }
        cells.resize(names.len(), "".into());
        for (column, cell) in columns.iter_mut().zip(&cells) {
            column.push(cell, line);
        }
    }
    Ok(Part {
        columns,
        empty_rows,
        end: records,
    })
}
