//! Lenient type inference, for a column that strict inference left as text.
//!
//! It accepts times of day, numbers with units, and months as dates. A few invalid values become
//! missing values, as with `errors="coerce"` in pandas.

use std::collections::BTreeMap;

use super::inference::{FEW_NUMBERS, Inferred, RawColumn, number_in};
use super::number::DecimalMark;
use super::{lenient_date, units};
use crate::base::SortShort;
use crate::read::messages::{self, ColumnNotice};
use crate::read::token::Token;

/// At most one cell in this many may be invalid.
const ONE_INVALID_IN: usize = 20;
/// With fewer distinct values, or more invalid tokens, the column holds categories or codes.
const MIN_DISTINCT_VALUES: usize = 10;
const MAX_INVALID_TOKENS: usize = 5;

/// `<0.5` and `>100`, which instruments write for what they cannot measure.
pub(crate) fn is_bound(text: &str) -> bool {
    text.starts_with(['<', '>', '≤', '≥', '~']) && text.contains(|c: char| c.is_ascii_digit())
}

pub(crate) fn is_padded(text: &str) -> bool {
    matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..])
}

fn is_number(token: &Token, mark: DecimalMark) -> bool {
    number_in(token, mark).is_some()
}

impl RawColumn {
    /// Infers the column's type strictly, and then leniently if that leaves it as text.
    pub(super) fn inferred(mut self) -> Self {
        self.kind = self.infer();
        if matches!(self.kind, Inferred::Text) && self.values().next().is_some() {
            self.infer_leniently();
        }
        self
    }

    fn infer_leniently(&mut self) {
        let date = |token: &Token, day_first| lenient_date::parse(&token.text, day_first, false);
        let is_date = |token: &Token, day_first| date(token, day_first).is_some();
        let kind = if let Some(invalid) = self.invalid_among_times()
            && self.can_coerce(&invalid)
        {
            self.coerce_to_missing(&invalid);
            Some(Inferred::Times)
        } else if let Some(invalid) = self.invalid_among_numbers() {
            self.coerce_to_missing(&invalid);
            self.fits(DecimalMark::BOTH, number_in)
                .map(Inferred::Numbers)
        } else if let Some(invalid) =
            self.fewest_mismatches([true, false], self.max_invalid(), is_date)
            && self.can_coerce(&invalid)
        {
            self.coerce_to_missing(&invalid);
            self.fits([true, false], date).map(Inferred::Dates)
        } else {
            None
        };
        if let Some(kind) = kind {
            (self.kind, self.lenient) = (kind, true);
        }
    }

    /// The most cells that may be invalid.
    pub(crate) fn max_invalid(&self) -> usize {
        self.values().map(|token| token.count).sum::<usize>() / ONE_INVALID_IN
    }

    /// The indices of the tokens that do not fit, under the convention that leaves the fewest such
    /// cells. The first convention wins a tie. `None` if there are more cells than `allowed`.
    pub(crate) fn fewest_mismatches<C: Copy>(
        &self,
        conventions: [C; 2],
        allowed: usize,
        fits: impl Fn(&Token, C) -> bool,
    ) -> Option<Vec<usize>> {
        let under = |convention| {
            let (mut indices, mut cells) = (Vec::new(), 0);
            for (index, token) in self.indexed_values().filter(|one| !fits(one.1, convention)) {
                indices.push(index);
                cells += token.count;
                if cells > allowed {
                    return None;
                }
            }
            Some((cells, indices))
        };
        let tries = conventions.into_iter().filter_map(under);
        Some(tries.min_by_key(|(cells, _)| *cells)?.1)
    }

    /// Each unit with its cells and its first token, commonest first. A bare number has none.
    pub(crate) fn units(&self) -> Vec<(Option<String>, usize, &Token)> {
        let mut tally = BTreeMap::new();
        for token in self.values() {
            if (DecimalMark::BOTH.iter()).any(|&mark| is_number(token, mark)) {
                tally.entry(units::of(&token.text)).or_insert((0, token)).0 += token.count;
            }
        }
        let mut units: Vec<_> = (tally.into_iter())
            .map(|(unit, (cells, token))| (unit, cells, token))
            .collect();
        units.sort_short_by_key(|unit| std::cmp::Reverse(unit.1));
        units
    }

    fn invalid_among_numbers(&self) -> Option<Vec<usize>> {
        self.fewest_mismatches(DecimalMark::BOTH, self.max_invalid(), is_number)?;
        let found = self.units();
        let is_known = |unit: &Option<String>| unit.as_deref().is_some_and(units::is_known);
        let mut unit = &found.first()?.0;
        if unit.is_none() {
            let mut others = found.iter().map(|found| &found.0);
            unit = others.find(|unit| is_known(unit)).unwrap_or(unit);
        }
        // Beside `76 kg`, a bare 80 is kilos. Beside `2 million` it is not millions.
        let known = is_known(unit);
        let fits = |token: &Token, mark| {
            let own = units::of(&token.text);
            is_number(token, mark) && (own == *unit || (known && own.is_none()))
        };
        let invalid = self.fewest_mismatches(DecimalMark::BOTH, self.max_invalid(), fits)?;
        let few_of_a_word = unit.is_some() && !known && self.values().count() < FEW_NUMBERS;
        let has_codes = !invalid.is_empty() && self.has_codes(&invalid);
        (self.can_coerce(&invalid) && !few_of_a_word && !has_codes).then_some(invalid)
    }

    /// Beside `00123`, or beside whole numbers alone, `A0012` is one more code.
    fn has_codes(&self, invalid: &[usize]) -> bool {
        let is_code = |text: &str| {
            text.starts_with(|first: char| first.is_ascii_alphabetic())
                && text.ends_with(|last: char| last.is_ascii_digit())
        };
        let texts = || self.values().map(|token| &*token.text);
        texts().any(is_padded)
            || (invalid.iter().any(|&at| is_code(&self.tokens[at].text))
                && !texts().any(|text| text.contains(['.', ','])))
    }

    fn can_coerce(&self, invalid: &[usize]) -> bool {
        let texts = || invalid.iter().map(|&at| &*self.tokens[at].text);
        // `10+` closes a scale.
        invalid.is_empty()
            || (self.values().count() - invalid.len() >= MIN_DISTINCT_VALUES
                && texts().filter(|text| !is_bound(text)).count() <= MAX_INVALID_TOKENS
                && !texts().any(|text| text.ends_with('+')))
    }

    /// A notice when a column stays text because it mixes kilos and pounds, or two currencies.
    pub(crate) fn mixed_units(&self, name: &str) -> Option<ColumnNotice> {
        self.fewest_mismatches(DecimalMark::BOTH, self.max_invalid(), is_number)?;
        let found = self.units();
        let mut known = (found.iter()).filter(|one| one.0.as_deref().is_some_and(units::is_known));
        let (usual, other) = (known.next()?.2, known.next()?.2);
        Some(messages::mixed_units(name, usual, other))
    }
}
