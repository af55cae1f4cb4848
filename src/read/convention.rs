//! Settles `1.234` and `01/02/2024`, which can each be read in two ways.
//!
//! The user's option comes first, then what the file's other columns show. Past those, a guess
//! comes with a notice, and where no guess is safe the column stays text, with a doubt.

use super::columns::{Draft, Findings, number_in};
use super::number::{Mark, Shape};
use super::origin::{Format, Origin};
use super::survey::{Fits, Kind, Survey};
use super::{Reader, messages};
use crate::base::Result;

/// So many distinct values of each kind tell thousands from decimals by their lengths.
const TELLING: usize = 3;

pub(super) struct Conventions {
    file: String,
    separator: Option<char>,
    asked_mark: Option<Mark>,
    shown_mark: Option<Mark>,
    asked_day_first: Option<bool>,
    shown_day_first: Option<bool>,
}

impl Conventions {
    pub(super) fn of(drafts: &[Draft], reader: &Reader, origin: &Origin) -> Self {
        let (mut marks, mut orders) = (Vec::new(), Vec::new());
        for draft in drafts {
            match draft {
                Draft::Plain(plain) if plain.shape == Shape::Decimal => marks.push(plain.mark),
                Draft::Plain(_) => {}
                // A vote of theirs would change what models of format 1 get from other columns.
                Draft::Words(survey) if survey.lenient => {}
                Draft::Words(survey) => match survey.kind {
                    Kind::Numbers(Fits::Only(mark)) => marks.push(mark),
                    Kind::Dates(Fits::Only(day_first)) => orders.push(day_first),
                    _ => {}
                },
            }
        }
        Self {
            file: origin.name.clone(),
            separator: match origin.format {
                Format::Delimited { separator, .. } => Some(separator),
                _ => None,
            },
            asked_mark: reader.mark(),
            shown_mark: unanimous(&marks),
            asked_day_first: reader.day_first,
            shown_day_first: unanimous(&orders),
        }
    }

    /// The mark of a column that shows none.
    pub(super) fn usual_mark(&self) -> Option<Mark> {
        self.asked_mark.or(self.shown_mark)
    }

    pub(super) fn usual_day_first(&self) -> Option<bool> {
        self.asked_day_first.or(self.shown_day_first)
    }

    /// Records a column that can be read with one mark only.
    pub(super) fn only_mark(&self, name: &str, mark: Mark, found: &mut Findings) {
        found.mark = Some(mark);
        if self.asked_mark == Some(mark.other()) {
            found
                .notices
                .push(messages::option_does_not_fit(name, "decimal"));
        }
    }

    pub(super) fn mark(
        &self,
        name: &str,
        fits: Fits<Mark>,
        survey: &Survey,
        found: &mut Findings,
    ) -> Result<Mark> {
        let word = match fits {
            Fits::Agree => return Ok(Mark::Point),
            Fits::Only(mark) => {
                self.only_mark(name, mark, found);
                return Ok(mark);
            }
            Fits::Differ(place) => &survey.words[place],
        };
        let written = if word.text.contains('.') {
            Mark::Point
        } else {
            Mark::Comma
        };
        let grouped = groups_thousands(survey, written);
        let (mark, sure) = match (self.asked_mark, self.shown_mark, written, self.separator) {
            (Some(asked), ..) => (asked, true),
            (None, Some(shown), ..) => (shown, shown != written || !grouped),
            // What every program writes must never be read as thousands.
            (None, None, Mark::Point, separator) if separator != Some(';') => (written, !grouped),
            _ if grouped => (written.other(), false),
            (None, None, Mark::Comma, Some(',')) => (Mark::Point, false),
            (None, None, Mark::Comma, Some(';')) => (Mark::Comma, false),
            _ => return Err(messages::ambiguous_number(&self.file, name, word)),
        };
        if let Some(number) = number_in(word, mark).filter(|_| !sure) {
            found
                .notices
                .push(messages::mark_guessed(name, word, number.value, mark));
        }
        found.mark = Some(mark);
        Ok(mark)
    }

    pub(super) fn day_first(
        &self,
        name: &str,
        fits: Fits<bool>,
        survey: &Survey,
        found: &mut Findings,
    ) -> Result<bool> {
        let day_first = match fits {
            Fits::Agree => return Ok(true),
            Fits::Only(day_first) => day_first,
            Fits::Differ(place) => (self.usual_day_first())
                .ok_or_else(|| messages::ambiguous_date(&self.file, name, &survey.words[place]))?,
        };
        if self.asked_day_first == Some(!day_first) {
            found
                .notices
                .push(messages::option_does_not_fit(name, "day_first"));
        }
        found.day_first = Some(day_first);
        Ok(day_first)
    }
}

pub(super) fn unanimous<T: Copy + PartialEq>(votes: &[T]) -> Option<T> {
    let first = *votes.first()?;
    votes.iter().all(|vote| *vote == first).then_some(first)
}

/// Whether the column reads like `29, 950, 1.787`. Real fractions would not all have exactly
/// three digits while the other values have none.
fn groups_thousands(survey: &Survey, written: Mark) -> bool {
    let (mut marked, mut small) = (0, 0);
    for (_, word) in survey.values() {
        if word.text.contains(written.symbol()) {
            marked += 1;
        } else if number_in(word, written).is_some_and(|number| number.value.abs() >= 1000.0) {
            return false;
        } else {
            small += 1;
        }
    }
    marked >= TELLING && small >= TELLING
}
