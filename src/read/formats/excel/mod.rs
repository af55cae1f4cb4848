//! Reads one sheet of an xlsx workbook.

mod cells;
mod formulas;
mod markup;
mod merged;
mod number_format;

use std::collections::BTreeSet;
use std::io::Cursor;

use calamine::{Reader as _, SheetType, SheetVisible, XlsxError};
use polars::prelude::DataFrame;

use self::cells::{Filled, Stored, Workbook, filled_cells};
use self::formulas::Unsaved;
use self::markup::Markup;
use crate::base::{Result, parallel};
use crate::read::bytes::unpack;
use crate::read::frame::{Format, Origin, assemble};
use crate::read::layout::repeated::{self, HeaderRows, Repeat};
use crate::read::layout::{Header, Row, SAMPLE_ROWS, read_header, totals};
use crate::read::options::Reader;
use crate::read::values::spelling::folded;
use crate::read::values::{Cells, Factorizer};
use crate::read::{limits, messages};

struct Sheet {
    name: String,
    cells: Vec<Filled>,
    hidden_lines: Vec<u64>,
    unsaved: Vec<Unsaved>,
}

pub(super) fn read(bytes: &[u8], reader: &Reader, origin: &mut Origin) -> Result<DataFrame> {
    let file = origin.name.clone();
    let sheet = unpack::guarded(&file, || chosen_sheet(bytes, reader, origin))?;
    let mut cells = sheet.cells;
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
    let found = match reader.header_line {
        Some(0) => Header::none(used.len()),
        given => read_header(&file, &sample, given.is_some(), &mut origin.notices)?,
    };
    let (header_line, first) = (found.line, found.rows);
    let mut body = &rows[first..];
    if let [above @ .., last] = body
        && totals::is_total(&as_text(last), &sample[first..])
    {
        origin.notices.push(messages::total_skipped(last[0].line));
        body = above;
    }

    if let [top, .., bottom] = body {
        origin.empty_rows = (bottom[0].line - top[0].line) as usize + 1 - body.len();
    }
    let body = without_headers(body, &used, &found.cells, origin)?;
    let lines = body.iter().map(|row| row[0].line);
    let hidden =
        Vec::from_iter(lines.filter(|line| sheet.hidden_lines.binary_search(line).is_ok()));
    (origin.notices).extend(
        hidden
            .first()
            .map(|&first| messages::hidden_rows(hidden.len(), first)),
    );

    let mut gathered: Vec<Factorizer> = used.iter().map(|_| Factorizer::default()).collect();
    for row in body {
        for (tokens, cell) in gathered.iter_mut().zip(across(row, &used)) {
            match cell {
                Some(cell) if cell.stored == Stored::Seconds => {
                    tokens.push_seconds(&cell.text, cell.line)
                }
                Some(cell) => {
                    tokens.push_typed(&cell.text, cell.stored == Stored::Number, cell.line)
                }
                None => tokens.push("", row[0].line),
            }
        }
    }
    origin.format = Format::Excel {
        sheet: sheet.name,
        header_line,
    };
    let cells = gathered.into_iter().map(Cells::Text).collect();
    let frame = assemble::from_cells(found.names, cells, reader, origin)?;
    for unsaved in sheet.unsaved {
        let mut columns = origin.meta.iter_mut();
        if let Some((name, meta)) = columns.find(|(_, meta)| used[meta.index] == unsaved.column) {
            let notice = messages::unsaved_formulas(name, unsaved.cells, unsaved.as_zeros);
            origin.notices.push(notice.notice());
            meta.notices.push(notice);
        }
    }
    Ok(frame)
}

/// The rows that do not repeat the header.
fn without_headers<'a>(
    rows: &[&'a [Filled]],
    used: &[u32],
    header: &HeaderRows,
    origin: &mut Origin,
) -> Result<Vec<&'a [Filled]>> {
    let (mut data, mut header_lines, mut texts) = (Vec::new(), Vec::new(), Vec::new());
    for &row in rows {
        texts.clear();
        texts.extend(across(row, used).map(|cell| cell.map_or("", |cell| &cell.text)));
        let line = row[0].line;
        match header.repeated_in(&texts) {
            None => data.push(row),
            Some(Repeat::Same) => header_lines.push(line),
            Some(Repeat::Reordered) => return Err(messages::header_reordered(&origin.name, line)),
        }
    }
    origin.notices.extend(repeated::notice(&header_lines));
    Ok(data)
}

/// A row's cell under each used column.
fn across<'a>(row: &'a [Filled], used: &'a [u32]) -> impl Iterator<Item = Option<&'a Filled>> {
    let mut row = row.iter().peekable();
    used.iter()
        .map(move |&column| std::iter::from_fn(|| row.next_if(|cell| cell.column == column)).last())
}

/// The sheet asked for, else the visible one with the most cells: covers and notes have few.
fn chosen_sheet(bytes: &[u8], reader: &Reader, origin: &mut Origin) -> Result<Sheet> {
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
    let (mut best, mut others) = ((String::new(), Vec::new(), Markup::default()), Vec::new());
    for name in candidates {
        let index = workbook.sheet_names().iter().position(|one| *one == name);
        let (cells, markup) = parallel::join(
            || unpack::guarded(file, || filled_cells(&mut workbook, &name, file)),
            || unpack::guarded(file, || Markup::of(bytes, index.unwrap_or(0), file)),
        );
        let mut sheet = (name, cells?, markup?);
        if sheet.1.len() > best.1.len() {
            std::mem::swap(&mut best, &mut sheet);
        }
        if !sheet.1.is_empty() {
            others.push(sheet.0);
        }
    }
    let (name, mut cells, markup) = best;
    if cells.is_empty() {
        return Err(messages::empty_file(file));
    }
    // Finding the merged cells takes another pass over the sheet, and so does finding the formulas.
    let has_blanks = merged::has_blanks(&cells);
    if has_blanks {
        let ranges = workbook.merge_cells_by_sheet_name(&name);
        let filled = merged::fill_down(&mut cells, ranges.map_err(damaged)?, file)?;
        origin.notices.extend(filled);
    }
    let unsaved = match markup.has_formulas && (has_blanks || markup.needs_recalculation) {
        true => formulas::unsaved(&mut workbook, &name, &markup, file)?,
        false => Vec::new(),
    };
    if !others.is_empty() {
        origin.notices.push(messages::other_sheets(&name, &others));
    }
    Ok(Sheet {
        name,
        cells,
        hidden_lines: markup.hidden_lines,
        unsaved,
    })
}

fn sheet_called(wanted: &str, sheets: &[String], file: &str) -> Result<String> {
    let by_number = || sheets.get(wanted.trim().parse::<usize>().ok()?.checked_sub(1)?);
    let by_name = sheets.iter().find(|name| folded(name) == folded(wanted));
    let found = by_name.or_else(by_number).cloned();
    found.ok_or_else(|| messages::unknown_sheet(file, wanted, sheets))
}
