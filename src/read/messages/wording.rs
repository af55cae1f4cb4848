//! What the messages have in common.

use crate::base::{Error, ErrorKind, Notice, NoticeKind, Text};

/// A cell or a name in quotes, on one line and cut short if it is long.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String = (text.chars().take(LONGEST))
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    let more = text.chars().nth(LONGEST).map_or("", |_| "…");
    format!("\"{shown}{more}\"")
}

pub(super) fn listed(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const MOST: usize = 25;
    let mut names = names.into_iter();
    let mut shown: Vec<String> = (names.by_ref().take(MOST))
        .map(|n| quoted(n.as_ref()))
        .collect();
    shown.extend(names.next().map(|_| "…".to_owned()));
    shown.join(", ")
}

pub(super) fn malformed(message: Text) -> Error {
    Error::new(ErrorKind::Format, message)
}

pub(super) fn on_line(file: &str, line: u64, fault: Text) -> Text {
    text!("Line {line} of {file} ", "La línea {line} de {file} ") + fault
}

pub(super) fn bad_line(file: &str, line: u64, fault: Text) -> Error {
    malformed(on_line(file, line, fault)).at_line(line)
}

pub(super) fn reading(message: Text) -> Notice {
    Notice::new(NoticeKind::Reading, message)
}

/// The remedy for any cell that the reader reinterpreted.
pub(super) fn unless_text(name: &str, message: Text) -> Notice {
    let remedy = text!(
        " To keep the column as it is written, set .text([{name:?}]) or --text.",
        " Para conservar la columna tal como está escrita, indica .text([{name:?}]) o --text."
    );
    reading(message + remedy)
}
