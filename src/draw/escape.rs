//! Keeps users' text as text, wherever it is shown.

use std::fmt::Write;

use crate::base::visible;

/// `text` on one line, with control characters spelled out.
pub(super) fn one_line(text: &str) -> String {
    visible(text).replace('\n', " ")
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

/// A relative path for an `href`. With its colons encoded, it cannot name a scheme.
pub(super) fn url_path(path: &str) -> String {
    let encoded = |byte: u8| match byte.is_ascii_alphanumeric() || b"/.-".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    path.bytes().map(encoded).collect()
}
