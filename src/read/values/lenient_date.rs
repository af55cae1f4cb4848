//! Dates that only lenient inference reads: months, `24:00`, and a named zone or a weekday.

use super::{date, units};

const WEEKDAYS: [&str; 7] = [
    "Monday",
    "Tuesday",
    "Wednesday",
    "Thursday",
    "Friday",
    "Saturday",
    "Sunday",
];

/// Reads what `date::parse` does, and more. A time in a named zone, such as `GMT-6`, stays as its
/// own clock shows it. With `local`, so does a time with an offset.
pub(crate) fn parse(text: &str, day_first: bool, local: bool) -> Option<i64> {
    let text = units::narrow(text);
    let text = if local { without_offset(&text) } else { &text };
    date::parse(text, day_first)
        .or_else(|| date::parse(without_zone(without_weekday(text)), day_first))
        .or_else(|| month(text))
        .or_else(|| end_of_day(text, day_first))
}

/// `2024-01-31 24:00` is the midnight that starts the next day.
fn end_of_day(text: &str, day_first: bool) -> Option<i64> {
    let (day, rest) = text.split_once(" 24:00").or(text.split_once("T24:00"))?;
    let start = date::parse(&format!("{day} 00:00{rest}"), day_first)?;
    Some(start + date::MICROS_PER_DAY)
}

/// Whether its time in UTC is not the one that it shows.
pub(super) fn has_offset(text: &str) -> bool {
    let shown = without_offset(text);
    let differs = |order| parse(text, order, false) != parse(shown, order, false);
    shown.len() < text.len() && (differs(true) || differs(false))
}

pub(super) fn without_offset(text: &str) -> &str {
    let sign = |colon: usize| Some(colon + text[colon..].find(['+', '-'])?);
    (text.find(':').and_then(sign)).map_or(text, |sign| text[..sign].trim_end())
}

fn without_weekday(text: &str) -> &str {
    let is_weekday = |word: &str| word.len() >= 3 && WEEKDAYS.iter().any(|d| d.starts_with(word));
    match text.split_once([' ', ',']) {
        Some((word, rest)) if is_weekday(word) => rest.trim_start(),
        _ => text,
    }
}

/// Drops `GMT-6`, `UTC+05:30`, `CEST` or `GMT-0600 (Central Standard Time)` from after a time.
fn without_zone(text: &str) -> &str {
    let bare = (text.split_once(" (").filter(|_| text.ends_with(')'))).map_or(text, |cut| cut.0);
    let Some((time, zone)) = bare.rsplit_once(' ').filter(|cut| cut.0.contains(':')) else {
        return text;
    };
    let (name, offset) = zone.split_once(['+', '-', '−']).unwrap_or((zone, ""));
    let is_zone = (2..=5).contains(&name.len())
        && name.bytes().all(|byte| byte.is_ascii_uppercase())
        && (name.ends_with('T') || name == "UTC" || name == "MSK")
        && offset.bytes().all(|b| b.is_ascii_digit() || b == b':');
    if is_zone { time } else { text }
}

/// The first day of `2029-06`, `2029M06`, `6/2029`, `Jun 2029`, `junio de 2029` or `jun-29`.
pub(crate) fn month(text: &str) -> Option<i64> {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let is_year = |part: &str| is_digits(part) && matches!(part.parse(), Ok(1800..2200));
    let cut = |separator| text.split_once(separator);
    let (a, b) = [" de ", "-", "/", " "]
        .into_iter()
        .find_map(cut)
        .or_else(|| cut("M"))?;
    let (a, b) = (a.trim_end_matches(['.', ',']), b.trim_start());
    let (year, month) = match (is_year(a), is_year(b)) {
        // 2029-1 is a semester as often as it is January.
        (true, false) if b.len() > 1 => (a, b),
        (false, true) => (b, a),
        (false, false) if !is_digits(a) && b.len() == 2 && text.contains('-') => (b, a),
        _ => return None,
    };
    if is_digits(month) && text.contains(' ') {
        return None;
    }
    date::parse(&format!("01-{month}-{year}"), true)
}
