//! Which columns are worth learning from, and with what encoding. It sees only summaries of the
//! training rows, so it serves a loaded table and Spark alike.

use serde::Deserialize;

use super::column_names::named_as_key;
use super::messages::{self, DropReason};
use super::text_detection::kind_of_text;
use crate::base::Result;
use crate::prep::common::commonest;
use crate::prep::common::limits::MAX_CATEGORIES;
use crate::prep::encoders::{DatePart, Encoding, TimePart};

/// With fewer distinct values than this, all of them differing is no sign of an identifier.
pub(crate) const FEWEST_IDENTIFIERS: usize = 20;
/// A single missing value can teach nothing but the label of its own row.
const FEWEST_MISSING: usize = 2;
const DAYS_IN_A_YEAR: f64 = 366.0;

/// How to encode a column, or why not to.
pub(crate) type EncodingChoice = Result<Encoding, DropReason>;

/// A column of numbers. All fields but `missing` are about the values that are present.
#[derive(Deserialize)]
pub(crate) struct NumericSummary {
    pub(crate) present: usize,
    pub(crate) missing: usize,
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) median: f64,
}

/// A column of text. All fields but `missing` are about the values that are present.
#[derive(Deserialize)]
pub(crate) struct TextSummary {
    pub(crate) present: usize,
    pub(crate) missing: usize,
    pub(crate) distinct: usize,
    /// Each with its rows, in order. Those past `MAX_CATEGORIES` need not be listed.
    pub(crate) categories: Vec<(String, usize)>,
}

impl TextSummary {
    pub(crate) fn mostly_differ(&self) -> bool {
        self.distinct >= FEWEST_IDENTIFIERS && self.distinct * 2 > self.present
    }

    pub(crate) fn hardly_repeat(&self) -> bool {
        self.distinct * 10 >= self.present * 9
    }
}

pub(crate) struct Screen<'a> {
    /// Whether a column is left out for any [`DropReason`], or only for being empty.
    pub(crate) strict: bool,
    /// The columns to take as they stand.
    pub(crate) plain: &'a [String],
    pub(crate) table_rows: usize,
}

impl Screen<'_> {
    pub(crate) fn is_plain(&self, name: &str) -> bool {
        self.plain.iter().any(|plain| plain == name)
    }

    /// Whether this many missing values get a missing indicator, or a category of their own.
    pub(crate) fn indicates_missing(&self, name: &str, missing: usize) -> bool {
        missing >= FEWEST_MISSING && !self.is_plain(name)
    }

    /// Counting the `distinct` values is slow, and seldom needed.
    pub(crate) fn numbers(
        &self,
        name: &str,
        summary: &NumericSummary,
        whole: bool,
        distinct: impl FnOnce() -> usize,
    ) -> EncodingChoice {
        let has_indicator = self.indicates_missing(name, summary.missing);
        if summary.present == 0 {
            Err(DropReason::Empty)
        } else if has_indicator && summary.low == summary.high {
            Ok(Encoding::Flag { value: summary.low })
        } else if self.strict && summary.low == summary.high {
            Err(DropReason::Constant)
        } else if self.strict && whole && self.is_identifier(name, summary, distinct) {
            Err(DropReason::Identifier)
        } else {
            Ok(Encoding::Number {
                imputed: summary.median,
                has_indicator,
                parts: Vec::new(),
            })
        }
    }

    /// What a column of dates gives besides its `days` since 1970.
    pub(crate) fn time_parts(
        &self,
        name: &str,
        days: &NumericSummary,
        varies: impl Fn(TimePart) -> bool,
        distinct: impl FnOnce() -> usize,
    ) -> Vec<DatePart> {
        let mut parts = vec![TimePart::Hour, TimePart::Weekday];
        parts.retain(|&part| !self.is_plain(name) && varies(part));
        // Dates this far apart are months, years or birthdays, whose weekday means nothing.
        if parts == [TimePart::Weekday] && days.high - days.low >= 28.0 * (distinct() as f64 - 1.0)
        {
            parts.clear();
        }
        parts.into_iter().map(DatePart::Time).collect()
    }

    /// Whether a column of dates gives its month too. Within one year a season cannot be told
    /// from a trend, which the date itself shows.
    pub(crate) fn gives_month(
        &self,
        name: &str,
        days: &NumericSummary,
        varies: impl FnOnce() -> bool,
    ) -> bool {
        !self.is_plain(name) && days.high - days.low > DAYS_IN_A_YEAR && varies()
    }

    pub(crate) fn text(&self, name: &str, summary: TextSummary) -> Result<EncodingChoice> {
        let own_category = self.indicates_missing(name, summary.missing);
        Ok(match summary.distinct {
            0 => Err(DropReason::Empty),
            1 if self.strict && !own_category => Err(DropReason::Constant),
            _ if self.strict && summary.mostly_differ() => {
                let listed = summary.categories.iter();
                let values = Vec::from_iter(listed.map(|(value, rows)| (value.as_str(), *rows)));
                Err(kind_of_text(name, &values, summary.hardly_repeat()))
            }
            distinct if distinct <= MAX_CATEGORIES => {
                let (categories, counts): (_, Vec<usize>) = summary.categories.into_iter().unzip();
                let imputed = (!own_category).then(|| commonest(&counts));
                Ok(Encoding::OneHot {
                    categories,
                    imputed,
                })
            }
            distinct => return Err(messages::too_many_categories(name, distinct)),
        })
    }

    /// Whole numbers that hardly repeat, and either count the rows or are named as a key.
    fn is_identifier(
        &self,
        name: &str,
        summary: &NumericSummary,
        distinct: impl FnOnce() -> usize,
    ) -> bool {
        let (values, span) = (summary.present, summary.high - summary.low + 1.0);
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
