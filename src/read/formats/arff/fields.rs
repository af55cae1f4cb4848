//! Splits a row, or a list of categories, into cells.

use std::borrow::Cow;

use crate::base::Result;
use crate::read::messages;
use crate::read::records::unquote;

#[derive(Clone)]
pub(super) enum Cell<'a> {
    Text(Cow<'a, str>),
    /// A `?` with no quotes.
    Missing,
    /// Left out of a sparse row.
    Zero,
}

pub(super) struct Row<'a> {
    pub(super) cells: Vec<Cell<'a>>,
    pub(super) is_weighted: bool,
}

pub(super) fn row<'a>(text: &'a str, width: usize, file: &str, line: u64) -> Result<Row<'a>> {
    let malformed = || messages::bad_arff_row(file, line);
    let (cells, rest) = match text.strip_prefix('{') {
        Some(pairs) => sparse(pairs, width).ok_or_else(malformed)?,
        None => list(text, width).ok_or_else(malformed)?,
    };
    if cells.len() != width {
        return Err(messages::not_as_declared(file, line, cells.len(), width));
    }
    let rest = rest.trim_start_matches([',', ' ', '\t']);
    let weight = rest.strip_prefix('{').and_then(|rest| rest.split_once('}'));
    let is_weighted = weight.is_some_and(|(weight, _)| weight.trim().parse::<f64>().is_ok());
    if !is_weighted && !rest.is_empty() && !rest.starts_with('%') {
        return Err(malformed());
    }
    Ok(Row { cells, is_weighted })
}

/// Cells up to a brace or a comment, and the text from there.
///
/// Spaces also separate cells. Hand-written files have them inside categories too, so they separate
/// only where there is no comma and several cells are `expected`.
pub(super) fn list(text: &str, expected: usize) -> Option<(Vec<Cell<'_>>, &str)> {
    let cut = |at_spaces| {
        let (mut cells, mut rest) = (Vec::new(), text.trim_start());
        while !rest.is_empty() && !rest.starts_with(['{', '}', '%']) {
            let (cell, after) = cell(rest, at_spaces)?;
            cells.push(cell);
            rest = after;
        }
        Some((cells, rest))
    };
    let by_spaces = (expected > 1).then(|| cut(true)).flatten();
    by_spaces.or_else(|| cut(false))
}

fn sparse(pairs: &str, width: usize) -> Option<(Vec<Cell<'_>>, &str)> {
    let (mut cells, mut rest) = (vec![Cell::Zero; width], pairs.trim_start());
    while !rest.starts_with('}') {
        let (index, after) = rest.split_once(char::is_whitespace)?;
        let place = cells.get_mut(index.parse::<usize>().ok()?);
        let place = place.filter(|cell| matches!(cell, Cell::Zero))?;
        (*place, rest) = cell(after.trim_start(), false)?;
    }
    Some((cells, &rest[1..]))
}

/// The first cell, and the text after its comma. `None` if a quote does not close, or if there is a
/// comma when splitting `at_spaces`.
fn cell(text: &str, at_spaces: bool) -> Option<(Cell<'_>, &str)> {
    let (cell, rest) = if text.starts_with(['"', '\'']) {
        unquote(text).map(|(inside, rest)| (Cell::Text(inside), rest))?
    } else {
        let ends = |&(at, c): &(usize, char)| match c {
            ',' | '{' | '}' => true,
            '%' => text[..at].ends_with(char::is_whitespace),
            _ => at_spaces && c.is_whitespace(),
        };
        let end = text.char_indices().find(ends);
        let (bare, rest) = text.split_at(end.map_or(text.len(), |(at, _)| at));
        match bare.trim_end() {
            "?" | "" => (Cell::Missing, rest),
            bare => (Cell::Text(bare.into()), rest),
        }
    };
    let rest = rest.trim_start();
    match rest.strip_prefix(',') {
        Some(_) if at_spaces => None,
        after => Some((cell, after.unwrap_or(rest).trim_start())),
    }
}

/// The first word in lower case, and the rest.
pub(super) fn keyword(statement: &str) -> (String, &str) {
    let end = statement.find(|c: char| c.is_whitespace() || c == '%');
    let (word, rest) = statement.split_at(end.unwrap_or(statement.len()));
    (word.to_lowercase(), rest.trim_start())
}
