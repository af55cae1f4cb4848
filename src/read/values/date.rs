//! Dates and times, as microseconds since 1970-01-01.

use chrono::{DateTime, NaiveDate, NaiveTime};

pub(crate) const MICROS_PER_DAY: i64 = 86_400_000_000;
const MICROS_PER_MINUTE: i64 = 60_000_000;

const MONTHS: [[&str; 2]; 12] = [
    ["january", "enero"],
    ["february", "febrero"],
    ["march", "marzo"],
    ["april", "abril"],
    ["may", "mayo"],
    ["june", "junio"],
    ["july", "julio"],
    ["august", "agosto"],
    ["september", "septiembre"],
    ["october", "octubre"],
    ["november", "noviembre"],
    ["december", "diciembre"],
];

/// Reads a date with an optional time. `day_first` matters only for dates such as 01/02/2024.
/// A time with an offset becomes UTC.
pub(crate) fn parse(text: &str, day_first: bool) -> Option<i64> {
    if !(6..=48).contains(&text.len()) {
        return None;
    }
    let (day, time) = match text.find(':') {
        None => (text, 0),
        Some(colon) => {
            let start = text[..colon].rfind([' ', 'T'])?;
            (&text[..start], time_of_day(&text[start + 1..])?)
        }
    };
    let midnight = calendar_day(day, day_first)?.and_time(NaiveTime::MIN);
    Some(midnight.and_utc().timestamp_micros() + time)
}

/// `2024-01-31`, followed by the time unless it is midnight.
pub(crate) fn iso(micros: i64) -> String {
    match DateTime::from_timestamp_micros(micros) {
        Some(moment) if micros % MICROS_PER_DAY == 0 => moment.date_naive().to_string(),
        Some(moment) => moment.naive_utc().to_string(),
        None => micros.to_string(),
    }
}

fn calendar_day(text: &str, day_first: bool) -> Option<NaiveDate> {
    let mut parts =
        (text.split(['-', '/', '.', ' ', ','])).filter(|part| !part.is_empty() && *part != "de");
    let (a, b, c) = (parts.next()?, parts.next()?, parts.next()?);
    if parts.next().is_some() {
        return None;
    }
    let joined_by = |separator: char| text.matches(separator).count() == 2;
    let (year, month, day) = if let Some(month) = month_named(b) {
        match a.len() {
            4 => (a, month, c),
            _ => (c, month, a),
        }
    } else if let Some(month) = month_named(a) {
        (c, month, b)
    } else if !['-', '/', '.'].into_iter().any(joined_by) {
        return None;
    } else if a.len() == 4 {
        (a, digits(b, 2)?, c)
    } else if c.len() != 4 && !joined_by('/') && text.len() != "31.01.24".len() {
        // 1.2.10 is more likely a version than a date.
        return None;
    } else if day_first || joined_by('.') {
        (c, digits(b, 2)?, a)
    } else {
        (c, digits(a, 2)?, b)
    };
    let year = match (year.len(), digits(year, 4)?) {
        (4, year) => year,
        (2, year @ ..69) => 2000 + year,
        (2, year) => 1900 + year,
        _ => return None,
    };
    NaiveDate::from_ymd_opt(year as i32, month, digits(day, 2)?)
}

fn month_named(word: &str) -> Option<u32> {
    if word.len() < 3 || !word.starts_with(|first: char| first.is_ascii_alphabetic()) {
        return None;
    }
    let word = word.to_ascii_lowercase();
    let is_it = |names: &[&str; 2]| names.iter().any(|name| name.starts_with(&word));
    MONTHS.iter().position(is_it).map(|index| index as u32 + 1)
}

pub(super) fn time_of_day(text: &str) -> Option<i64> {
    let end = text.find(|c: char| !c.is_ascii_digit() && c != ':' && c != '.');
    let (clock, suffix) = text.split_at(end.unwrap_or(text.len()));
    let (clock, fraction) = clock.split_once('.').unwrap_or((clock, "0"));
    let mut parts = clock.splitn(3, ':').map(|part| digits(part, 2));
    let (hour, minute) = (parts.next()??, parts.next()??);
    let second = parts.next().unwrap_or(Some(0))?;
    let nanos = digits(fraction, 9)? * 10u32.pow(9 - fraction.len() as u32);
    let suffix = suffix
        .to_lowercase()
        .replace([' ', '.', '\u{a0}', '\u{202f}'], "");
    let (hour, offset) = match suffix.as_str() {
        "" | "z" | "utc" => (hour, 0),
        "am" if hour <= 12 => (hour % 12, 0),
        "pm" if hour <= 12 => (hour % 12 + 12, 0),
        offset => (hour, offset_minutes(offset)?),
    };
    let time = NaiveTime::from_hms_nano_opt(hour, minute, second, nanos)?;
    Some((time - NaiveTime::MIN).num_microseconds()? - offset * MICROS_PER_MINUTE)
}

/// `+02`, `+0200` or `-03:30`.
fn offset_minutes(text: &str) -> Option<i64> {
    let size = text.strip_prefix(['+', '-'])?.replace(':', "");
    let value = i64::from(digits(&size, 4)?);
    let minutes = match size.len() {
        2 => value * 60,
        4 => value / 100 * 60 + value % 100,
        _ => return None,
    };
    let sign = if text.starts_with('-') { -1 } else { 1 };
    Some(sign * minutes)
}

fn digits(text: &str, at_most: usize) -> Option<u32> {
    let fits = text.len() <= at_most && text.bytes().all(|byte| byte.is_ascii_digit());
    text.parse().ok().filter(|_| fits)
}
