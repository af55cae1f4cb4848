//! Which columns are worth learning from, and by what rule. It sees only summaries of the
//! training rows, so it serves a loaded table and Spark alike.

use serde::Deserialize;

use super::looks::{kind_of_text, named_as_key};
use super::rule::{Rule, TimePart};
use super::{MAX_CATEGORIES, commonest, messages};
use crate::base::Result;

/// Why a column is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unfit {
    Empty,
    Constant,
    Identifier,
    Names,
    Emails,
    Links,
    Phones,
    Dates,
    FreeText,
    ManyValues,
    OrdersTheSplit,
}

/// With fewer distinct values than this, all of them differing is no sign of an identifier.
pub(super) const FEWEST_IDENTIFIERS: usize = 20;
/// One gap can teach nothing but the label of its own row.
const FEWEST_GAPS: usize = 2;

/// How to encode a column, or why not to.
pub(crate) type Verdict = Result<Rule, Unfit>;

/// A column of numbers. Only `missing` counts its gaps.
#[derive(Deserialize)]
pub(crate) struct Numbers {
    pub(crate) present: usize,
    pub(super) missing: usize,
    pub(super) low: f64,
    pub(super) high: f64,
    pub(super) median: f64,
}

/// A column of text. Only `missing` counts its gaps.
#[derive(Deserialize)]
pub(crate) struct Words {
    pub(super) present: usize,
    pub(super) missing: usize,
    pub(super) distinct: usize,
    /// Each with its rows, in order. Those past `MAX_CATEGORIES` need not be listed.
    pub(super) categories: Vec<(String, usize)>,
}

impl Words {
    pub(super) fn mostly_differ(&self) -> bool {
        self.distinct >= FEWEST_IDENTIFIERS && self.distinct * 2 > self.present
    }

    pub(super) fn hardly_repeat(&self) -> bool {
        self.distinct * 10 >= self.present * 9
    }
}

pub(crate) struct Screen<'a> {
    /// Whether every unfit column is left out, or only the empty ones.
    pub(crate) strict: bool,
    /// The columns to take as they stand.
    pub(crate) plain: &'a [String],
    pub(crate) table_rows: usize,
}

impl Screen<'_> {
    pub(super) fn is_plain(&self, name: &str) -> bool {
        self.plain.iter().any(|plain| plain == name)
    }

    /// Whether this many gaps are kept as information, and not just filled.
    pub(super) fn keeps_gaps(&self, name: &str, missing: usize) -> bool {
        missing >= FEWEST_GAPS && !self.is_plain(name)
    }

    /// Counting the `distinct` values is dear, and seldom needed.
    pub(crate) fn numbers(
        &self,
        name: &str,
        numbers: &Numbers,
        whole: bool,
        distinct: impl FnOnce() -> usize,
    ) -> Verdict {
        let marked = self.keeps_gaps(name, numbers.missing);
        if numbers.present == 0 {
            Err(Unfit::Empty)
        } else if marked && numbers.low == numbers.high {
            Ok(Rule::Flag { value: numbers.low })
        } else if self.strict && numbers.low == numbers.high {
            Err(Unfit::Constant)
        } else if self.strict && whole && self.is_key(name, numbers, distinct) {
            Err(Unfit::Identifier)
        } else {
            Ok(Rule::Number {
                fill: numbers.median,
                marked,
                parts: Vec::new(),
            })
        }
    }

    /// What a column of dates gives besides its `days` since 1970.
    pub(crate) fn time_parts(
        &self,
        name: &str,
        days: &Numbers,
        varies: impl Fn(TimePart) -> bool,
        distinct: impl FnOnce() -> usize,
    ) -> Vec<TimePart> {
        let mut parts = vec![TimePart::Hour, TimePart::Weekday];
        parts.retain(|&part| !self.is_plain(name) && varies(part));
        // Dates this far apart are months, years or birthdays, whose weekday means nothing.
        if parts == [TimePart::Weekday] && days.high - days.low >= 28.0 * (distinct() as f64 - 1.0)
        {
            parts.clear();
        }
        parts
    }

    pub(crate) fn words(&self, name: &str, words: Words) -> Result<Verdict> {
        let own_category = self.keeps_gaps(name, words.missing);
        Ok(match words.distinct {
            0 => Err(Unfit::Empty),
            1 if self.strict && !own_category => Err(Unfit::Constant),
            _ if self.strict && words.mostly_differ() => {
                let listed = words.categories.iter();
                let values = Vec::from_iter(listed.map(|(value, rows)| (value.as_str(), *rows)));
                Err(kind_of_text(name, &values, words.hardly_repeat()))
            }
            distinct if distinct <= MAX_CATEGORIES => {
                let (categories, counts): (_, Vec<usize>) = words.categories.into_iter().unzip();
                let fill = (!own_category).then(|| commonest(&counts));
                Ok(Rule::OneHot { categories, fill })
            }
            distinct => return Err(messages::too_many_categories(name, distinct)),
        })
    }

    /// Whole numbers that hardly repeat, and either count the rows or are named as a key.
    fn is_key(&self, name: &str, numbers: &Numbers, distinct: impl FnOnce() -> usize) -> bool {
        let (values, span) = (numbers.present, numbers.high - numbers.low + 1.0);
        let counts_rows = span <= 1.2 * self.table_rows as f64;
        let nearly_all = 0.9 * values as f64;
        if values < FEWEST_IDENTIFIERS || span < nearly_all || !(counts_rows || named_as_key(name))
        {
            return false;
        }
        let distinct = distinct();
        distinct == values || (named_as_key(name) && distinct as f64 >= nearly_all)
    }
}
