//! Sentinel detection: numbers such as 999, -1 or 0 that probably stand for a missing value. They are
//! used as they are, with a notice.

use super::messages::Sentinels;
use super::screen::NumericSummary;
use crate::prep::common::unique;

/// A survey may have several: 997, 998 and 999.
const MOST_SENTINELS: usize = 3;
const FEWEST_ZEROS: usize = 2;
/// With fewer different numbers than this, a column holds counts or codes, and zero is one of them.
const FEWEST_MEASURED: usize = 15;
const INTEGER_LIMITS: [f64; 6] = [
    32_767.0,
    32_768.0,
    65_535.0,
    2_147_483_647.0,
    2_147_483_648.0,
    4_294_967_295.0,
];

/// `values` are the column's training values, in any order.
pub(crate) fn find_sentinels(values: &[f64], summary: &NumericSummary) -> Option<Sentinels> {
    usual_sentinels(values, summary).or_else(|| zeros_stand_apart(values, summary))
}

/// Zero among measurements that keep well away from it, as a blood pressure does. Amounts and
/// counts, whose zeros are honest, come close to zero or spread widely.
fn zeros_stand_apart(values: &[f64], summary: &NumericSummary) -> Option<Sentinels> {
    if summary.low != 0.0 || summary.median == 0.0 {
        return None;
    }
    let mut others = Vec::from_iter(values.iter().copied().filter(|&value| value > 0.0));
    let (count, rows) = (others.len(), values.len() - others.len());
    let low = others.iter().copied().fold(f64::MAX, f64::min);
    let mut ranked = |rank: usize| *others.select_nth_unstable_by(rank, f64::total_cmp).1;
    // In a long column, a few mistyped values must not close the gap.
    let (gap, first, third) = (
        ranked(count / 1_000),
        ranked(count / 4),
        ranked(3 * count / 4),
    );
    // Zero lies past Tukey's fence, as an outlier of a box plot does, and nothing comes near it.
    let is_far = first > 1.5 * (third - first) && 3.0 * gap > first;
    let found = is_far && rows >= FEWEST_ZEROS && unique(&others).len() >= FEWEST_MEASURED;
    found.then(|| Sentinels {
        values: vec![0.0],
        rows,
        low,
        high: summary.high,
    })
}

fn usual_sentinels(values: &[f64], summary: &NumericSummary) -> Option<Sentinels> {
    let (low, below) = trim(values, summary.low, -1.0);
    let (high, above) = trim(values, summary.high, 1.0);
    let rows = |value: f64| values.iter().filter(|&&other| other == value).count();
    let range = high - low;
    let stands_apart = |&value: &f64| {
        let distance = (low - value).max(value - high);
        let alone_below_zero = value < 0.0 && low >= 0.0;
        match value.abs() {
            // -1 may be a plain value, unless many rows hold it.
            ..10.0 => alone_below_zero && high >= 10.0 && rows(value) > 2 * rows(low).max(2),
            _ if alone_below_zero || distance > range => true,
            size => size > 9_000.0 && distance > range / 4.0 && rows(value) >= 3,
        }
    };
    let found = Vec::from_iter(below.into_iter().chain(above).filter(stands_apart));
    let count = found.iter().map(|&value| rows(value)).sum();
    (range > 0.0 && count > 0).then_some(Sentinels {
        values: found,
        rows: count,
        low,
        high,
    })
}

/// Removes the values that look like sentinels from the `end` that lies in `direction`. Returns
/// the end that is left, and those values.
fn trim(values: &[f64], mut end: f64, direction: f64) -> (f64, Vec<f64>) {
    let mut trimmed = Vec::new();
    while trimmed.len() < MOST_SENTINELS && end * direction > 0.0 && is_usual_sentinel(end) {
        let outward = values.iter().map(|value| value * direction);
        let inner = outward.filter(|&value| value < end * direction);
        let Some(next) = inner.reduce(f64::max) else {
            break;
        };
        trimmed.push(end);
        end = next * direction;
    }
    (end, trimmed)
}

/// 99, 999.9, 9998, 8888, -1, -9 and the like.
fn is_usual_sentinel(value: f64) -> bool {
    let digits = value.abs().to_string().replace('.', "");
    let (first, last) = digits.split_at(digits.len() - 1);
    let all = |text: &str, digit: char| text.chars().all(|other| other == digit);
    let nines = value.abs() > 90.0 && all(first, '9') && last >= "7";
    let repeated = value.abs() > 700.0 && (all(&digits, '8') || all(&digits, '7'));
    nines || repeated || [-1.0, -9.0].contains(&value) || INTEGER_LIMITS.contains(&value.abs())
}
