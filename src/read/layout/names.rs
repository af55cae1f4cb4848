//! Cleans and compares column names.

use crate::read::records::trim;
use crate::read::values::spelling::composed;

pub(crate) fn is_among(name: &str, names: &[String]) -> bool {
    let key = |name: &str| tidy(name).to_lowercase();
    names.iter().any(|other| key(other) == key(name))
}

/// A header cell on one line, or nothing if it is pandas' stand-in for a missing name.
pub(crate) fn tidy(name: &str) -> String {
    if name.starts_with("Unnamed: ") || name.starts_with("__index_level_") {
        return String::new();
    }
    let lines: Vec<&str> = name.lines().map(trim).collect();
    composed(trim(&lines.join(" "))).replace('\u{a0}', " ")
}

/// What a column is called in messages, and in the table unless another has that name.
pub(crate) fn or_numbered(name: &str, index: usize) -> String {
    match tidy(name) {
        name if name.is_empty() => format!("column_{}", index + 1),
        name => name,
    }
}
