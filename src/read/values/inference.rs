//! Strict type inference: a column has a type if all of its tokens parse as that type.

use super::factorize::Factorizer;
use super::number::{DecimalMark, Number};
use super::{date, number, spelling, units};
use crate::read::messages::{self, ColumnNotice};
use crate::read::token::{Token, cells_of};

/// A column in which at least this share of the cells are values was meant to hold only values.
const NEARLY_ALL: f64 = 0.8;
/// With fewer distinct numbers, `0, 1, 2, 3+` is a set of categories.
pub(super) const FEW_NUMBERS: usize = 5;

/// A factorised column of text, with the type that was inferred for it.
#[derive(Clone, Default)]
pub(crate) struct RawColumn {
    pub(crate) tokens: Vec<Token>,
    pub(super) codes: Vec<u32>,
    pub(crate) kind: Inferred,
    /// Whether only lenient inference found the type.
    pub(crate) lenient: bool,
    /// Whether its dates with dots may start with the month.
    pub(crate) dotted_month_first: bool,
    /// The user's own spellings of a missing value.
    pub(crate) missing: Vec<String>,
    pub(crate) invalid: Vec<Token>,
    /// The index and the earlier text of each token that was replaced. A token that is replaced
    /// by nothing is a missing value.
    pub(super) replaced: Vec<(usize, Box<str>)>,
}

#[derive(Clone, Copy, Default)]
pub(crate) enum Inferred {
    Numbers(Fits<DecimalMark>),
    /// The convention is whether the day comes first.
    Dates(Fits<bool>),
    /// Times of day or durations.
    Times,
    Booleans,
    Text,
    /// The user asked for the text as it stands.
    #[default]
    Verbatim,
}

/// Which of two conventions can read every token of a column.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fits<T> {
    /// Both, with the same result.
    Both,
    Only(T),
    /// Both, with results that first differ at this token.
    Ambiguous(usize),
}

impl<T> Fits<T> {
    pub(crate) fn is_ambiguous(&self) -> bool {
        matches!(self, Self::Ambiguous(_))
    }
}

impl RawColumn {
    /// With its type still to be inferred.
    pub(crate) fn of(cells: Factorizer, missing: &[String]) -> Self {
        let (tokens, codes) = cells.finish();
        let mut raw = Self {
            tokens,
            codes,
            missing: missing.to_vec(),
            ..Self::default()
        };
        raw.mark_missing(|token| (missing.iter()).any(|code| spelling::is_code(&token.text, code)));
        raw
    }

    pub(crate) fn mark_missing(&mut self, is_missing: impl Fn(&Token) -> bool) {
        for (index, token) in self.tokens.iter_mut().enumerate() {
            if !token.text.is_empty() && is_missing(token) {
                self.replaced.push((index, std::mem::take(&mut token.text)));
            }
        }
    }

    /// Parses other text in place of some tokens. The column still remembers how they were written.
    pub(super) fn replace_tokens(&mut self, replacement: impl Fn(&str) -> Option<String>) {
        for (index, token) in self.tokens.iter_mut().enumerate() {
            if let Some(text) = replacement(&token.text) {
                let written = std::mem::replace(&mut token.text, text.into());
                self.replaced.push((index, written));
            }
        }
    }

    pub(crate) fn coerce_to_missing(&mut self, indices: &[usize]) {
        for &index in indices {
            let token = &mut self.tokens[index];
            self.invalid.push(token.clone());
            self.replaced.push((index, std::mem::take(&mut token.text)));
        }
    }

    pub(super) fn infer(&self) -> Inferred {
        // With no values beside it, "none" or "NA" may be a category: a file may have only one row.
        let may_be_category =
            |token: &Token| !token.text.is_empty() && !spelling::is_missing_in_text(&token.text);
        if self.values().next().is_none() && self.tokens.iter().any(may_be_category) {
            return Inferred::Text;
        }
        let numbers = self.fits(DecimalMark::BOTH, strict_number_in);
        let is_boolean = |token: &Token| spelling::boolean(&token.text).is_some();
        let is_time = |token: &Token| token.stored_as_time;
        if self.values().next().is_some() && self.values().all(is_time) {
            Inferred::Times
        } else if let Some(fits) = numbers.filter(|_| self.has_one_unit()) {
            Inferred::Numbers(fits)
        } else if self.values().all(is_boolean) {
            Inferred::Booleans
        } else {
            let fits = self.fits([true, false], date_in);
            fits.map_or(Inferred::Text, Inferred::Dates)
        }
    }

    /// The tokens that are not missing values, each with its index.
    pub(super) fn indexed_values(&self) -> impl Iterator<Item = (usize, &Token)> {
        (self.tokens.iter().enumerate()).filter(|(_, token)| !spelling::is_blank(&token.text))
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = &Token> {
        self.indexed_values().map(|(_, token)| token)
    }

    /// The first invalid token, and the number of invalid cells.
    pub(crate) fn first_invalid(&self) -> Option<(&Token, usize)> {
        let cells = self.invalid.iter().map(|token| token.count).sum();
        Some((self.invalid.first()?, cells))
    }

    /// A notice when tokens such as "none" were taken for missing values.
    pub(super) fn missing_notice(&self, name: &str) -> Option<ColumnNotice> {
        let tokens: Vec<&Token> = (self.tokens.iter())
            .filter(|token| spelling::is_missing_among_values(&token.text))
            .filter(|token| !spelling::is_plainly_missing(&token.text))
            .collect();
        (!tokens.is_empty()).then(|| messages::read_as_missing(name, &tokens))
    }

    /// One result for each token.
    pub(crate) fn parse<T>(&self, read: impl Fn(&Token) -> Option<T>) -> Vec<Option<T>> {
        self.tokens.iter().map(read).collect()
    }

    pub(crate) fn fits<C: Copy, V: PartialEq>(
        &self,
        conventions: [C; 2],
        read: impl Fn(&Token, C) -> Option<V>,
    ) -> Option<Fits<C>> {
        let (mut possible, mut differ) = ([true; 2], None);
        for (index, token) in self.indexed_values() {
            let values = [0, 1].map(|at| possible[at].then(|| read(token, conventions[at]))?);
            possible = [values[0].is_some(), values[1].is_some()];
            if possible == [false; 2] {
                return None;
            }
            differ = differ.or((values[0] != values[1]).then_some(index));
        }
        Some(match possible {
            [true, true] => differ.map_or(Fits::Both, Fits::Ambiguous),
            [first, _] => Fits::Only(conventions[usize::from(!first)]),
        })
    }

    /// Dollars and euros in one column are not one quantity.
    fn has_one_unit(&self) -> bool {
        let number =
            |token| (DecimalMark::BOTH.iter()).find_map(|&mark| strict_number_in(token, mark));
        let mut units = self.values().filter_map(|token| number(token)?.unit);
        let first = units.next();
        units.all(|unit| Some(unit) == first)
    }

    /// A notice when a few cells keep a column of numbers or dates from being read as one.
    pub(super) fn invalid_notice(&self, name: &str) -> Option<ColumnNotice> {
        let numbers = DecimalMark::BOTH.map(|mark| self.mismatches(|t| strict_number_in(t, mark)));
        let dates = [true, false].map(|order| self.mismatches(|t| date_in(t, order)));
        let fewest = |tries: [Option<Vec<_>>; 2]| {
            tries
                .into_iter()
                .flatten()
                .min_by_key(|tokens| cells_of(tokens))
        };
        let (numbers, dates) = (fewest(numbers), fewest(dates));
        let are_dates = numbers.is_none();
        Some(messages::mostly_values(
            name,
            &numbers.or(dates)?,
            are_dates,
        ))
    }

    /// The tokens that do not fit, if there are some and they are few.
    fn mismatches<V>(&self, read: impl Fn(&Token) -> Option<V>) -> Option<Vec<&Token>> {
        let cells: usize = self.values().map(|token| token.count).sum();
        let allowed = ((cells as f64 * (1.0 - NEARLY_ALL)).round() as usize).max(1);
        let (mut invalid, mut count, mut fitting) = (Vec::new(), 0, 0);
        for token in self.values() {
            if read(token).is_some() {
                fitting += 1;
                continue;
            }
            invalid.push(token);
            count += token.count;
            if count > allowed {
                return None;
            }
        }
        let stands_out = fitting >= FEW_NUMBERS || (count == 1 && cells > 2);
        (stands_out && count > 0).then_some(invalid)
    }
}

fn strict_number_in(token: &Token, mark: DecimalMark) -> Option<Number> {
    number::parse(&token.text, mark_of(token, mark))
}

fn date_in(token: &Token, day_first: bool) -> Option<i64> {
    date::parse(&token.text, day_first)
}

pub(super) fn mark_of(token: &Token, column_mark: DecimalMark) -> DecimalMark {
    match token.stored_as_number {
        true => DecimalMark::Point,
        false => column_mark,
    }
}

pub(crate) fn number_in(token: &Token, mark: DecimalMark) -> Option<Number> {
    units::parse(&token.text, mark_of(token, mark))
}
