//! Numbers as programs print them and as people type them.

use serde::{Deserialize, Serialize};

use crate::read::options::Reader;

/// The character between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    pub(crate) const BOTH: [Self; 2] = [Self::Point, Self::Comma];

    /// The mark that the user set, if any.
    pub(crate) fn set_in(reader: &Reader) -> Option<Self> {
        (Self::BOTH.into_iter()).find(|mark| Some(mark.symbol()) == reader.decimal)
    }

    pub(crate) fn symbol(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    pub(crate) fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

/// How a plain number is written. A later variant says more about its column.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Notation {
    Integer,
    /// Written with an exponent and no mark.
    Exponent,
    /// Like `1.234`, whose mark might separate thousands.
    Ambiguous,
    /// Like `1.5`, whose mark can only be decimal.
    Decimal,
}

/// Digits that always fit a float exactly.
const EXACT_DIGITS: usize = 15;
const POWERS_OF_TEN: [f64; EXACT_DIGITS + 1] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
];

/// The fast path: a number as a program prints it, with no padding, grouping or unit.
#[inline]
pub(crate) fn plain(text: &str, mark: DecimalMark) -> Option<(f64, Notation)> {
    let negative = text.starts_with('-');
    let body = &text.as_bytes()[usize::from(negative)..];
    let (mut mantissa, mut at) = (0u64, 0);
    let mut digits = |at: &mut usize| {
        let start = *at;
        while let Some(digit @ b'0'..=b'9') = body.get(*at) {
            mantissa = (mantissa.wrapping_mul(10)).wrapping_add(u64::from(digit - b'0'));
            *at += 1;
        }
        *at - start
    };
    let whole = digits(&mut at);
    if whole == 0 || (whole > 1 && body[0] == b'0') {
        return None;
    }
    let (mut decimals, mut notation) = (0, Notation::Integer);
    if body.get(at) == Some(&(mark.symbol() as u8)) {
        at += 1;
        decimals = digits(&mut at);
        let like_thousands = decimals == 3 && whole <= 3 && body[0] != b'0' && at == body.len();
        notation = if like_thousands {
            Notation::Ambiguous
        } else {
            Notation::Decimal
        };
    }
    if at == body.len() && whole + decimals <= EXACT_DIGITS {
        // Both sides are exact, so the quotient is correctly rounded.
        let size = mantissa as f64 / POWERS_OF_TEN[decimals];
        return Some((if negative { -size } else { size }, notation));
    }
    if at == body.len() && notation == Notation::Integer {
        return None;
    }
    let value: f64 = match mark {
        DecimalMark::Point => text.parse().ok()?,
        DecimalMark::Comma if text.contains('.') => return None,
        DecimalMark::Comma => text.replace(',', ".").parse().ok()?,
    };
    value
        .is_finite()
        .then_some((value, notation.max(Notation::Exponent)))
}

/// A number in any of the usual spellings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Number {
    pub(crate) value: f64,
    /// The exact value, when it was written without a fraction.
    pub(crate) whole: Option<i64>,
    /// A currency sign or `%`.
    pub(crate) unit: Option<char>,
}

const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '₹'];
const GROUP_SPACES: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// Reads `1,234.5`, `-1 234`, `(12)`, `12-`, `$5`, `5 €`, `12%`, `007`, `1e-3` and `inf`.
pub(crate) fn parse(text: &str, mark: DecimalMark) -> Option<Number> {
    let bracketed = text.strip_prefix('(').and_then(|t| t.strip_suffix(')'));
    let (minus_first, rest) = take_sign(bracketed.unwrap_or(text));
    let (unit, rest) = take_unit(rest);
    let (minus_second, rest) = match (rest.strip_suffix('-'), unit) {
        (Some(rest), _) => (true, rest),
        (None, Some(_)) => take_sign(rest),
        (None, None) => (false, rest),
    };
    let mut digits = match [bracketed.is_some(), minus_first, minus_second] {
        [false, false, false] => String::new(),
        signs if signs.iter().filter(|sign| **sign).count() == 1 => String::from("-"),
        _ => return None,
    };
    let number = |value, whole| Number { value, whole, unit };
    if rest.eq_ignore_ascii_case("inf") || rest.eq_ignore_ascii_case("infinity") {
        return Some(number((digits + "inf").parse().ok()?, None));
    }
    let end = rest.find([mark.symbol(), 'e', 'E']).unwrap_or(rest.len());
    let (whole, tail) = rest.split_at(end);
    push_ungrouped(whole, mark.other().symbol(), &mut digits)?;
    if tail.contains(mark.other().symbol()) {
        return None;
    }
    if tail.is_empty() && unit != Some('%') {
        // More digits than an integer holds make a code, and a float would drop some.
        let whole: i64 = digits.parse().ok()?;
        return Some(number(whole as f64, Some(whole)));
    }
    digits.push_str(&tail.replace(',', "."));
    if unit == Some('%') {
        digits.push_str("e-2");
    }
    let value: f64 = digits.parse().ok()?;
    value.is_finite().then_some(number(value, None))
}

/// The value of text that is a number with a decimal point, else with a decimal comma.
pub(crate) fn ordinary(text: &str) -> Option<f64> {
    let number = parse(text, DecimalMark::Point).or_else(|| parse(text, DecimalMark::Comma));
    number.map(|number| number.value)
}

fn take_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '−']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn take_unit(text: &str) -> (Option<char>, &str) {
    if let Some(rest) = text.strip_prefix(CURRENCIES) {
        return (text.chars().next(), rest.trim_start());
    }
    match text.strip_suffix(|last| last == '%' || CURRENCIES.contains(&last)) {
        Some(rest) => (text.chars().next_back(), rest.trim_end()),
        None => (None, text),
    }
}

/// Appends the digits of `1,234,567`, or of the Indian `12,34,567`.
fn push_ungrouped(whole: &str, thousands: char, digits: &mut String) -> Option<()> {
    let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) else {
        digits.push_str(whole);
        return Some(());
    };
    if (separator != thousands && !GROUP_SPACES.contains(&separator)) || whole.starts_with('0') {
        return None;
    }
    let last = whole.matches(separator).count();
    for (index, group) in whole.split(separator).enumerate() {
        let sizes = match index {
            0 => 1..=3,
            _ if index < last && separator == ',' => 2..=3,
            _ => 3..=3,
        };
        if !sizes.contains(&group.len()) || !group.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        digits.push_str(group);
    }
    Some(())
}
