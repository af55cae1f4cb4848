//! Times of day and durations, as seconds. Workbooks and Parquet give theirs in seconds too.

use super::inference::{RawColumn, number_in};
use super::number::{DecimalMark, Number};
use super::{date, lenient_date, units};
use crate::read::token::Token;

/// The unit that the format of such a column records.
pub(crate) const UNIT: &str = "h:mm:ss";
const MICROS_PER_SECOND: i64 = 1_000_000;
const MICROS_PER_HOUR: i64 = 3600 * MICROS_PER_SECOND;
const HOUR_WORDS: [&str; 5] = ["horas", "hrs", "hr", "hs", "h"];

/// Reads `14:05`, `2:05:30 p. m.`, `2 PM`, `14h05`, `14:05 h`, `24:00` and the duration `36:15:00`.
/// An offset such as `+02:00` is ignored.
pub(crate) fn micros(text: &str) -> Option<i64> {
    let text = units::narrow(text);
    let (hours, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit())?);
    let hours = i64::from(hours.parse::<u16>().ok()?);
    let Some(rest) = rest.strip_prefix([':', 'h']) else {
        let has_meridiem = rest.trim_start().starts_with(['a', 'p', 'A', 'P']);
        return has_meridiem.then(|| date::time_of_day(&format!("{hours}:00{rest}")))?;
    };
    // `3:1` is a score.
    if !matches!(rest.as_bytes(), [b'0'..=b'9', b'0'..=b'9', ..]) {
        return None;
    }
    let rest = rest.trim_end_matches('.').replace(',', ".");
    let rest = (HOUR_WORDS.iter().find_map(|word| rest.strip_suffix(word))).unwrap_or(&rest);
    if hours < 24 {
        return date::time_of_day(lenient_date::without_offset(&format!("{hours}:{rest}")));
    }
    // `45:30` may be minutes and seconds.
    let past_the_hour = date::time_of_day(&format!("0:{rest}"))?;
    let is_clear = rest.contains(':') || (hours, past_the_hour) == (24, 0);
    is_clear.then_some(hours * MICROS_PER_HOUR + past_the_hour)
}

pub(super) fn is_time(token: &Token) -> bool {
    micros(&token.text).is_some()
}

/// The seconds of a time. A bare number is seconds already.
pub(crate) fn seconds_in(token: &Token, mark: DecimalMark) -> Option<Number> {
    let Some(micros) = micros(&token.text) else {
        return number_in(token, mark).filter(|_| units::of(&token.text).is_none());
    };
    Some(Number {
        value: micros as f64 / MICROS_PER_SECOND as f64,
        whole: (micros % MICROS_PER_SECOND == 0).then_some(micros / MICROS_PER_SECOND),
        unit: None,
    })
}

impl RawColumn {
    /// The indices of the tokens that are not times, if this is a column of times.
    pub(super) fn invalid_among_times(&self) -> Option<Vec<usize>> {
        // A workbook's own time cells arrive as numbers, beside those that were typed as text.
        let fits = |token: &Token, ()| token.stored_as_time || is_time(token);
        self.fewest_mismatches([(); 2], self.max_invalid(), fits)
    }
}

#[cfg(test)]
mod tests {
    use super::{MICROS_PER_SECOND, micros};

    #[test]
    fn times_are_told_from_scores_and_quantities() {
        let seconds = |text| micros(text).map(|micros| micros / MICROS_PER_SECOND);
        for text in [
            "14:00",
            "14:00:00.0",
            "2:00 PM",
            "2:00:00\u{202f}p. m.",
            "2pm",
            "14h00",
            "14:00 hrs.",
            "14:00:00Z",
            "14:00+02:00",
            "１４：００",
        ] {
            assert_eq!(seconds(text), Some(14 * 3600), "{text}");
        }
        assert_eq!(seconds("12:05 AM"), Some(300));
        assert_eq!(seconds("24:00"), Some(86_400));
        assert_eq!(seconds("36:15:00"), Some(130_500));
        for text in [
            "3:1", "1:100", "45:30", "14:60", "14 h", "14h", "14", "2 apples", "13 pm",
        ] {
            assert_eq!(seconds(text), None, "{text}");
        }
    }
}
