//! Which columns are worth learning from.

/// Why a column is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unfit {
    Empty,
    Constant,
    Identifier,
    OrdersTheSplit,
}

/// With fewer distinct values than this, all of them differing is no sign of an identifier.
const FEWEST_IDENTIFIERS: usize = 20;
const IDENTIFIER_WORDS: [&str; 7] = [
    "id",
    "key",
    "index",
    "folio",
    "clave",
    "identificador",
    "identifier",
];

/// `counts` has the training rows of each category that occurs.
pub(super) fn text(counts: &[usize]) -> Option<Unfit> {
    distinct_words(counts.len(), counts.iter().sum())
}

pub(crate) fn distinct_words(distinct: usize, rows: usize) -> Option<Unfit> {
    match distinct {
        0 => Some(Unfit::Empty),
        1 => Some(Unfit::Constant),
        _ if distinct >= FEWEST_IDENTIFIERS && distinct * 2 > rows => Some(Unfit::Identifier),
        _ => None,
    }
}

/// `values` are the training rows' values, without the missing ones.
pub(super) fn numbers(name: &str, values: &[f64], whole: bool, table_rows: usize) -> Option<Unfit> {
    let Some(&first) = values.first() else {
        return Some(Unfit::Empty);
    };
    if values.iter().all(|&value| value == first) {
        return Some(Unfit::Constant);
    }
    (whole && is_identifier(name, values, table_rows)).then_some(Unfit::Identifier)
}

fn is_identifier(name: &str, values: &[f64], table_rows: usize) -> bool {
    let range = values.iter().fold((f64::MAX, f64::MIN), |(low, high), &v| {
        (low.min(v), high.max(v))
    });
    is_key(name, range, values.len(), table_rows, || {
        let mut distinct = values.to_vec();
        distinct.sort_unstable_by(f64::total_cmp);
        distinct.dedup();
        distinct.len()
    })
}

/// Whole numbers that hardly repeat, and either count the rows or are named as a key.
pub(crate) fn is_key(
    name: &str,
    (low, high): (f64, f64),
    values: usize,
    table_rows: usize,
    count_distinct: impl FnOnce() -> usize,
) -> bool {
    let span = high - low + 1.0;
    let counts_rows = span <= 1.2 * table_rows as f64;
    let nearly_all = 0.9 * values as f64;
    if values < FEWEST_IDENTIFIERS || span < nearly_all || !(counts_rows || named_as_key(name)) {
        return false;
    }
    let distinct = count_distinct();
    distinct == values || (named_as_key(name) && distinct as f64 >= nearly_all)
}

fn named_as_key(name: &str) -> bool {
    let lower = name.to_lowercase();
    let mut words = lower.split(|letter: char| !letter.is_alphanumeric());
    words.any(|word| IDENTIFIER_WORDS.contains(&word))
        || name.ends_with("Id")
        || name.ends_with("ID")
}
