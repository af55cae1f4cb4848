//! A sheet's cells, as text.

use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Style, Xlsx, XlsxError};

use super::number_format::{Shown, shown_by};
use crate::base::Result;
use crate::read::records::trim;
use crate::read::values::date;
use crate::read::{limits, messages};

const SECONDS_PER_DAY: f64 = 86_400.0;
/// Shown as a time, a smaller number of days is a duration. A larger one has a date too.
const MAX_DURATION_DAYS: f64 = 366.0;
/// 31 December 9999.
const LAST_DAY: f64 = 2_958_465.0;

pub(super) type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// A cell that is not empty. Only those are kept, so that one in a far corner costs nothing.
#[derive(Clone)]
pub(super) struct Filled {
    pub(super) line: u64,
    pub(super) column: u32,
    pub(super) text: String,
    pub(super) stored: Stored,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stored {
    Text,
    Number,
    /// A time of day or a duration.
    Seconds,
}

pub(super) fn filled_cells(
    workbook: &mut Workbook,
    sheet: &str,
    file: &str,
) -> Result<Vec<Filled>> {
    let damaged = |cause: XlsxError| messages::damaged(file, cause);
    let from_1904 = workbook.has_1904_epoch();
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let shown = |style: &Style| Some(shown_by(&style.number_format.as_ref()?.format_code));
    let formats = Vec::from_iter(cells.styles().iter().map(shown));
    let (mut filled, mut bytes) = (Vec::new(), 0);
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let (text, stored) = match cell.get_value() {
            DataRef::Int(whole) => (whole.to_string(), Stored::Number),
            DataRef::Float(real) => (number_text(*real), Stored::Number),
            DataRef::Bool(truth) => (truth.to_string(), Stored::Text),
            DataRef::DateTime(datetime) => {
                let shown = formats.get(style).copied().flatten();
                datetime_text(datetime, shown.unwrap_or(Shown::Date), from_1904)
            }
            DataRef::SharedString(text) => (trim(text).to_owned(), Stored::Text),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                (trim(text).to_owned(), Stored::Text)
            }
            DataRef::Error(_) => ("#N/A".to_owned(), Stored::Text),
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
                stored,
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
fn datetime_text(datetime: &ExcelDateTime, shown: Shown, from_1904: bool) -> (String, Stored) {
    let days = datetime.as_f64();
    let millis = (days * SECONDS_PER_DAY * 1e3).round();
    let is_time = match shown {
        _ if datetime.is_duration() => true,
        Shown::Number => return (number_text(days), Stored::Number),
        Shown::Time => days.abs() < MAX_DURATION_DAYS,
        Shown::Date => (0.0..1.0).contains(&days),
    };
    if is_time {
        return (number_text(millis / 1e3), Stored::Seconds);
    }
    if (-LAST_DAY..0.0).contains(&days) {
        return (before_epoch(millis as i64, from_1904), Stored::Text);
    }
    if !(0.0..LAST_DAY + 1.0).contains(&days) {
        return (number_text(days), Stored::Number);
    }
    let (year, month, day, hour, minute, second, milli) = datetime.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    if (hour, minute, second, milli) == (0, 0, 0, 0) {
        return (date, Stored::Text);
    }
    let time = format!("{hour:02}:{minute:02}:{second:02}.{milli:03}");
    (format!("{date} {time}"), Stored::Text)
}

/// LibreOffice and openpyxl count back from the workbook's first day. calamine stops at that day.
fn before_epoch(millis: i64, from_1904: bool) -> String {
    const DAYS_TO_1970_FROM_1904: i64 = 24_107;
    const DAYS_TO_1970_FROM_1900: i64 = 25_569;
    let to_1970 = match from_1904 {
        true => DAYS_TO_1970_FROM_1904,
        false => DAYS_TO_1970_FROM_1900,
    };
    date::iso(millis * 1000 - to_1970 * date::MICROS_PER_DAY)
}
