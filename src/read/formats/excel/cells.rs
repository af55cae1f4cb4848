//! A sheet's cells, as text.

use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Xlsx, XlsxError};

use crate::base::Result;
use crate::read::records::trim;
use crate::read::{limits, messages};

const SECONDS_PER_DAY: f64 = 86_400.0;

pub(super) type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// A cell that is not empty. Only those are kept, so that one in a far corner costs nothing.
#[derive(Clone)]
pub(super) struct Filled {
    pub(super) line: u64,
    pub(super) column: u32,
    pub(super) text: String,
    pub(super) is_number: bool,
}

pub(super) fn filled_cells(
    workbook: &mut Workbook,
    sheet: &str,
    file: &str,
) -> Result<Vec<Filled>> {
    let damaged = |cause: XlsxError| messages::damaged(file, cause);
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut filled, mut bytes) = (Vec::new(), 0);
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (text, is_number) = match cell.get_value() {
            DataRef::Int(whole) => (whole.to_string(), true),
            DataRef::Float(real) => (number_text(*real), true),
            DataRef::Bool(truth) => (truth.to_string(), false),
            DataRef::DateTime(datetime) => datetime_text(datetime),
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
fn datetime_text(datetime: &ExcelDateTime) -> (String, bool) {
    if datetime.is_duration() || datetime.as_f64() < 1.0 {
        let millis = (datetime.as_f64() * SECONDS_PER_DAY * 1e3).round();
        return (number_text(millis / 1e3), true);
    }
    let (year, month, day, hour, minute, second, milli) = datetime.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    if (hour, minute, second, milli) == (0, 0, 0, 0) {
        return (date, false);
    }
    let time = format!("{hour:02}:{minute:02}:{second:02}.{milli:03}");
    (format!("{date} {time}"), false)
}
