//! Splits a cell into tokens: the options of a list, or the words of a text.

use serde::{Deserialize, Serialize};
use unicode_normalization::char::is_combining_mark;

use crate::read::category_key;

/// A comma or a slash may stand inside an option, so the surer separators are tried first.
pub(crate) const SEPARATORS: [char; 10] = [';', '|', '\n', '\t', '；', '、', '，', ',', '/', '+'];
/// What surrounds the options of a list that a program wrote: `["a", "b"]`.
const WRAPPING: [char; 7] = ['[', ']', '{', '}', '"', '\'', '#'];

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Tokenizer {
    #[serde(rename = "ticks")]
    Separator(char),
    Words,
}

impl Tokenizer {
    pub(crate) fn tokens(self, cell: &str) -> Vec<&str> {
        match self {
            Self::Separator(separator) => (cell.split(separator))
                .map(|part| part.trim_matches(|c: char| c.is_whitespace() || WRAPPING.contains(&c)))
                .filter(|token| !token.is_empty())
                .collect(),
            Self::Words => words(cell),
        }
    }

    /// Tokens with one key are the same token.
    pub(crate) fn key(self, token: &str) -> String {
        match self {
            Self::Separator(_) => category_key(token),
            Self::Words => token.to_lowercase(),
        }
    }
}

/// Whether the letter's script puts no spaces between words: Thai, Lao, Burmese, Khmer, kana, Han.
fn is_unspaced(letter: char) -> bool {
    matches!(letter as u32, 0xE00..=0xEFF | 0x1000..=0x109F | 0x1780..=0x17FF | 0x3040..=0x30FF | 0x3400..=0x9FFF)
}

/// Runs of letters and digits, without lone letters and bare numbers. In a script with no spaces,
/// each pair of neighbouring letters stands for a word.
pub(crate) fn words(cell: &str) -> Vec<&str> {
    let mut found = Vec::new();
    for mut rest in cell.split(|c: char| !c.is_alphanumeric() && !is_combining_mark(c)) {
        while let Some(first) = rest.chars().next() {
            let end = rest.find(|c| is_unspaced(c) != is_unspaced(first));
            let (run, after) = rest.split_at(end.unwrap_or(rest.len()));
            rest = after;
            if is_unspaced(first) && run.chars().nth(1).is_some() {
                let starts = || run.char_indices().map(|(at, _)| at).chain([run.len()]);
                found.extend((starts().zip(starts().skip(2))).map(|(from, to)| &run[from..to]));
            } else if run.len() > 1 && run.contains(char::is_alphabetic) {
                found.push(run);
            }
        }
    }
    found
}
