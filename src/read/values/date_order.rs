//! Columns of dates whose day and month are not in the usual order.

use super::inference::{Inferred, RawColumn};
use super::lenient_date;
use crate::read::messages::{self, ColumnNotice};
use crate::read::token::Token;

/// How many distinct values are searched for a date with dots.
const SAMPLE: usize = 10;
/// With fewer ISO dates, all their days may be 12 or less by chance.
const MIN_CONVERTED: usize = 3;
const MONTHS: u32 = 12;

/// `03.04.2024 10:00` as `03/04/2024 10:00`. `None` for any other way of writing a date.
fn with_slashes(text: &str) -> Option<String> {
    let day = text.split([' ', ',', 'T']).next()?;
    let lengths = day.split('.').map(str::len);
    let is_dotted = day
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'.')
        && matches!(Vec::from_iter(lengths)[..], [1 | 2, 1 | 2, 4] | [2, 2, 2]);
    is_dotted.then(|| text.replacen('.', "/", 2))
}

fn is_date(text: &str, day_first: bool) -> bool {
    lenient_date::parse(text, day_first, false).is_some()
}

impl RawColumn {
    pub(crate) fn has_dotted_dates(&self) -> bool {
        (self.values().take(SAMPLE)).any(|token| with_slashes(&token.text).is_some())
    }

    /// Dates with dots start with the day. After this they can start with the month too, as dates
    /// with slashes can.
    pub(crate) fn allow_dotted_month_first(&mut self) {
        self.replace_tokens(with_slashes);
    }

    /// Whether more of the dates with dots can start with the month than with the day.
    pub(crate) fn shows_dotted_month_first(&self) -> bool {
        let dates = Vec::from_iter(self.values().filter_map(|token| with_slashes(&token.text)));
        let valid = |day_first| dates.iter().filter(|text| is_date(text, day_first)).count();
        valid(false) > valid(true)
    }

    /// The column as dates whose dots may follow the month, if the user or its values say so.
    pub(super) fn as_dotted_month_first(&self, day_first: Option<bool>) -> Option<Self> {
        let is_shown = self
            .has_dotted_dates()
            .then(|| self.shows_dotted_month_first())?;
        let mut dates = (is_shown || day_first == Some(false)).then(|| self.clone())?;
        dates.allow_dotted_month_first();
        dates = dates.inferred();
        dates.lenient |= is_shown;
        dates.dotted_month_first = true;
        matches!(dates.kind, Inferred::Dates(_)).then_some(dates)
    }

    /// A notice when a spreadsheet seems to have swapped the day and the month of some dates.
    ///
    /// A spreadsheet that expects the other order converts `05/09/2024` to the wrong date, and
    /// leaves `16/02/2024` as text. So no converted date has a day past 12, and the texts all do.
    pub(super) fn swapped_dates_notice(&self, name: &str) -> Option<ColumnNotice> {
        let mut converted = Vec::new();
        for token in self.values() {
            match iso_month_and_day(&token.text) {
                Some((_, day)) if day > MONTHS => return None,
                Some((month, day)) if day != month => converted.push(token),
                _ => {}
            }
        }
        if converted.len() < MIN_CONVERTED {
            return None;
        }
        let texts = || (self.values()).filter(|token| iso_month_and_day(&token.text).is_none());
        let has_one_order = |token: &&Token| {
            let text = with_slashes(&token.text).unwrap_or_else(|| token.text.to_string());
            is_date(&text, true) != is_date(&text, false)
        };
        let left_as_text = Vec::from_iter(texts().filter(has_one_order));
        (left_as_text.len() * 2 > texts().count())
            .then(|| messages::swapped_dates(name, converted[0], left_as_text[0]))
    }
}

fn iso_month_and_day(text: &str) -> Option<(u32, u32)> {
    let (month, day) = text.get(4..10)?.strip_prefix('-')?.split_once('-')?;
    Some((month.parse().ok()?, day.parse().ok()?))
}
