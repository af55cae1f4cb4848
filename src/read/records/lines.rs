//! Lines and quoted words, for the formats that keep each row on one line.

use std::borrow::Cow;

use crate::base::interrupt::checkpoint;

/// A line's number, counted from 1, and its text.
pub(crate) type Line<'a> = (u64, &'a str);

/// The lines that are not blank. They keep their outer spaces.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let mut rest = text;
    let all = std::iter::from_fn(move || {
        checkpoint();
        if rest.is_empty() {
            return None;
        }
        let end = rest.bytes().position(|byte| matches!(byte, b'\n' | b'\r'));
        let (line, after) = rest.split_at(end.unwrap_or(rest.len()));
        let after = after.strip_prefix('\r').unwrap_or(after);
        rest = after.strip_prefix('\n').unwrap_or(after);
        Some(line)
    });
    (1..).zip(all).filter(|(_, line)| !line.trim().is_empty())
}

/// What lies between the `"` or `'` that `text` starts with and its pair, and the text after.
/// A quote inside is doubled, or follows a backslash.
pub(crate) fn unquote(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let quote = text.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    let (mut inside, mut rest) = (Cow::Borrowed(""), &text[1..]);
    loop {
        let (plain, from_mark) = rest.split_at(rest.find([quote, '\\'])?);
        inside += plain;
        let escaped = match (from_mark.starts_with('\\'), from_mark[1..].chars().next()) {
            (true, Some('n')) => '\n',
            (true, Some('r')) => '\r',
            (true, Some('t')) => '\t',
            (true, Some(sign @ ('"' | '\'' | '\\' | '%'))) => sign,
            (true, _) => {
                inside.to_mut().push('\\');
                rest = &from_mark[1..];
                continue;
            }
            (false, next) if next == Some(quote) => quote,
            (false, _) => return Some((inside, &from_mark[1..])),
        };
        inside.to_mut().push(escaped);
        rest = &from_mark[2..];
    }
}
