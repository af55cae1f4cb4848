//! Reads one sheet of an xlsx workbook.

use std::collections::BTreeSet;
use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Reader as _, SheetType, SheetVisible, Xlsx, XlsxError};
use polars::prelude::DataFrame;

use super::cells::{Cells, Words};
use super::header::{Row, SAMPLE_ROWS};
use super::heading::{self, Heading};
use super::origin::{Format, Origin};
use super::records::trim;
use super::spelling::folded;
use super::{Reader, columns, limits, margins, merged, messages, unpack};
use crate::base::Result;

const SECONDS_PER_DAY: f64 = 86_400.0;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// A cell that is not empty. Only those are kept, so that one in a far corner costs nothing.
#[derive(Clone)]
pub(super) struct Filled {
    pub(super) line: u64,
    pub(super) column: u32,
    pub(super) text: String,
    is_number: bool,
}

pub(super) fn read(bytes: &[u8], reader: &Reader, origin: &mut Origin) -> Result<DataFrame> {
    let file = origin.name.clone();
    let (sheet, mut cells) = unpack::guarded(&file, || chosen_sheet(bytes, reader, origin))?;
    if let Some(line) = reader.header_line {
        cells.retain(|cell| cell.line >= line as u64);
        if cells.is_empty() {
            return Err(messages::nothing_at_line(&file, line as u64));
        }
    }
    cells.sort_by_key(|cell| (cell.line, cell.column));
    let used: BTreeSet<u32> = cells.iter().map(|cell| cell.column).collect();
    let used: Vec<u32> = used.into_iter().collect();
    let rows: Vec<&[Filled]> = cells.chunk_by(|a, b| a.line == b.line).collect();
    limits::check_shape(&file, rows.len(), used.len())?;

    let as_text = |row: &&[Filled]| Row {
        line: row[0].line,
        cells: across(row, &used)
            .map(|cell| cell.map(|cell| cell.text.clone()).unwrap_or_default())
            .collect(),
    };
    let sample: Vec<Row> = rows.iter().take(SAMPLE_ROWS).map(as_text).collect();
    let Heading {
        line: header_line,
        names,
        rows: first,
    } = match reader.header_line {
        Some(0) => Heading::none(used.len()),
        given => heading::read(&file, &sample, given.is_some(), &mut origin.notices)?,
    };
    let mut body = &rows[first..];
    if let [above @ .., last] = body
        && margins::is_total(&as_text(last), &sample[first..])
    {
        origin.notices.push(messages::total_skipped(last[0].line));
        body = above;
    }

    if let [top, .., bottom] = body {
        origin.empty_rows = (bottom[0].line - top[0].line) as usize + 1 - body.len();
    }
    let mut gathered: Vec<Words> = used.iter().map(|_| Words::default()).collect();
    for row in body {
        for (words, cell) in gathered.iter_mut().zip(across(row, &used)) {
            match cell {
                Some(cell) if cell.is_number => words.push_number(&cell.text, cell.line),
                Some(cell) => words.push(&cell.text, cell.line),
                None => words.push("", row[0].line),
            }
        }
    }
    origin.format = Format::Excel { sheet, header_line };
    columns::build(
        names,
        gathered.into_iter().map(Cells::Words).collect(),
        reader,
        origin,
    )
}

/// A row's cell under each used column.
fn across<'a>(row: &'a [Filled], used: &'a [u32]) -> impl Iterator<Item = Option<&'a Filled>> {
    let mut row = row.iter().peekable();
    used.iter()
        .map(move |&column| std::iter::from_fn(|| row.next_if(|cell| cell.column == column)).last())
}

/// The sheet asked for, else the visible one with the most cells: covers and notes have few.
fn chosen_sheet(
    bytes: &[u8],
    reader: &Reader,
    origin: &mut Origin,
) -> Result<(String, Vec<Filled>)> {
    let file = origin.name.as_str();
    let damaged = |cause: XlsxError| messages::damaged(file, cause);
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let candidates = match &reader.sheet {
        Some(wanted) => vec![sheet_called(wanted, &workbook.sheet_names(), file)?],
        None => (workbook.sheets_metadata().iter())
            .filter(|sheet| sheet.typ == SheetType::WorkSheet)
            .filter(|sheet| sheet.visible == SheetVisible::Visible)
            .map(|sheet| sheet.name.clone())
            .collect(),
    };
    let (mut best, mut others) = ((String::new(), Vec::new()), Vec::new());
    for name in candidates {
        let cells = filled_cells(&mut workbook, &name, file)?;
        let mut sheet = (name, cells);
        if sheet.1.len() > best.1.len() {
            std::mem::swap(&mut best, &mut sheet);
        }
        if !sheet.1.is_empty() {
            others.push(sheet.0);
        }
    }
    if best.1.is_empty() {
        return Err(messages::empty_file(file));
    }
    // Finding the merged cells takes another pass over the sheet.
    if merged::has_gaps(&best.1) {
        let ranges = workbook
            .merge_cells_by_sheet_name(&best.0)
            .map_err(damaged)?;
        origin
            .notices
            .extend(merged::fill_down(&mut best.1, ranges, file)?);
    }
    if !others.is_empty() {
        origin
            .notices
            .push(messages::other_sheets(&best.0, &others));
    }
    Ok(best)
}

fn sheet_called(wanted: &str, sheets: &[String], file: &str) -> Result<String> {
    let by_number = || sheets.get(wanted.trim().parse::<usize>().ok()?.checked_sub(1)?);
    let found = sheets
        .iter()
        .find(|name| folded(name) == folded(wanted))
        .or_else(by_number);
    found
        .cloned()
        .ok_or_else(|| messages::unknown_sheet(file, wanted, sheets))
}

fn filled_cells(workbook: &mut Workbook, sheet: &str, file: &str) -> Result<Vec<Filled>> {
    let damaged = |cause: XlsxError| messages::damaged(file, cause);
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut filled, mut bytes) = (Vec::new(), 0);
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (text, is_number) = match cell.get_value() {
            DataRef::Int(whole) => (whole.to_string(), true),
            DataRef::Float(real) => (number_text(*real), true),
            DataRef::Bool(truth) => (truth.to_string(), false),
            DataRef::DateTime(moment) => moment_text(moment),
            DataRef::SharedString(text) => (trim(text).to_owned(), false),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                (trim(text).to_owned(), false)
            }
            DataRef::Error(_) => ("#N/A".to_owned(), false),
            DataRef::Empty => continue,
        };
        // A workbook stores a repeated text once, so its size does not bound this.
        bytes += text.len() as u64;
        limits::check_bytes(file, bytes)?;
        let (row, column) = cell.get_position();
        if !text.is_empty() {
            filled.push(Filled {
                line: u64::from(row) + 1,
                column,
                text,
                is_number,
            });
        }
    }
    Ok(filled)
}

fn number_text(value: f64) -> String {
    // Written out in full, a huge number would pass for a code.
    if value.abs() < 1e18 {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// A date in ISO form. A duration or a time of day is a number of seconds.
fn moment_text(moment: &ExcelDateTime) -> (String, bool) {
    if moment.is_duration() || moment.as_f64() < 1.0 {
        let millis = (moment.as_f64() * SECONDS_PER_DAY * 1e3).round();
        return (number_text(millis / 1e3), true);
    }
    let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    match (hour, minute, second, milli) {
        (0, 0, 0, 0) => (date, false),
        _ => (
            format!("{date} {hour:02}:{minute:02}:{second:02}.{milli:03}"),
            false,
        ),
    }
}
