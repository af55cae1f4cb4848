//! Dates in the pattern that a file declares, which is written as Java writes them.

use chrono::TimeDelta;
use chrono::format::{Parsed, StrftimeItems, parse};

use crate::read::records::unquote;
use crate::read::values::date;

const ISO: &str = "yyyy-MM-dd'T'HH:mm:ss";

pub(super) struct Pattern {
    pub(super) java: String,
    strftime: Option<String>,
}

impl Pattern {
    /// From what follows `date`.
    pub(super) fn new(declared: &str) -> Self {
        let java = match unquote(declared) {
            Some((inside, _)) => inside.into_owned(),
            None if declared.is_empty() || declared.starts_with('%') => ISO.to_owned(),
            None => declared.to_owned(),
        };
        let strftime = translated(&java);
        Self { java, strftime }
    }

    /// The date in ISO form. One that ignores the pattern passes if it has only one meaning.
    pub(super) fn iso(&self, text: &str) -> Option<String> {
        let micros = self.micros(text).or_else(|| {
            let [day_first, month_first] = [true, false].map(|order| date::parse(text, order));
            day_first.filter(|_| day_first == month_first)
        });
        micros.map(date::iso)
    }

    fn micros(&self, text: &str) -> Option<i64> {
        let mut parts = Parsed::new();
        let items = StrftimeItems::new(self.strftime.as_ref()?);
        parse(&mut parts, text, items).ok()?;
        // Each of these fails, and changes nothing, where the text gave that part.
        if parts.year_mod_100().is_none() {
            _ = parts.set_year(1970);
        }
        _ = parts.set_month(1);
        _ = parts.set_day(1);
        _ = parts.set_ampm(false);
        _ = parts.set_hour12(12);
        _ = parts.set_minute(0);
        let day = parts.to_naive_date().ok()?;
        let local = day.and_time(parts.to_naive_time().ok()?);
        let offset = TimeDelta::seconds(parts.offset().unwrap_or(0).into());
        let utc = local.checked_sub_signed(offset)?.and_utc();
        Some(utc.timestamp_micros())
    }
}

fn translated(java: &str) -> Option<String> {
    let (mut strftime, mut is_literal) = (String::new(), false);
    let signs: Vec<char> = java.chars().collect();
    for run in signs.chunk_by(|a, b| a == b && a.is_ascii_alphabetic()) {
        match (run[0], run.len()) {
            ('\'', _) => is_literal = !is_literal,
            ('%', _) => strftime += "%%",
            (sign, _) if is_literal || !sign.is_ascii_alphabetic() => strftime.extend(run),
            (letter, length) => strftime += specifier(letter, length)?,
        }
    }
    Some(strftime)
}

fn specifier(letter: char, length: usize) -> Option<&'static str> {
    Some(match (letter, length) {
        ('y', 2) => "%y",
        ('y', _) => "%Y",
        ('M', ..=2) => "%m",
        ('M', _) => "%B",
        ('d', _) => "%d",
        ('E', _) => "%A",
        ('H', _) => "%H",
        ('h', _) => "%I",
        ('a', _) => "%p",
        ('m', _) => "%M",
        ('s', _) => "%S",
        ('S', 3) => "%3f",
        ('Z' | 'X', _) => "%#z",
        _ => return None,
    })
}
