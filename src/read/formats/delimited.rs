//! Reads CSV and other delimited text, one chunk on each thread.

use std::ops::Range;

use polars::prelude::DataFrame;

use super::headerless::or_without_header;
use crate::base::{Result, parallel};
use crate::read::bytes::line_count;
use crate::read::frame::{Format, Origin, assemble};
use crate::read::layout::repeated::{self, Repeat};
use crate::read::layout::{Dialect, names, sniff};
use crate::read::options::Reader;
use crate::read::records::{OpenQuote, Records};
use crate::read::values::{Cells, DecimalMark, Factorizer, Notation, PlainNumbers};
use crate::read::{limits, messages};

/// A smaller chunk is not worth a thread.
const MIN_CHUNK_BYTES: usize = 128 << 10;

pub(super) fn read(
    text: String,
    encoding: &'static str,
    reader: &Reader,
    origin: &mut Origin,
) -> Result<DataFrame> {
    let mut dialect = dialect_of(&text, encoding, reader, origin)?;
    dialect.drop_total(&mut origin.notices);
    // Lines are counted only when the text is long enough to hold too many cells.
    let body = dialect.body.rest().as_bytes();
    let lines = (body.len() > limits::CELLS).then(|| line_count(body) as usize);
    limits::check_shape(&origin.name, lines.unwrap_or(1), dialect.names.len())?;

    let whole = read_rows(
        &origin.name,
        &dialect,
        body.len(),
        &plain_marks(&dialect, reader),
    )?;
    whole.skipped.report(origin);
    let (names, columns) = (dialect.names, whole.columns);
    // The text and the finished table are never in memory together.
    drop(text);
    assemble::from_cells(names, columns, reader, origin)
}

pub(super) fn dialect_of<'a>(
    text: &'a str,
    encoding: &'static str,
    reader: &Reader,
    origin: &mut Origin,
) -> Result<Dialect<'a>> {
    let dialect = or_without_header(reader, origin, |reader, origin| {
        sniff(&origin.name, text, reader, &mut origin.notices)
    })?;
    origin.format = Format::Delimited {
        encoding,
        separator: dialect.separator.into(),
        header_line: dialect.header_line,
    };
    Ok(dialect)
}

/// The rows that start within the first `length` bytes of the body.
pub(super) fn read_rows<'a>(
    file: &str,
    dialect: &Dialect<'a>,
    length: usize,
    marks: &[Option<DecimalMark>],
) -> Result<Chunk<'a>> {
    let mut whole = gather(file, dialect, length, |column| match marks[column] {
        Some(mark) => Cells::Numeric(PlainNumbers::new(mark)),
        None => Cells::Text(Factorizer::default()),
    })?;
    if !(whole.columns.iter()).any(|cells| matches!(cells, Cells::Skipped)) {
        recover_texts(&mut whole.columns, dialect.body.line..whole.end.line);
    }
    if whole.columns.iter().any(needs_its_text) {
        let start = |column: usize| match needs_its_text(&whole.columns[column]) {
            true => Cells::Text(Factorizer::default()),
            false => Cells::Skipped,
        };
        let again = gather(file, dialect, length, start)?;
        for (cells, tokens) in whole.columns.iter_mut().zip(again.columns) {
            if needs_its_text(cells) {
                *cells = tokens;
            }
        }
    }
    Ok(whole)
}

pub(super) fn plain_marks(dialect: &Dialect, reader: &Reader) -> Vec<Option<DecimalMark>> {
    (0..dialect.names.len())
        .map(|column| plain_mark(dialect, column, reader))
        .collect()
}

/// The decimal mark with which the column's first rows are all plain numbers, if there is one.
fn plain_mark(dialect: &Dialect, column: usize, reader: &Reader) -> Option<DecimalMark> {
    let name = names::or_numbered(&dialect.names[column], column);
    if !reader.missing.is_empty() || names::is_among(&name, &reader.text) {
        return None;
    }
    DecimalMark::BOTH.into_iter().find(|&mark| {
        let mut trial = PlainNumbers::new(mark);
        let mut cells = (dialect.sample.iter()).filter_map(|row| row.cells.get(column));
        cells.all(|cell| trial.push(cell))
    })
}

/// Avoids a second pass over the file. It needs each row's line, so each must take one line.
fn recover_texts(columns: &mut [Cells], lines: Range<u64>) {
    parallel::map(columns, |cells| {
        if let Cells::Numeric(plain) = &*cells
            && needs_its_text(cells)
            && lines.start + plain.values.len() as u64 == lines.end
        {
            *cells = Cells::Text(plain.original.tokens(&plain.values, lines.start));
        }
    });
}

fn needs_its_text(cells: &Cells) -> bool {
    match cells {
        Cells::Numeric(plain) => {
            plain.notation == Notation::Ambiguous || plain.values.iter().all(|value| value.is_nan())
        }
        Cells::Text(_) => false,
        Cells::Skipped => true,
    }
}

/// The rows of one chunk of the text.
pub(super) struct Chunk<'a> {
    pub(super) columns: Vec<Cells>,
    pub(super) skipped: Skipped,
    pub(super) end: Records<'a>,
}

/// The lines among the rows that are not data.
#[derive(Default)]
pub(super) struct Skipped {
    empty_rows: usize,
    /// The lines that repeat the header.
    header_lines: Vec<u64>,
}

impl Skipped {
    /// Adds those of a later chunk, whose lines were counted from `first_line`.
    pub(super) fn add(&mut self, later: Self, first_line: u64) {
        self.empty_rows += later.empty_rows;
        (self.header_lines).extend(later.header_lines.iter().map(|line| first_line + line));
    }

    pub(super) fn report(&self, origin: &mut Origin) {
        origin.empty_rows = self.empty_rows;
        if self.empty_rows > 0 {
            origin.notices.push(messages::empty_rows(self.empty_rows));
        }
        origin.notices.extend(repeated::notice(&self.header_lines));
    }
}

enum RowError {
    OpenQuote { line: u64 },
    Ragged { line: u64, cells: usize },
    ReorderedHeader { line: u64 },
}

/// Reads those rows into the columns that `start` makes.
fn gather<'a>(
    file: &str,
    dialect: &Dialect<'a>,
    length: usize,
    start: impl Fn(usize) -> Cells + Sync,
) -> Result<Chunk<'a>> {
    let (body, width) = (&dialect.body, dialect.names.len());
    let count = (length / MIN_CHUNK_BYTES).clamp(1, rayon::current_num_threads());
    let starts: Vec<Records> = (0..count)
        .map(|chunk| match chunk {
            0 => body.clone(),
            _ => body.line_after(body.at + length / count * chunk),
        })
        .collect();
    let read_from = |from: Records<'a>, chunk: usize| {
        let end = (starts.get(chunk + 1)).map_or(body.at + length, |next| next.at);
        read_chunk(from, end, (0..width).map(&start).collect(), dialect)
    };
    let guesses = parallel::map(starts.iter().enumerate(), |(chunk, from)| {
        read_from(from.clone(), chunk)
    });

    let mut whole = Chunk {
        columns: Vec::new(),
        skipped: Skipped::default(),
        end: body.clone(),
    };
    for (index, guess) in guesses.into_iter().enumerate() {
        // A chunk that began inside a quoted cell is read again from the true end of a row.
        let (chunk, first_line) = if starts[index].at == whole.end.at {
            (guess, whole.end.line - starts[index].line)
        } else {
            (read_from(whole.end.clone(), index), 0)
        };
        let chunk = chunk.map_err(|error| match error {
            RowError::OpenQuote { line } => messages::open_quote(file, first_line + line),
            RowError::ReorderedHeader { line } => {
                messages::header_reordered(file, first_line + line)
            }
            RowError::Ragged { line, cells } => {
                let separator = dialect.separator.into();
                messages::ragged_row(file, first_line + line, cells, width, separator)
            }
        })?;
        if index == 0 {
            whole.columns = chunk.columns;
        } else {
            parallel::map(
                whole.columns.iter_mut().zip(chunk.columns),
                |(cells, later)| cells.append(later, first_line),
            );
        }
        whole.skipped.add(chunk.skipped, first_line);
        whole.end = chunk.end;
        whole.end.line += first_line;
    }
    Ok(whole)
}

fn read_chunk<'a>(
    mut records: Records<'a>,
    end: usize,
    mut columns: Vec<Cells>,
    dialect: &Dialect,
) -> Result<Chunk<'a>, RowError> {
    let names = &dialect.names;
    // A separator at the end of the header need not be repeated in the rows.
    let needed = (names.iter().rposition(|name| !name.is_empty())).map_or(names.len(), |at| at + 1);
    let (mut cells, mut skipped) = (Vec::new(), Skipped::default());
    while records.at < end {
        let line = records.line;
        (records.read(&mut cells)).map_err(|OpenQuote(line)| RowError::OpenQuote { line })?;
        let Some(last_filled) = cells.iter().rposition(|cell| !cell.is_empty()) else {
            skipped.empty_rows +=
                usize::from(cells.len() > 1 || !records.rest().trim_start().is_empty());
            continue;
        };
        match dialect.header.repeated_in(&cells) {
            Some(Repeat::Same) => {
                skipped.header_lines.push(line);
                continue;
            }
            Some(Repeat::Reordered) => return Err(RowError::ReorderedHeader { line }),
            None => {}
        }
        if cells.len() < needed || last_filled >= names.len() {
            let cells = cells.len();
            return Err(RowError::Ragged { line, cells });
        }
        cells.resize(names.len(), "".into());
        for (column, cell) in columns.iter_mut().zip(&cells) {
            column.push(cell, line);
        }
    }
    Ok(Chunk {
        columns,
        skipped,
        end: records,
    })
}
