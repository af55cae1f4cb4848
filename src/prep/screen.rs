//! Which columns are worth learning from, and by what rule. It sees only summaries of the
//! training rows, so it serves a loaded table and Spark alike.

use serde::Deserialize;

use super::encoder::Rule;
use super::{MAX_CATEGORIES, commonest, messages};
use crate::base::Result;

/// Why a column is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unfit {
    Empty,
    Constant,
    Identifier,
    OrdersTheSplit,
}

/// With fewer distinct values than this, all of them differing is no sign of an identifier.
const FEWEST_IDENTIFIERS: usize = 20;
const IDENTIFIER_WORDS: [&str; 7] = [
    "id",
    "key",
    "index",
    "folio",
    "clave",
    "identificador",
    "identifier",
];

/// How to encode a column, or why not to.
pub(crate) type Verdict = Result<Rule, Unfit>;

/// A column of numbers, without its missing values.
#[derive(Deserialize)]
pub(crate) struct Numbers {
    pub(crate) present: usize,
    pub(super) low: f64,
    pub(super) high: f64,
    pub(super) median: f64,
}

/// A column of text, without its missing values.
#[derive(Deserialize)]
pub(crate) struct Words {
    pub(super) present: usize,
    pub(super) distinct: usize,
    /// Each with its rows, in order. Those past `MAX_CATEGORIES` need not be listed.
    pub(super) categories: Vec<(String, usize)>,
}

pub(crate) struct Screen {
    /// Whether every unfit column is left out, or only the empty ones.
    pub(crate) strict: bool,
    pub(crate) table_rows: usize,
}

impl Screen {
    /// Counting the `distinct` values is dear, and seldom needed.
    pub(crate) fn numbers(
        &self,
        name: &str,
        numbers: &Numbers,
        whole: bool,
        distinct: impl FnOnce() -> usize,
    ) -> Verdict {
        if numbers.present == 0 {
            Err(Unfit::Empty)
        } else if self.strict && numbers.low == numbers.high {
            Err(Unfit::Constant)
        } else if self.strict && whole && self.is_key(name, numbers, distinct) {
            Err(Unfit::Identifier)
        } else {
            Ok(Rule::Number {
                fill: numbers.median,
            })
        }
    }

    pub(crate) fn words(&self, name: &str, words: Words) -> Result<Verdict> {
        let Words {
            present,
            distinct,
            categories,
        } = words;
        Ok(match distinct {
            0 => Err(Unfit::Empty),
            1 if self.strict => Err(Unfit::Constant),
            FEWEST_IDENTIFIERS.. if self.strict && distinct * 2 > present => Err(Unfit::Identifier),
            _ if distinct <= MAX_CATEGORIES => {
                let (categories, counts): (_, Vec<usize>) = categories.into_iter().unzip();
                let fill = commonest(&counts);
                Ok(Rule::OneHot { categories, fill })
            }
            _ => return Err(messages::too_many_categories(name, distinct)),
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

fn named_as_key(name: &str) -> bool {
    let lower = name.to_lowercase();
    let mut words = lower.split(|letter: char| !letter.is_alphanumeric());
    words.any(|word| IDENTIFIER_WORDS.contains(&word))
        || name.ends_with("Id")
        || name.ends_with("ID")
}
