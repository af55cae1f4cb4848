//! Numbers that are probably no quantities. They are used as they are, with a notice.

use super::looks::{name_words, named_as_key};
use super::notices;
use super::screen::Numbers;
use crate::base::Notice;

const FEWEST_VALUES: usize = 10;
/// A survey may have several: 997, 998 and 999.
const MOST_SENTINELS: usize = 3;
const INTEGER_LIMITS: [f64; 6] = [
    32_767.0,
    32_768.0,
    65_535.0,
    2_147_483_647.0,
    2_147_483_648.0,
    4_294_967_295.0,
];
const POSTCODE_WORDS: [&str; 12] = [
    "zip",
    "zipcode",
    "postcode",
    "postalcode",
    "postal",
    "codigopostal",
    "pincode",
    "cp",
    "cep",
    "plz",
    "fips",
    "ubigeo",
];
const CODE_WORDS: [&str; 6] = ["code", "cod", "codigo", "código", "cve", "sku"];
/// `lines_of_code` and `postal_rate` are quantities after all.
const QUANTITY_WORDS: [&str; 12] = [
    "of",
    "per",
    "count",
    "lines",
    "size",
    "length",
    "rate",
    "cost",
    "total",
    "index",
    "income",
    "population",
];

/// What to say of a column with these training `values`, which are in no order.
pub(super) fn about(name: &str, values: &[f64], numbers: &Numbers, whole: bool) -> Option<Notice> {
    if values.len() < FEWEST_VALUES {
        return None;
    }
    if whole && is_code(name, values, numbers) {
        return Some(notices::code_as_quantity(name));
    }
    let (low, below) = peel(values, numbers.low, -1.0);
    let (high, above) = peel(values, numbers.high, 1.0);
    let rows = |value: f64| values.iter().filter(|&&other| other == value).count();
    let range = high - low;
    let stands_apart = |&value: &f64| {
        let distance = (low - value).max(value - high);
        let alone_below_zero = value < 0.0 && low >= 0.0;
        match value.abs() {
            // -1 may be a plain value, unless rows pile up on it.
            ..10.0 => alone_below_zero && high >= 10.0 && rows(value) > 2 * rows(low).max(2),
            _ if alone_below_zero || distance > range => true,
            size => size > 9_000.0 && distance > range / 4.0 && rows(value) >= 3,
        }
    };
    let found: Vec<f64> = below
        .into_iter()
        .chain(above)
        .filter(stands_apart)
        .collect();
    let count = found.iter().map(|&value| rows(value)).sum();
    (range > 0.0 && count > 0).then(|| notices::sentinel(name, &found, count, low, high))
}

/// Takes off the values that look like sentinels from the `end` that lies in `direction`. Returns
/// the end that is left, and those values.
fn peel(values: &[f64], mut end: f64, direction: f64) -> (f64, Vec<f64>) {
    let mut peeled = Vec::new();
    while peeled.len() < MOST_SENTINELS && end * direction > 0.0 && looks_made_up(end) {
        let outward = values.iter().map(|value| value * direction);
        let inner = outward.filter(|&value| value < end * direction);
        let Some(next) = inner.reduce(f64::max) else {
            break;
        };
        peeled.push(end);
        end = next * direction;
    }
    (end, peeled)
}

/// 99, 999.9, 9998, 8888, -1, -9 and the like.
fn looks_made_up(value: f64) -> bool {
    let digits = value.abs().to_string().replace('.', "");
    let (first, last) = digits.split_at(digits.len() - 1);
    let all = |text: &str, digit: char| text.chars().all(|other| other == digit);
    let nines = value.abs() > 90.0 && all(first, '9') && last >= "7";
    let repeated = value.abs() > 700.0 && (all(&digits, '8') || all(&digits, '7'));
    nines || repeated || [-1.0, -9.0].contains(&value) || INTEGER_LIMITS.contains(&value.abs())
}

fn is_code(name: &str, values: &[f64], numbers: &Numbers) -> bool {
    let words = name_words(name);
    let says = |list: &[&str]| words.iter().any(|word| list.contains(&word.as_str()));
    let (postcode, code) = (
        says(&POSTCODE_WORDS),
        says(&CODE_WORDS) || named_as_key(name),
    );
    let five_digits = numbers.low >= 10_000.0 && numbers.high < 100_000.0;
    if numbers.low < 0.0 || says(&QUANTITY_WORDS) || !(postcode || code || five_digits) {
        return false;
    }
    let mut distinct = values.to_vec();
    distinct.sort_unstable_by(f64::total_cmp);
    distinct.dedup();
    if postcode || code {
        return distinct.len() > 2;
    }
    // Amounts that repeat this much are prices or salaries, and those are round.
    let is_round = |value: &&f64| [0.0, 5.0, 9.0].contains(&(*value % 10.0));
    let round = distinct.iter().filter(is_round).count();
    (5..=values.len() / 5).contains(&distinct.len()) && 5 * round < 3 * distinct.len()
}
