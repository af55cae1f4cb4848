//! Keeps users' text as text, wherever it is shown.

use std::fmt::Write;

/// `text` with anything that a terminal, an XML parser or evcxr would act on made visible and
/// harmless. Line breaks stay.
pub(crate) fn printable(text: &str) -> String {
    // evcxr reads its commands from stdout; a word joiner hides the prefix and shows as nothing.
    visible(text).replace("EVCXR_", "EVCXR\u{2060}_")
}

/// `text` on one line, with control characters spelled out.
pub(super) fn one_line(text: &str) -> String {
    visible(text).replace('\n', " ")
}

fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.replace("\r\n", "\n").chars() {
        match c {
            '\n' | '\u{2028}' | '\u{2029}' => shown.push('\n'),
            '\t' => shown.push(' '),
            c if c.is_control() || reorders_or_breaks_xml(c) => shown.extend(c.escape_default()),
            c => shown.push(c),
        }
    }
    shown
}

fn reorders_or_breaks_xml(c: char) -> bool {
    matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
}

/// `text` for an attribute, a `<pre>` or an XML element. The result is one line.
pub(super) fn markup(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in visible(text).chars() {
        match c {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '"' => escaped.push_str("&quot;"),
            '\n' => _ = write!(escaped, "&#{};", u32::from(c)),
            c => escaped.push(c),
        }
    }
    escaped.replace("EVCXR_", "EVCXR&#95;")
}

/// `text` for the body of an HTML element.
pub(super) fn html(text: &str) -> String {
    // MathJax pairs its delimiters only within one element.
    markup(text)
        .replace('$', "<span>$</span>")
        .replace('\\', "<span>\\</span>")
        .replace("&#10;", "<br>")
}
