//! What the messages have in common.

use crate::base::{Error, ErrorKind, Notice, NoticeKind, Text};
use crate::read::token::Token;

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

/// " or --flag a,b", as it must be typed in a shell.
///
/// It is empty if the flag cannot take these values. The command splits a list at its commas.
pub(super) fn argument(flag: &str, values: &[impl AsRef<str>]) -> Text {
    let values = Vec::from_iter(values.iter().map(AsRef::as_ref));
    let cannot_be_typed = |value: &&str| value.contains(|c: char| c == ',' || c.is_control());
    if values.iter().any(cannot_be_typed) {
        return Text::default();
    }
    let list = values.join(",");
    let gap = if list.starts_with('-') { '=' } else { ' ' };
    let list = shell_word(&list);
    text!(" or {flag}{gap}{list}", " o {flag}{gap}{list}")
}

fn shell_word(text: &str) -> String {
    if text
        .chars()
        .all(|c| c.is_alphanumeric() || "_-.,/".contains(c))
    {
        text.to_owned()
    } else if text.contains(['"', '$', '`', '\\', '!']) {
        format!("'{}'", text.replace('\'', r"'\''"))
    } else {
        // Windows has no single quotes.
        format!("\"{text}\"")
    }
}

pub(crate) fn set_decimal(mark: char) -> Text {
    text!(
        ".decimal({mark:?}) or --decimal \"{mark}\"",
        ".decimal({mark:?}) o --decimal \"{mark}\""
    )
}

pub(crate) fn set_day_first(day_first: bool) -> Text {
    let flag = if day_first {
        "--day-first"
    } else {
        "--month-first"
    };
    text!(
        ".day_first({day_first}) or {flag}",
        ".day_first({day_first}) o {flag}"
    )
}

pub(super) fn set_separator(separator: char) -> Text {
    let value = match separator {
        '\t' => "tab".to_owned(),
        _ => format!("\"{separator}\""),
    };
    text!(
        ".separator({separator:?}) or --separator {value}",
        ".separator({separator:?}) o --separator {value}"
    )
}

/// A sentence that offers to read all these tokens as missing values, unless they are many or long.
pub(super) fn offer_missing(tokens: &[&Token]) -> Text {
    const MAX_TOKENS: usize = 10;
    const MAX_BYTES: usize = 300;
    let texts = Vec::from_iter(tokens.iter().map(|token| &*token.text));
    if texts.len() > MAX_TOKENS || texts.concat().len() > MAX_BYTES {
        return Text::default();
    }
    let flag = argument("--missing", &texts);
    phrase!(
        " If they stand for missing values, set .missing({texts:?}){flag}.",
        " Si representan valores faltantes, indica .missing({texts:?}){flag}.",
        flag
    )
}
