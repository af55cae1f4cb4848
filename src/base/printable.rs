//! Keeps users' text as text in a terminal.

/// `text` with anything that a terminal, an XML parser or evcxr would act on made visible and
/// harmless. Line breaks stay.
pub(crate) fn printable(text: &str) -> String {
    // evcxr reads its commands from stdout; a word joiner hides the prefix and shows as nothing.
    visible(text).replace("EVCXR_", "EVCXR\u{2060}_")
}

/// `text` with control characters spelled out.
pub(crate) fn visible(text: &str) -> String {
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
