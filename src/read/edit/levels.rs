//! A column's distinct values, as pandas' `factorize` finds them.

use std::hash::Hash;

use polars::prelude::{Column, DataType, IdxCa, IdxSize, PlHashMap};

use crate::base::interrupt::checkpoint;
use crate::base::{Result, SortShort};
use crate::read::values::spelling::unaccented;

/// Rows grouped by value. The missing value is one more level.
pub(crate) struct Levels {
    /// Each row's level. Shape `(rows,)`.
    pub(crate) codes: Vec<usize>,
    /// The first row of each level. Shape `(levels,)`.
    pub(crate) first_rows: Vec<usize>,
}

impl Levels {
    /// In order of appearance.
    pub(crate) fn by<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> Self {
        checkpoint();
        let (mut known, mut first_rows) = (PlHashMap::default(), Vec::new());
        let code = |(row, key)| {
            *known.entry(key).or_insert_with(|| {
                first_rows.push(row);
                first_rows.len() - 1
            })
        };
        let codes = keys.enumerate().map(code).collect();
        Self { codes, first_rows }
    }

    /// In order of appearance.
    pub(crate) fn of(column: &Column) -> Result<Self> {
        Ok(match column.str() {
            Ok(texts) => Self::by(texts.iter()),
            Err(_) => Self::by(sort_keys(column)?.into_iter()),
        })
    }

    /// In rising order, with the missing value last. Text goes by the alphabet, whatever its case
    /// and accents, and the intervals of [`Table::bin`](crate::Table::bin) go by their lower edge.
    pub(crate) fn sorted(column: &Column) -> Result<Self> {
        let levels = Self::of(column)?;
        let values = levels.values(column)?;
        Ok(match values.str() {
            Ok(texts) => {
                let key = |text: &str| (lower_edge(text).map(float_key), unaccented(text));
                levels.ordered_by(&Vec::from_iter(texts.iter().map(|text| text.map(key))))
            }
            Err(_) => levels.ordered_by(&sort_keys(&values)?),
        })
    }

    fn ordered_by<K: Ord>(self, keys: &[Option<K>]) -> Self {
        let mut order = Vec::from_iter(0..keys.len());
        order.sort_short_by_key(|&level| (keys[level].is_none(), &keys[level]));
        let mut place = vec![0; order.len()];
        for (at, &level) in order.iter().enumerate() {
            place[level] = at;
        }
        Self {
            codes: self.codes.iter().map(|&code| place[code]).collect(),
            first_rows: order.iter().map(|&level| self.first_rows[level]).collect(),
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.first_rows.len()
    }

    /// The rows in each level.
    pub(crate) fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.count()];
        self.codes.iter().for_each(|&code| sizes[code] += 1);
        sizes
    }

    /// Each level's value in `column`.
    pub(crate) fn values(&self, column: &Column) -> Result<Column> {
        take(column, &self.first_rows)
    }
}

pub(crate) fn take(column: &Column, rows: &[usize]) -> Result<Column> {
    let rows = rows.iter().map(|&row| row as IdxSize).collect();
    Ok(column.take(&IdxCa::from_vec("".into(), rows))?)
}

/// Integers that sort as the values of a column that is not text.
fn sort_keys(column: &Column) -> Result<Vec<Option<i64>>> {
    Ok(match column.f64() {
        Ok(floats) => floats.iter().map(|real| real.map(float_key)).collect(),
        Err(_) => {
            let integers = column.to_physical_repr().cast(&DataType::Int64)?;
            integers.i64()?.iter().collect()
        }
    })
}

fn float_key(real: f64) -> i64 {
    let magnitude = real.abs().to_bits().cast_signed();
    if real < 0.0 { -magnitude } else { magnitude }
}

/// The name of the interval from `low` up to, but not including, `high`.
pub(super) fn interval(low: f64, high: f64) -> String {
    let opening = if low.is_finite() { '[' } else { '(' };
    format!("{opening}{low}, {high})").replace("inf", "∞")
}

fn lower_edge(text: &str) -> Option<f64> {
    let (low, _) = text.strip_prefix(['[', '('])?.split_once(',')?;
    low.replace('∞', "inf").parse().ok()
}
