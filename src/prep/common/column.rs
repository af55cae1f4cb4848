//! A table's column as numbers or as categories, whatever its polars type.

use std::collections::{BTreeMap, HashMap};

use polars::prelude::{ChunkedArray, Column, DataType, PlHashMap, PolarsNumericType, TimeUnit};

use super::{messages, unique};
use crate::base::{Result, SortShort};
use crate::read::category_key;

/// The code of a missing value.
pub(crate) const MISSING: u32 = u32::MAX;

/// Spellings with one key are one label or category.
pub(crate) fn spelling_key(spelling: &str) -> String {
    spelling.trim().to_lowercase()
}

/// Where `name` stands among `names`, in any spelling.
pub(crate) fn position_of(names: &[String], name: &str) -> Option<usize> {
    let wanted = spelling_key(name);
    names.iter().position(|one| spelling_key(one) == wanted)
}

pub(crate) fn is_text(column: &Column) -> bool {
    column.dtype() == &DataType::String
}

/// The column as numbers, NaN where missing. Dates count days from 1970.
pub(crate) fn numbers(column: &Column) -> Result<Vec<f64>> {
    let values = match column.dtype() {
        DataType::Float64 => widen(column.f64()?, |value| value),
        DataType::Int64 => widen(column.i64()?, |value| value as f64),
        DataType::Datetime(unit, _) => {
            let per_day = match unit {
                TimeUnit::Nanoseconds => 86_400e9,
                TimeUnit::Microseconds => 86_400e6,
                TimeUnit::Milliseconds => 86_400e3,
            };
            widen(column.to_physical_repr().i64()?, |time| {
                time as f64 / per_day
            })
        }
        DataType::String => parse(column)?,
        _ => widen(
            column.to_physical_repr().cast(&DataType::Float64)?.f64()?,
            |value| value,
        ),
    };
    match values.iter().position(|value| value.is_infinite()) {
        Some(row) => Err(messages::not_a_number(column.name(), row + 1, values[row])),
        None => Ok(values),
    }
}

fn widen<T: PolarsNumericType>(
    column: &ChunkedArray<T>,
    to_f64: impl Fn(T::Native) -> f64,
) -> Vec<f64> {
    let mut values = Vec::with_capacity(column.len());
    for chunk in column.downcast_iter() {
        if chunk.validity().is_none() {
            values.extend(chunk.values().as_slice().iter().map(|&value| to_f64(value)));
        } else {
            let cells = chunk.iter();
            values.extend(cells.map(|cell| cell.map_or(f64::NAN, |&value| to_f64(value))));
        }
    }
    values
}

fn parse(column: &Column) -> Result<Vec<f64>> {
    let cells = column.str()?.iter().enumerate();
    cells
        .map(|(row, cell)| match cell {
            None => Ok(f64::NAN),
            Some(cell) => cell
                .parse()
                .map_err(|_| messages::not_a_number(column.name(), row + 1, cell)),
        })
        .collect()
}

/// A column's distinct values in order, and each row's position among them, as in pandas.
#[derive(Clone)]
pub(crate) struct Categorical {
    pub(crate) categories: Vec<String>,
    /// Shape `(rows,)`.
    pub(crate) codes: Vec<u32>,
    /// The first spelling that was read as another, with that other.
    pub(crate) merged: Option<(String, String)>,
}

impl Categorical {
    pub(crate) fn new(categories: Vec<String>, codes: Vec<u32>) -> Self {
        Self {
            categories,
            codes,
            merged: None,
        }
    }

    pub(crate) fn of(column: &Column) -> Result<Self> {
        match column.dtype() {
            DataType::Float64 | DataType::Int64 => Ok(Self::of_numbers(&numbers(column)?)),
            _ => Self::of_text(&column.cast(&DataType::String)?),
        }
    }

    fn of_numbers(values: &[f64]) -> Self {
        let distinct = unique(values.iter().filter(|value| !value.is_nan()));
        let code = |value: &f64| match value.is_nan() {
            true => MISSING,
            false => distinct.partition_point(|other| other < value) as u32,
        };
        Self {
            codes: values.iter().map(code).collect(),
            categories: distinct.iter().map(f64::to_string).collect(),
            merged: None,
        }
    }

    fn of_text(column: &Column) -> Result<Self> {
        let mut seen: PlHashMap<&str, u32> = PlHashMap::default();
        let mut spellings: Vec<(&str, usize)> = Vec::new();
        let mut codes = Vec::with_capacity(column.len());
        for chunk in column.str()?.downcast_iter() {
            codes.extend(chunk.iter().map(|cell| {
                cell.map_or(MISSING, |cell| {
                    let code = *seen.entry(cell).or_insert_with(|| {
                        spellings.push((cell, 0));
                        spellings.len() as u32 - 1
                    });
                    spellings[code as usize].1 += 1;
                    code
                })
            }));
        }

        let mut groups: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for (index, (spelling, _)) in spellings.iter().enumerate() {
            groups
                .entry(spelling_key(spelling))
                .or_default()
                .push(index);
        }
        let mut sorted_code = vec![MISSING; spellings.len()];
        let mut categories = Vec::with_capacity(groups.len());
        let mut merged = None;
        for mut group in groups.into_values() {
            // The commonest spelling names the group.
            group.sort_short_by_key(|&index| {
                std::cmp::Reverse((spellings[index].1, spellings[index].0))
            });
            let name = spellings[group[0]].0.trim();
            if let Some(&other) = group.get(1) {
                merged.get_or_insert_with(|| (spellings[other].0.to_owned(), name.to_owned()));
            }
            for index in group {
                sorted_code[index] = categories.len() as u32;
            }
            categories.push(name.to_owned());
        }
        for code in &mut codes {
            *code = sorted_code.get(*code as usize).copied().unwrap_or(MISSING);
        }
        Ok(Self {
            categories,
            codes,
            merged,
        })
    }

    /// How many of `rows` hold each value.
    pub(crate) fn counts(&self, rows: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut counts = vec![0; self.categories.len()];
        for row in rows {
            if let Some(count) = counts.get_mut(self.codes[row] as usize) {
                *count += 1;
            }
        }
        counts
    }

    /// Where each of this column's values stands in `known`, if it does.
    pub(crate) fn positions_in(&self, known: &[String]) -> Vec<Option<usize>> {
        let by = |key: fn(&str) -> String| -> HashMap<String, usize> {
            known.iter().map(|name| key(name)).zip(0..).collect()
        };
        let (strict, loose) = (by(spelling_key), by(category_key));
        let find = |name: &String| {
            let found = strict.get(&spelling_key(name));
            found.or_else(|| loose.get(&category_key(name))).copied()
        };
        self.categories.iter().map(find).collect()
    }
}

/// A feature column. Text is coded once, so that every fold can share the work.
#[derive(Clone)]
pub(crate) enum FeatureColumn {
    Numbers(Column),
    Text(Categorical),
}

impl FeatureColumn {
    pub(crate) fn of(column: &Column) -> Result<Self> {
        Ok(match is_text(column) {
            true => Self::Text(Categorical::of(column)?),
            false => Self::Numbers(column.clone()),
        })
    }
}

pub(crate) fn find_column<'a>(
    columns: &'a [(String, FeatureColumn)],
    name: &str,
) -> Result<&'a FeatureColumn> {
    let found = columns.iter().find(|(own, _)| own == name);
    (found.map(|(_, column)| column)).ok_or_else(|| messages::not_a_feature(name))
}

/// One of a column's [`numbers`], as a reader would write it.
pub(crate) fn number_label(column: &Column, value: f64) -> String {
    let moment = chrono::DateTime::from_timestamp((value * 86_400.0).round() as i64, 0);
    match (column.dtype(), moment) {
        (DataType::Boolean, _) => (value != 0.0).to_string(),
        (DataType::Date, Some(moment)) => moment.date_naive().to_string(),
        (DataType::Datetime(..), Some(moment)) => moment.naive_utc().to_string(),
        _ => brief(value),
    }
}

/// A computed value has some 16 digits, of which six are enough to read.
pub(crate) fn brief(value: f64) -> String {
    let whole = value.to_string();
    match whole.len() > 12 && value.fract() != 0.0 {
        true => format!("{value:.5e}")
            .parse::<f64>()
            .map_or(whole, |it| it.to_string()),
        false => whole,
    }
}
