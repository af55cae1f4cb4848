//! Chooses the decimal mark of `1.234` and the date order of `01/02/2024`, which are ambiguous.
//!
//! The user's option comes first. Next comes what the file's other columns show. A guess comes with
//! a notice. Where no guess is safe, the column stays text and using it is an error.

use super::cells::PlainNumbers;
use super::inference::{Fits, Inferred, RawColumn, number_in};
use super::number::{DecimalMark, Notation};
use crate::base::Result;
use crate::read::messages::{self, ColumnNotice};
use crate::read::options::Reader;

/// How many distinct values with a mark, and how many without, show that it separates thousands.
const MIN_EVIDENCE: usize = 3;

/// A column whose type is known, though perhaps not yet how its values are written.
pub(crate) enum Draft {
    Numeric(PlainNumbers),
    Text(RawColumn),
}

/// What reading one column adds to the table's origin.
#[derive(Default)]
pub(crate) struct Detected {
    pub(crate) notices: Vec<ColumnNotice>,
    pub(crate) mark: Option<DecimalMark>,
    pub(crate) day_first: Option<bool>,
}

pub(crate) struct Conventions {
    file: String,
    separator: Option<char>,
    given_mark: Option<DecimalMark>,
    detected_mark: Option<DecimalMark>,
    given_day_first: Option<bool>,
    detected_day_first: Option<bool>,
}

impl Conventions {
    pub(crate) fn of(
        drafts: &[Draft],
        reader: &Reader,
        file: &str,
        separator: Option<char>,
    ) -> Self {
        let (mut marks, mut orders) = (Vec::new(), Vec::new());
        for draft in drafts {
            match draft {
                Draft::Numeric(plain) if plain.notation != Notation::Decimal => {}
                Draft::Numeric(plain) => marks.push(plain.mark),
                // Counting these would change how models of format 1 read the other columns.
                Draft::Text(raw) if raw.lenient => {}
                Draft::Text(raw) => match raw.kind {
                    Inferred::Numbers(Fits::Only(mark)) => marks.push(mark),
                    Inferred::Dates(Fits::Only(day_first)) => orders.push(day_first),
                    _ => {}
                },
            }
        }
        Self {
            file: file.to_owned(),
            separator,
            given_mark: DecimalMark::set_in(reader),
            detected_mark: unanimous(&marks),
            given_day_first: reader.day_first,
            detected_day_first: unanimous(&orders),
        }
    }

    /// The mark of a column that shows none.
    pub(super) fn usual_mark(&self) -> Option<DecimalMark> {
        self.given_mark.or(self.detected_mark)
    }

    pub(super) fn usual_day_first(&self) -> Option<bool> {
        self.given_day_first.or(self.detected_day_first)
    }

    /// Records a column that can be read with one mark only.
    pub(super) fn only_mark(&self, name: &str, mark: DecimalMark, found: &mut Detected) {
        found.mark = Some(mark);
        if self.given_mark == Some(mark.other()) {
            (found.notices).push(messages::option_does_not_fit(name, "decimal"));
        }
    }

    pub(super) fn mark(
        &self,
        name: &str,
        fits: Fits<DecimalMark>,
        raw: &RawColumn,
        found: &mut Detected,
    ) -> Result<DecimalMark> {
        let token = match fits {
            Fits::Both => return Ok(DecimalMark::Point),
            Fits::Only(mark) => {
                self.only_mark(name, mark, found);
                return Ok(mark);
            }
            Fits::Ambiguous(index) => &raw.tokens[index],
        };
        let seen = match token.text.contains('.') {
            true => DecimalMark::Point,
            false => DecimalMark::Comma,
        };
        let grouped = groups_thousands(raw, seen);
        let (mark, sure) = match (self.given_mark, self.detected_mark, seen, self.separator) {
            (Some(given), ..) => (given, true),
            (None, Some(detected), ..) => (detected, detected != seen || !grouped),
            // What every program writes must never be read as thousands.
            (None, None, DecimalMark::Point, separator) if separator != Some(';') => {
                (seen, !grouped)
            }
            _ if grouped => (seen.other(), false),
            (None, None, DecimalMark::Comma, Some(',')) => (DecimalMark::Point, false),
            (None, None, DecimalMark::Comma, Some(';')) => (DecimalMark::Comma, false),
            _ => return Err(messages::ambiguous_number(&self.file, name, token)),
        };
        if let Some(number) = number_in(token, mark).filter(|_| !sure) {
            let other = mark.other().symbol();
            (found.notices).push(messages::mark_guessed(name, token, number.value, other));
        }
        found.mark = Some(mark);
        Ok(mark)
    }

    /// Records the column's date order in `found`.
    pub(super) fn day_first(
        &self,
        name: &str,
        fits: Fits<bool>,
        raw: &RawColumn,
        found: &mut Detected,
    ) -> Result<()> {
        let day_first = match fits {
            Fits::Both => return Ok(()),
            Fits::Only(day_first) => day_first,
            Fits::Ambiguous(index) => (self.usual_day_first())
                .ok_or_else(|| messages::ambiguous_date(&self.file, name, &raw.tokens[index]))?,
        };
        if self.given_day_first == Some(!day_first) {
            (found.notices).push(messages::option_does_not_fit(name, "day_first"));
        }
        found.day_first = Some(day_first);
        Ok(())
    }
}

pub(crate) fn unanimous<T: Copy + PartialEq>(votes: &[T]) -> Option<T> {
    let first = *votes.first()?;
    votes.iter().all(|vote| *vote == first).then_some(first)
}

/// Whether the column reads like `29, 950, 1.787`. Real fractions would not all have exactly
/// three digits while the other values have none.
fn groups_thousands(raw: &RawColumn, seen: DecimalMark) -> bool {
    let (mut marked, mut small) = (0, 0);
    for token in raw.values() {
        if token.text.contains(seen.symbol()) {
            marked += 1;
        } else if number_in(token, seen).is_some_and(|number| number.value.abs() >= 1000.0) {
            return false;
        } else {
            small += 1;
        }
    }
    marked >= MIN_EVIDENCE && small >= MIN_EVIDENCE
}
