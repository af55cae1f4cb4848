//! Cells that hold several things at once: the ticks of a tick-all answer, or the words of a text.

use std::cmp::Reverse;

use polars::prelude::PlHashMap;
use serde::{Deserialize, Serialize};
use unicode_normalization::char::is_combining_mark;

use super::column::Coded;
use super::rule::Gaps;
use crate::base::interrupt::checkpoint;
use crate::read::category_key;

/// A comma or a slash may stand inside an option, so the surer separators are tried first.
const SEPARATORS: [char; 10] = [';', '|', '\n', '\t', '；', '、', '，', ',', '/', '+'];
/// What surrounds the options of a list that a program wrote: `["a", "b"]`.
const WRAPPING: [char; 7] = ['[', ']', '{', '}', '"', '\'', '#'];
const MOST_PIECES: usize = 200;
const FEWEST_KEPT: usize = 20;
/// One column's pieces fill at most this many cells (200 MB), unless that leaves too few of them.
const MOST_CELLS: usize = 25_000_000;

/// A column's distinct values, each with its training rows.
pub(super) type Values<'a> = [(&'a str, usize)];

/// How a cell comes apart.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Cut {
    Ticks(char),
    Words,
}

impl Cut {
    fn split(self, cell: &str) -> Vec<&str> {
        match self {
            Self::Ticks(separator) => (cell.split(separator))
                .map(|tick| tick.trim_matches(|c: char| c.is_whitespace() || WRAPPING.contains(&c)))
                .filter(|tick| !tick.is_empty())
                .collect(),
            Self::Words => words(cell),
        }
    }

    /// Pieces with one key are the same piece.
    fn key(self, piece: &str) -> String {
        match self {
            Self::Ticks(_) => category_key(piece),
            Self::Words => piece.to_lowercase(),
        }
    }
}

/// Whether the letter's script puts no spaces between words: Thai, Lao, Burmese, Khmer, kana, Han.
fn is_unspaced(letter: char) -> bool {
    matches!(letter as u32, 0xE00..=0xEFF | 0x1000..=0x109F | 0x1780..=0x17FF | 0x3040..=0x30FF | 0x3400..=0x9FFF)
}

/// Runs of letters and digits, without lone letters and bare numbers. In a script with no spaces,
/// each pair of neighbouring letters stands for a word.
pub(super) fn words(cell: &str) -> Vec<&str> {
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

struct Piece<'a> {
    spelling: &'a str,
    rows: usize,
    /// The last value that held it, so that one cell counts it once.
    last_value: usize,
}

/// Every piece of `values`, by its key.
fn count<'a>(cut: Cut, values: &Values<'a>) -> PlHashMap<String, Piece<'a>> {
    let mut pieces = PlHashMap::default();
    for (value, &(cell, rows)) in values.iter().enumerate() {
        checkpoint();
        for spelling in cut.split(cell) {
            let piece = pieces.entry(cut.key(spelling)).or_insert(Piece {
                spelling,
                rows: 0,
                last_value: usize::MAX,
            });
            if piece.last_value != value {
                piece.last_value = value;
                piece.rows += rows;
            }
        }
    }
    pieces
}

/// The keys of the pieces worth a feature, commonest first.
fn commonest(pieces: &PlHashMap<String, Piece>, fewest_rows: usize, rows: usize) -> Vec<String> {
    let telling = |(_, piece): &(&String, &Piece)| (fewest_rows..rows).contains(&piece.rows);
    let mut kept: Vec<_> = pieces.iter().filter(telling).collect();
    kept.sort_unstable_by_key(|&(key, piece)| (Reverse(piece.rows), key));
    kept.truncate((MOST_CELLS / rows.max(1)).clamp(FEWEST_KEPT, MOST_PIECES));
    kept.into_iter().map(|(key, _)| key.clone()).collect()
}

fn rows_of(values: &Values) -> usize {
    values.iter().map(|value| value.1).sum()
}

/// The words that enough rows share, commonest first. The labels play no part in the choice.
pub(super) fn common_words(values: &Values) -> Vec<String> {
    let rows = rows_of(values);
    commonest(&count(Cut::Words, values), (rows / 20).clamp(3, 5), rows)
}

/// The separator and the options, if the values are lists drawn from one set of options.
pub(super) fn ticks(values: &Values) -> Option<(Cut, Vec<String>)> {
    let rows = rows_of(values);
    SEPARATORS.into_iter().find_map(|separator| {
        let lists = values.iter().filter(|value| value.0.contains(separator));
        let enough = 50 * lists.map(|value| value.1).sum::<usize>() >= rows;
        let cut = Cut::Ticks(separator);
        Some((cut, enough.then(|| options(cut, values, rows))??))
    })
}

fn options(cut: Cut, values: &Values, rows: usize) -> Option<Vec<String>> {
    let pieces = count(cut, values);
    let mut keys = commonest(&pieces, 2, rows);
    keys.sort_unstable();
    let is_option = |key: &String| pieces[key].rows == rows || keys.binary_search(key).is_ok();
    let (mut known, mut mentions) = (0, 0);
    for (key, piece) in &pieces {
        mentions += piece.rows;
        known += piece.rows * usize::from(is_option(key));
    }
    // Some answers may be written in, but the phrases of a free text hardly repeat.
    if keys.len() < 2 || 10 * known < 7 * mentions {
        return None;
    }
    let lists: Vec<Vec<String>> = (values.iter())
        .map(|value| Vec::from_iter(cut.split(value.0).into_iter().map(|tick| cut.key(tick))))
        .filter(|list| list.iter().all(is_option))
        .collect();
    // "Yes, often" and "Lyon, France" do not recombine into more answers than they have parts.
    let recombine = lists.len() > keys.len();
    let spellings = keys.iter().map(|key| pieces[key].spelling.to_owned());
    (recombine && !are_fields(&lists)).then(|| spellings.collect())
}

/// Whether the parts are the fields of one value, as in "Ruiz, Ana" or 12/31: always as many, and
/// either figures or each in a place of its own.
fn are_fields(lists: &[Vec<String>]) -> bool {
    let mut places = PlHashMap::default();
    let parts = || lists.iter().flat_map(|list| list.iter().enumerate());
    lists.windows(2).all(|pair| pair[0].len() == pair[1].len())
        && (parts().all(|(_, part)| part.starts_with(|c: char| c.is_ascii_digit()))
            || parts().all(|(place, part)| *places.entry(part).or_insert(place) == place))
}

/// Sets the feature of each piece that a row holds, and the mark if `block` has room for one.
pub(super) fn write(
    cut: Cut,
    pieces: &[String],
    coded: &Coded,
    rows: &[usize],
    block: &mut [f64],
) -> Gaps {
    let features: PlHashMap<String, usize> =
        pieces.iter().map(|piece| cut.key(piece)).zip(0..).collect();
    let mut gaps = Gaps::default();
    for (at, &row) in rows.iter().enumerate() {
        checkpoint();
        let Some(cell) = coded.names.get(coded.codes[row] as usize) else {
            gaps.missing += 1;
            if let Some(mark) = block.get_mut(pieces.len() * rows.len() + at) {
                *mark = 1.0;
            }
            continue;
        };
        let mut unknown = None;
        for piece in cut.split(cell) {
            match features.get(&cut.key(piece)) {
                Some(feature) => block[feature * rows.len() + at] = 1.0,
                None => unknown = unknown.or(Some(piece)),
            }
        }
        if let (Some(tick), Cut::Ticks(_)) = (unknown, cut) {
            gaps.note_unseen(tick);
        }
    }
    gaps
}
