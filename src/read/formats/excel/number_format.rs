//! Whether a cell's number format shows a number, a time or a date.
//!
//! calamine takes any format with a letter of a date code for a date, even `#,##0.00 EUR`.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shown {
    Number,
    Time,
    Date,
}

/// For a format that calamine takes for a date or a time.
pub(super) fn shown_by(format: &str) -> Shown {
    let codes = without_literals(format).to_lowercase();
    // The zeros in `ss.000` are fractions of a second.
    let fraction = codes.find("s.0").or(codes.find("s,0"));
    let has_digits = codes[..fraction.unwrap_or(codes.len())].contains(['0', '#', '?', '@']);
    let clock = codes.replace("am/pm", "").replace("a/p", "");
    if codes.contains("general") || (has_digits && !codes.contains("yy")) {
        Shown::Number
    } else if clock.contains(['h', 's']) && !clock.contains(['y', 'd']) {
        Shown::Time
    } else {
        Shown::Date
    }
}

/// The format's first section, without quoted text, escaped characters, colours and locales.
fn without_literals(format: &str) -> String {
    let (mut codes, mut rest) = (String::new(), format.chars());
    while let Some(symbol) = rest.next() {
        match symbol {
            ';' => break,
            '"' => _ = rest.find(|&next| next == '"'),
            '[' => _ = rest.find(|&next| next == ']'),
            '\\' | '_' | '*' => _ = rest.next(),
            _ => codes.push(symbol),
        }
    }
    codes
}
