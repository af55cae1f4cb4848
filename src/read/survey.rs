//! Decides a column's type from all of its distinct words.

use super::cells::{Word, Words};
use super::columns::mark_of;
use super::number::{self, Mark, Number};
use super::{Reader, date, messages, names, spelling};
use crate::base::Notice;

/// A column in which at least this share of the cells are values was meant to hold only values.
const NEARLY_ALL: f64 = 0.8;
/// With fewer distinct numbers, `0, 1, 2, 3+` is a set of categories.
pub(super) const FEW_NUMBERS: usize = 5;

pub(super) struct Survey {
    pub(super) words: Vec<Word>,
    pub(super) codes: Vec<u32>,
    pub(super) kind: Kind,
    /// Whether it took a second look to find the kind.
    pub(super) lenient: bool,
    /// The words that the user says mean "missing".
    pub(super) missing: Vec<String>,
    pub(super) strays: Vec<Word>,
    /// The place and the text of each word that was emptied, to become a gap.
    pub(super) aside: Vec<(usize, Box<str>)>,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Numbers(Fits<Mark>),
    /// The convention is whether the day comes first.
    Dates(Fits<bool>),
    Booleans,
    Text,
    /// The user asked for the text as it stands.
    Verbatim,
}

/// Which of two conventions can read every word of a column.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fits<T> {
    /// Both, with the same result.
    Agree,
    Only(T),
    /// Both, with results that first differ at this word.
    Differ(usize),
}

impl Survey {
    pub(super) fn new(name: &str, cells: Words, reader: &Reader) -> Self {
        let mut survey = Self::of(cells, &reader.missing);
        if !names::is_among(name, &reader.text) {
            survey.kind = survey.infer();
        }
        if matches!(survey.kind, Kind::Text) && survey.values().next().is_some() {
            survey.look_again();
        }
        survey
    }

    /// With its kind still to be decided.
    pub(super) fn of(cells: Words, missing: &[String]) -> Self {
        let (words, codes) = cells.finish();
        let mut survey = Self {
            words,
            codes,
            kind: Kind::Verbatim,
            lenient: false,
            missing: missing.to_vec(),
            strays: Vec::new(),
            aside: Vec::new(),
        };
        survey.set_aside(|word| {
            missing
                .iter()
                .any(|code| spelling::is_code(&word.text, code))
        });
        survey
    }

    pub(super) fn set_aside(&mut self, is_gap: impl Fn(&Word) -> bool) {
        for (place, word) in self.words.iter_mut().enumerate() {
            if !word.text.is_empty() && is_gap(word) {
                self.aside.push((place, std::mem::take(&mut word.text)));
            }
        }
    }

    pub(super) fn set_strays_aside(&mut self, places: &[usize]) {
        for &place in places {
            let word = &mut self.words[place];
            self.strays.push(word.clone());
            self.aside.push((place, std::mem::take(&mut word.text)));
        }
    }

    fn infer(&self) -> Kind {
        // With no values beside it, "none" or "NA" may be a label: a file may have only one row.
        let may_be_label =
            |word: &Word| !word.text.is_empty() && !spelling::is_missing_in_text(&word.text);
        if self.values().next().is_none() && self.words.iter().any(may_be_label) {
            return Kind::Text;
        }
        if let Some(fits) = self
            .fits(Mark::BOTH, strict_number_in)
            .filter(|_| self.has_one_unit())
        {
            Kind::Numbers(fits)
        } else if self
            .values()
            .all(|(_, word)| spelling::boolean(&word.text).is_some())
        {
            Kind::Booleans
        } else {
            let fits = self.fits([true, false], date_in);
            fits.map_or(Kind::Text, Kind::Dates)
        }
    }

    /// The words that do not mean "missing", each with its place.
    pub(super) fn values(&self) -> impl Iterator<Item = (usize, &Word)> {
        let is_value = |text: &str| !text.is_empty() && !spelling::is_missing_among_values(text);
        (self.words.iter().enumerate()).filter(move |(_, word)| is_value(&word.text))
    }

    /// A notice when words such as "none" were taken for missing values.
    pub(super) fn doubtful_missing(&self, name: &str) -> Option<Notice> {
        let words: Vec<&Word> = (self.words.iter())
            .filter(|word| spelling::is_missing_among_values(&word.text))
            .filter(|word| !spelling::is_plainly_missing(&word.text))
            .collect();
        (!words.is_empty()).then(|| messages::read_as_missing(name, &words))
    }

    /// One result for each distinct word.
    pub(super) fn parse<T>(&self, read: impl Fn(&Word) -> Option<T>) -> Vec<Option<T>> {
        self.words.iter().map(read).collect()
    }

    pub(super) fn fits<C: Copy, V: PartialEq>(
        &self,
        conventions: [C; 2],
        read: impl Fn(&Word, C) -> Option<V>,
    ) -> Option<Fits<C>> {
        let (mut possible, mut differ) = ([true; 2], None);
        for (place, word) in self.values() {
            let values = [0, 1].map(|at| possible[at].then(|| read(word, conventions[at]))?);
            possible = [values[0].is_some(), values[1].is_some()];
            if possible == [false; 2] {
                return None;
            }
            differ = differ.or((values[0] != values[1]).then_some(place));
        }
        Some(match possible {
            [true, true] => differ.map_or(Fits::Agree, Fits::Differ),
            [first, _] => Fits::Only(conventions[usize::from(!first)]),
        })
    }

    /// Dollars and euros in one column are not one quantity.
    fn has_one_unit(&self) -> bool {
        let unit = |word| {
            Mark::BOTH
                .into_iter()
                .find_map(|mark| strict_number_in(word, mark))?
                .unit
        };
        let mut units = self.values().filter_map(|(_, word)| unit(word));
        let first = units.next();
        units.all(|unit| Some(unit) == first)
    }

    /// A notice when a few cells keep a column of numbers or dates from being read as one.
    pub(super) fn stray(&self, name: &str) -> Option<Notice> {
        let numbers =
            Mark::BOTH.map(|mark| self.misfits(|word| strict_number_in(word, mark).is_some()));
        let dates = [true, false].map(|order| self.misfits(|word| date_in(word, order).is_some()));
        let fewest = |tries: [_; 2]| tries.into_iter().flatten().min_by_key(|&(_, count)| count);
        match (fewest(numbers), fewest(dates)) {
            (Some((word, count)), _) => Some(messages::stray_among_numbers(name, word, count)),
            (None, Some((word, count))) => Some(messages::stray_among_dates(name, word, count)),
            (None, None) => None,
        }
    }

    /// The first word that does not fit and the number of such cells, if they are few.
    fn misfits(&self, fits: impl Fn(&Word) -> bool) -> Option<(&Word, usize)> {
        let cells: usize = self.values().map(|(_, word)| word.count).sum();
        let allowed = ((cells as f64 * (1.0 - NEARLY_ALL)).round() as usize).max(1);
        let (mut first, mut count, mut fitting) = (None, 0, 0);
        for (_, word) in self.values() {
            if fits(word) {
                fitting += 1;
                continue;
            }
            first.get_or_insert(word);
            count += word.count;
            if count > allowed {
                return None;
            }
        }
        let stands_out = fitting >= FEW_NUMBERS || (count == 1 && cells > 2);
        first.filter(|_| stands_out).map(|word| (word, count))
    }
}

fn strict_number_in(word: &Word, mark: Mark) -> Option<Number> {
    number::parse(&word.text, mark_of(word, mark))
}

fn date_in(word: &Word, day_first: bool) -> Option<i64> {
    date::parse(&word.text, day_first)
}
