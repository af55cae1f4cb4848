//! A second look at a column of text, which may be numbers or dates after all: with units, as
//! months, or but for a few stray words.

use std::collections::BTreeMap;

use super::cells::Word;
use super::columns::number_in;
use super::number::Mark;
use super::survey::{FEW_NUMBERS, Kind, Survey};
use super::{messages, periods, units};
use crate::base::Notice;

/// At most one cell in so many may be a stray.
const ONE_STRAY_IN: usize = 20;
/// With fewer distinct values, or more distinct strays, the column holds categories or codes.
const FEWEST_VALUES: usize = 10;
const MOST_STRAYS: usize = 5;

/// `<0.5` and `>100`, which instruments write for what they cannot measure.
pub(super) fn is_bound(text: &str) -> bool {
    text.starts_with(['<', '>', '≤', '≥', '~']) && text.contains(|c: char| c.is_ascii_digit())
}

pub(super) fn is_padded(text: &str) -> bool {
    matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..])
}

fn is_number(word: &Word, mark: Mark) -> bool {
    number_in(word, mark).is_some()
}

impl Survey {
    pub(super) fn look_again(&mut self) {
        let date = |word: &Word, day_first| periods::parse(&word.text, day_first, false);
        let is_date = |word: &Word, day_first| date(word, day_first).is_some();
        let kind = if let Some(strays) = self.strays_among_numbers() {
            self.set_strays_aside(&strays);
            self.fits(Mark::BOTH, number_in).map(Kind::Numbers)
        } else if let Some(strays) = (self.fewest_misfits([true, false], self.rare(), is_date))
            .filter(|strays| self.can_spare(strays))
        {
            self.set_strays_aside(&strays);
            self.fits([true, false], date).map(Kind::Dates)
        } else {
            None
        };
        if let Some(kind) = kind {
            (self.kind, self.lenient) = (kind, true);
        }
    }

    /// How many cells are few enough to be strays.
    pub(super) fn rare(&self) -> usize {
        self.values().map(|(_, word)| word.count).sum::<usize>() / ONE_STRAY_IN
    }

    /// The places of the words that do not fit, under the convention that leaves the fewest such
    /// cells, which is the first in a tie. `None` if they are more than `allowed`.
    pub(super) fn fewest_misfits<C: Copy>(
        &self,
        conventions: [C; 2],
        allowed: usize,
        fits: impl Fn(&Word, C) -> bool,
    ) -> Option<Vec<usize>> {
        let under = |convention| {
            let (mut places, mut cells) = (Vec::new(), 0);
            for (place, word) in self.values().filter(|(_, word)| !fits(word, convention)) {
                places.push(place);
                cells += word.count;
                if cells > allowed {
                    return None;
                }
            }
            Some((cells, places))
        };
        let tries = conventions.into_iter().filter_map(under);
        Some(tries.min_by_key(|(cells, _)| *cells)?.1)
    }

    /// Each unit with its cells and its first word, commonest first. A bare number has none.
    pub(super) fn units(&self) -> Vec<(Option<String>, usize, &Word)> {
        let mut tally = BTreeMap::new();
        for (_, word) in self.values() {
            if Mark::BOTH.into_iter().any(|mark| is_number(word, mark)) {
                tally.entry(units::of(&word.text)).or_insert((0, word)).0 += word.count;
            }
        }
        let mut units: Vec<_> = (tally.into_iter())
            .map(|(unit, (cells, word))| (unit, cells, word))
            .collect();
        units.sort_by_key(|unit| std::cmp::Reverse(unit.1));
        units
    }

    fn strays_among_numbers(&self) -> Option<Vec<usize>> {
        self.fewest_misfits(Mark::BOTH, self.rare(), is_number)?;
        let found = self.units();
        let is_known = |unit: &Option<String>| unit.as_deref().is_some_and(units::is_known);
        let mut unit = &found.first()?.0;
        if unit.is_none() {
            let mut others = found.iter().map(|found| &found.0);
            unit = others.find(|unit| is_known(unit)).unwrap_or(unit);
        }
        // Beside `76 kg`, a bare 80 is kilos. Beside `2 million` it is not millions.
        let known = is_known(unit);
        let fits = |word: &Word, mark| {
            let own = units::of(&word.text);
            is_number(word, mark) && (own == *unit || (known && own.is_none()))
        };
        let strays = self.fewest_misfits(Mark::BOTH, self.rare(), fits)?;
        let few_of_a_word = unit.is_some() && !known && self.values().count() < FEW_NUMBERS;
        let has_codes = !strays.is_empty() && self.has_codes(&strays);
        (self.can_spare(&strays) && !few_of_a_word && !has_codes).then_some(strays)
    }

    /// Beside `00123`, or beside whole numbers alone, `A0012` is one more code.
    fn has_codes(&self, strays: &[usize]) -> bool {
        let is_code = |text: &str| {
            text.starts_with(|first: char| first.is_ascii_alphabetic())
                && text.ends_with(|last: char| last.is_ascii_digit())
        };
        let texts = || self.values().map(|(_, word)| &*word.text);
        texts().any(is_padded)
            || (strays.iter().any(|&at| is_code(&self.words[at].text))
                && !texts().any(|text| text.contains(['.', ','])))
    }

    fn can_spare(&self, strays: &[usize]) -> bool {
        let texts = || strays.iter().map(|&at| &*self.words[at].text);
        // `10+` closes a scale.
        strays.is_empty()
            || (self.values().count() - strays.len() >= FEWEST_VALUES
                && texts().filter(|text| !is_bound(text)).count() <= MOST_STRAYS
                && !texts().any(|text| text.ends_with('+')))
    }

    /// A notice when a column stays text because it mixes kilos and pounds, or two currencies.
    pub(super) fn mixed_units(&self, name: &str) -> Option<Notice> {
        self.fewest_misfits(Mark::BOTH, self.rare(), is_number)?;
        let found = self.units();
        let mut known = (found.iter()).filter(|one| one.0.as_deref().is_some_and(units::is_known));
        Some(messages::mixed_units(
            name,
            known.next()?.2,
            known.next()?.2,
        ))
    }
}
