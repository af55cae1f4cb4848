//! Splits one line at its spaces.

use std::borrow::Cow;

use crate::read::limits;
use crate::read::records::unquote;
use crate::read::values::spelling::is_value;

pub(super) type Fields<'a> = Vec<Cow<'a, str>>;

const SPACES: [char; 2] = [' ', '\t'];

/// The first word, and the text after it. A quote that ends no word is a letter, as in `'90s`.
fn first_word(text: &str) -> (Cow<'_, str>, &str) {
    let quoted = unquote(text).filter(|(_, rest)| rest.is_empty() || rest.starts_with(SPACES));
    quoted.unwrap_or_else(|| {
        let (word, rest) = text.split_at(text.find(SPACES).unwrap_or(text.len()));
        (word.into(), rest)
    })
}

fn split_with<'a>(mut rest: &'a str, skip: impl Fn(&'a str) -> &'a str) -> Fields<'a> {
    let mut cells = Vec::new();
    loop {
        let (word, after) = first_word(rest);
        cells.push(word);
        // One cell past the limit is enough to refuse the row.
        if after.is_empty() || cells.len() > limits::COLUMNS {
            return cells;
        }
        rest = skip(after);
    }
}

pub(super) fn split(line: &str) -> Fields<'_> {
    split_with(line.trim(), str::trim_start)
}

pub(super) fn split_at_every_space(line: &str) -> Fields<'_> {
    split_with(line, |rest| &rest[1..])
}

pub(super) fn split_at_wide_spaces(line: &str) -> Fields<'_> {
    let cells = line.split("  ").map(str::trim);
    let cells = cells.filter(|cell| !cell.is_empty());
    cells.take(limits::COLUMNS + 1).map(unquoted).collect()
}

pub(super) fn unquoted(cell: &str) -> Cow<'_, str> {
    match unquote(cell) {
        Some((inside, "")) => inside,
        _ => cell.into(),
    }
}

/// Whether a comma, a semicolon or a bar stands outside quotes, and is no part of a number.
pub(super) fn has_separator(line: &str) -> bool {
    let mut words = line.split('"').step_by(2).flat_map(str::split_whitespace);
    words.any(|word| word.contains([',', ';', '|']) && !is_value(word))
}
