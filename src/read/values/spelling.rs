//! Different spellings of one thing: a missing value, a boolean, an accent, a category.

use std::borrow::Cow;

use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::{date, number};

/// These mean a missing value in any column, like the default `na_values` of pandas.
pub(crate) const ALWAYS_MISSING: [&str; 24] = [
    "N/A",
    "n/a",
    "#N/A",
    "#NA",
    "<NA>",
    "NaN",
    "nan",
    "-nan",
    "NaT",
    "NULL",
    "null",
    "(null)",
    "\\N",
    "?",
    "#N/D",
    "#DIV/0!",
    "#¡DIV/0!",
    "#VALUE!",
    "#¡VALOR!",
    "#REF!",
    "#¡REF!",
    "#NUM!",
    "#NAME?",
    "#NULL!",
];

/// These can be real categories, so they are missing only among numbers, dates or booleans.
pub(crate) const MISSING_AMONG_VALUES: [&str; 17] = [
    "na",
    "n.a.",
    "none",
    "nil",
    "missing",
    "undefined",
    "nd",
    "n/d",
    "n.d.",
    "s/d",
    "nulo",
    "-",
    "--",
    "–",
    "—",
    ".",
    "..",
];

pub(super) fn is_missing_in_text(text: &str) -> bool {
    ALWAYS_MISSING.contains(&text)
}

/// Empty, or a missing value among numbers, dates or booleans.
pub(crate) fn is_blank(cell: &str) -> bool {
    cell.is_empty() || is_missing_among_values(cell)
}

/// A spelling that needs no remark in a column of numbers.
pub(crate) fn is_plainly_missing(text: &str) -> bool {
    text.is_empty() || text == "NA" || is_missing_in_text(text)
}

pub(crate) fn is_missing_among_values(text: &str) -> bool {
    let mut spellings = ALWAYS_MISSING.iter().chain(&MISSING_AMONG_VALUES);
    // No spelling starts with a digit, and nearly every token that is asked about does.
    !text.starts_with(|first: char| first.is_ascii_digit())
        && spellings.any(|spelling| spelling.eq_ignore_ascii_case(text))
}

/// Whether `text` is the user's `code` for a missing value. `-999` also stands for `-999.0` and
/// `-999,00`, but not for `-999,000`, which may be thousands.
pub(crate) fn is_code(text: &str, code: &str) -> bool {
    let code = code.trim();
    text.strip_prefix(code).is_some_and(|rest| {
        let only_zeros = |zeros: &str| zeros.len() != 3 && zeros.bytes().all(|digit| digit == b'0');
        rest.is_empty()
            || (rest.strip_prefix(['.', ',']).is_some_and(only_zeros)
                && code.parse::<i64>().is_ok())
    })
}

pub(crate) fn boolean(text: &str) -> Option<bool> {
    let is = |spelling: &str| spelling.eq_ignore_ascii_case(text);
    if is("true") || is("verdadero") {
        Some(true)
    } else {
        (is("false") || is("falso")).then_some(false)
    }
}

pub(super) fn is_yes_or_no(text: &str) -> bool {
    ["yes", "no", "y", "n", "si", "sí"].contains(&text.to_lowercase().as_str())
}

/// Whether a cell holds a number or a date, as no ordinary column name does.
pub(crate) fn is_value(cell: &str) -> bool {
    let is_date = |day_first| date::parse(cell, day_first).is_some();
    number::ordinary(cell).is_some() || is_date(true) || is_date(false)
}

/// macOS may store `é` as `e` and an accent. This gives it as one character.
pub(crate) fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.nfc().collect())
    }
}

/// Soft hyphens, zero-width spaces and joiners, and the marks of writing direction.
pub(super) fn is_invisible(symbol: char) -> bool {
    matches!(
        symbol,
        '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{180e}' | '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}'
    )
}

/// The text with one ordinary space between words, no invisible characters, and `Ｌｉｍａ` as `Lima`.
///
/// Only the full-width and half-width forms take their NFKC form, so `m²` is not `m2`.
pub(super) fn normalized(text: &str) -> Cow<'_, str> {
    let text = text.trim();
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) && !text.contains("  ") {
        return text.into();
    }
    let mut visible = String::with_capacity(text.len());
    for symbol in text.chars().filter(|&symbol| !is_invisible(symbol)) {
        match symbol {
            '\u{ff00}'..='\u{ffef}' => visible.extend(std::iter::once(symbol).nfkc()),
            _ => visible.push(symbol),
        }
    }
    let words = Vec::from_iter(visible.split_whitespace());
    composed(&words.join(" ")).into_owned().into()
}

/// What names and categories are compared by: [`normalized`], and in lower case.
pub(crate) fn folded(text: &str) -> String {
    normalized(text).to_lowercase()
}

/// [`folded`], and without accents.
pub(crate) fn unaccented(text: &str) -> String {
    let mut letters = text.trim().to_lowercase();
    if !letters.is_ascii() {
        letters = letters.nfd().filter(|&it| !is_combining_mark(it)).collect();
    }
    letters
}

/// One spelling for all the ways in which two files can hold the same category.
///
/// A column's type depends on its other rows, so `007` stays text beside `A12` in one file and
/// becomes 7 in another. Both have the key `7`. Other text is [`folded`].
pub(crate) fn category_key(category: &str) -> String {
    let category = &*normalized(category);
    if let Ok(whole) = category.parse::<i64>() {
        whole.to_string()
    } else if let Some(value) = number::ordinary(category) {
        value.to_string()
    } else if let Some(truth) = boolean(category) {
        truth.to_string()
    } else {
        category.to_lowercase()
    }
}

#[cfg(test)]
mod tests {
    use super::category_key;

    #[test]
    fn a_category_has_one_key_whatever_type_its_column_was_given() {
        for (text, typed) in [
            ("007", "7"),
            ("1.50", "1.5"),
            ("2.0", "2"),
            ("TRUE", "true"),
            (" Sí", "SI\u{301}"),
        ] {
            assert_eq!(category_key(text), category_key(typed));
        }
        assert_ne!(
            category_key("9007199254740993"),
            category_key("9007199254740992")
        );
        assert_ne!(category_key("A07"), category_key("A7"));
    }
}
