//! Multi-hot encoding of lists, and a binary bag of words for free text. They are scikit-learn's
//! `MultiLabelBinarizer` and `CountVectorizer(binary=True)`.
//!
//! A column of shape `(rows,)` becomes a 0/1 block of shape `(rows, vocabulary + indicator)`.

use std::cmp::Reverse;

use polars::prelude::PlHashMap;
use serde::{Deserialize, Serialize};

use super::counts::MissingAndUnseen;
use crate::base::SortShort;
use crate::base::interrupt::checkpoint;
use crate::prep::common::{Categorical, SEPARATORS, Tokenizer};

const MOST_TOKENS: usize = 200;
const FEWEST_TOKENS: usize = 20;
/// One column's tokens take at most this many cells (200 MB), unless that leaves too few of them.
const MOST_CELLS: usize = 25_000_000;

/// A column's distinct values, each with the number of its training rows.
pub(crate) type ValueCounts<'a> = [(&'a str, usize)];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MultiHotEncoder {
    #[serde(rename = "cut")]
    pub(in crate::prep) tokenizer: Tokenizer,
    #[serde(rename = "pieces")]
    pub(super) vocabulary: Vec<String>,
    /// Whether a missing indicator follows the tokens' features.
    #[serde(rename = "marked")]
    pub(super) has_indicator: bool,
}

impl MultiHotEncoder {
    /// `None` unless the values are lists drawn from one set of options.
    pub(crate) fn fit_lists(values: &ValueCounts, has_indicator: bool) -> Option<Self> {
        let rows = rows_of(values);
        SEPARATORS.into_iter().find_map(|separator| {
            let lists = values.iter().filter(|value| value.0.contains(separator));
            let enough = 50 * lists.map(|value| value.1).sum::<usize>() >= rows;
            let tokenizer = Tokenizer::Separator(separator);
            Some(Self {
                tokenizer,
                vocabulary: enough.then(|| options(tokenizer, values, rows))??,
                has_indicator,
            })
        })
    }

    /// A bag of the words that enough rows share, if any do. The labels play no part in the choice.
    pub(crate) fn fit_words(values: &ValueCounts, has_indicator: bool) -> Option<Self> {
        let (rows, tokenizer) = (rows_of(values), Tokenizer::Words);
        let vocabulary = most_frequent(&count(tokenizer, values), (rows / 20).clamp(3, 5), rows);
        (!vocabulary.is_empty()).then_some(Self {
            tokenizer,
            vocabulary,
            has_indicator,
        })
    }

    /// A cell that holds these tokens.
    pub(in crate::prep) fn join(&self, tokens: &[&str]) -> String {
        match self.tokenizer {
            Tokenizer::Separator(separator) => tokens.join(&separator.to_string()),
            Tokenizer::Words => tokens.join(" "),
        }
    }

    /// The rows that have each token, from the distinct `cells` and the `rows` of each.
    pub(in crate::prep) fn rows_with_tokens(&self, cells: &[String], rows: &[usize]) -> Vec<usize> {
        let values = Vec::from_iter(cells.iter().map(String::as_str).zip(rows.iter().copied()));
        let found = count(self.tokenizer, &values);
        let rows = |token: &String| {
            found
                .get(&self.tokenizer.key(token))
                .map_or(0, |it| it.rows)
        };
        self.vocabulary.iter().map(rows).collect()
    }

    pub(super) fn transform(
        &self,
        column: &Categorical,
        rows: &[usize],
        block: &mut [f64],
    ) -> MissingAndUnseen {
        let keys = (self.vocabulary.iter()).map(|token| self.tokenizer.key(token));
        let features: PlHashMap<String, usize> = keys.zip(0..).collect();
        let mut counts = MissingAndUnseen::default();
        for (at, &row) in rows.iter().enumerate() {
            checkpoint();
            let Some(cell) = column.categories.get(column.codes[row] as usize) else {
                counts.missing += 1;
                if self.has_indicator {
                    block[self.vocabulary.len() * rows.len() + at] = 1.0;
                }
                continue;
            };
            let mut unseen = None;
            for token in self.tokenizer.tokens(cell) {
                match features.get(&self.tokenizer.key(token)) {
                    Some(feature) => block[feature * rows.len() + at] = 1.0,
                    None => unseen = unseen.or(Some(token)),
                }
            }
            if let (Some(option), Tokenizer::Separator(_)) = (unseen, self.tokenizer) {
                counts.note_unseen(option);
            }
        }
        counts
    }
}

struct Token<'a> {
    spelling: &'a str,
    rows: usize,
    /// The last value that held it, so that one cell counts it once.
    last_value: usize,
}

/// Every token of `values`, by its key.
fn count<'a>(tokenizer: Tokenizer, values: &ValueCounts<'a>) -> PlHashMap<String, Token<'a>> {
    let mut tokens = PlHashMap::default();
    for (value, &(cell, rows)) in values.iter().enumerate() {
        checkpoint();
        for spelling in tokenizer.tokens(cell) {
            let token = tokens.entry(tokenizer.key(spelling)).or_insert(Token {
                spelling,
                rows: 0,
                last_value: usize::MAX,
            });
            if token.last_value != value {
                token.last_value = value;
                token.rows += rows;
            }
        }
    }
    tokens
}

/// The keys of the tokens worth a feature, most frequent first.
fn most_frequent(
    tokens: &PlHashMap<String, Token>,
    fewest_rows: usize,
    rows: usize,
) -> Vec<String> {
    let informative = |(_, token): &(&String, &Token)| (fewest_rows..rows).contains(&token.rows);
    let mut kept: Vec<_> = tokens.iter().filter(informative).collect();
    kept.sort_short_by_key(|&(key, token)| (Reverse(token.rows), key));
    kept.truncate((MOST_CELLS / rows.max(1)).clamp(FEWEST_TOKENS, MOST_TOKENS));
    kept.into_iter().map(|(key, _)| key.clone()).collect()
}

fn rows_of(values: &ValueCounts) -> usize {
    values.iter().map(|value| value.1).sum()
}

/// The vocabulary, if the values are lists drawn from one set of options.
fn options(tokenizer: Tokenizer, values: &ValueCounts, rows: usize) -> Option<Vec<String>> {
    let tokens = count(tokenizer, values);
    let mut keys = most_frequent(&tokens, 2, rows);
    keys.sort_unstable();
    let is_option = |key: &String| tokens[key].rows == rows || keys.binary_search(key).is_ok();
    let (mut known, mut mentions) = (0, 0);
    for (key, token) in &tokens {
        mentions += token.rows;
        known += token.rows * usize::from(is_option(key));
    }
    // Some answers may be written in, but the phrases of a free text hardly repeat.
    if keys.len() < 2 || 10 * known < 7 * mentions {
        return None;
    }
    let lists: Vec<Vec<String>> = (values.iter())
        .map(|value| tokenizer.tokens(value.0).into_iter())
        .map(|list| Vec::from_iter(list.map(|token| tokenizer.key(token))))
        .filter(|list| list.iter().all(is_option))
        .collect();
    // "Yes, often" and "Lyon, France" do not recombine into more answers than they have parts.
    let recombine = lists.len() > keys.len();
    let spellings = keys.iter().map(|key| tokens[key].spelling.to_owned());
    (recombine && !are_fields(&lists)).then(|| spellings.collect())
}

/// Whether the parts are the fields of one value, as in "Ruiz, Ana" or 12/31: always as many, and
/// either digits or each in a place of its own.
fn are_fields(lists: &[Vec<String>]) -> bool {
    let mut places = PlHashMap::default();
    let parts = || lists.iter().flat_map(|list| list.iter().enumerate());
    lists.windows(2).all(|pair| pair[0].len() == pair[1].len())
        && (parts().all(|(_, part)| part.starts_with(|c: char| c.is_ascii_digit()))
            || parts().all(|(place, part)| *places.entry(part).or_insert(place) == place))
}
