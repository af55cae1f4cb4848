//! Detects a frequency table: each row stands for as many cases as one of its columns counts.
//!
//! Such a table lists each combination of categories once for each class. In a table of cases,
//! rows that agree in every category often agree in their class too.

use std::collections::HashMap;

use polars::prelude::Column;

use super::dataset::Data;
use super::messages;
use crate::base::{Notice, Result, SortShort};
use crate::prep::common::numbers;
use crate::prep::screening::name_has;
use crate::prep::targets::TargetColumn;
use crate::read::{Levels, Table};

const COUNT_WORDS: &str = "freq frequency count counts n num number total weight weights wt cases \
    frec frecuencia conteo recuento cantidad casos numero número peso";
const ROWS: std::ops::RangeInclusive<usize> = 8..=50_000;
const MOST_COLUMNS: usize = 12;

/// The notice about the column that counts rows, feature or not.
pub(super) fn notice(data: &Data, table: &Table, target: &TargetColumn) -> Result<Option<Notice>> {
    if !ROWS.contains(&table.rows()) || table.frame().width() > MOST_COLUMNS {
        return Ok(None);
    }
    let (rows, features) = (target.labelled_rows(), data.encoder().column_names());
    let is_feature = |column: &Column| features.iter().any(|name| name == column.name().as_str());
    let mut columns = Vec::new();
    for column in (table.frame().columns().iter()).filter(|it| it.name() != data.target()) {
        columns.push((column, Levels::of(column)?));
    }
    columns.sort_short_by_key(|(_, levels)| std::cmp::Reverse(levels.count()));
    let is_category = |levels: &Levels| 2 * levels.count() <= rows.len();
    let most_varied = columns.iter().position(|(column, _)| is_feature(column));
    for (at, (column, levels)) in columns.iter().enumerate() {
        let others = || {
            columns
                .iter()
                .filter(|other| other.0.name() != column.name())
        };
        let categories = Vec::from_iter(others().map(|it| &it.1).filter(|it| is_category(it)));
        let only_categories = others().all(|it| is_category(&it.1) || !is_feature(it.0));
        // Without a telling name, the shape must leave no doubt.
        let least_paired = match name_has(column.name(), COUNT_WORDS) {
            true => 0.5,
            false if most_varied == Some(at) && only_categories && categories.len() > 1 => 0.9,
            false => continue,
        };
        if levels.count() > 2
            && holds_counts(column, &rows)
            && paired_share(&categories, target, &rows) >= least_paired
        {
            return Ok(Some(messages::counts_rows(column.name())));
        }
    }
    Ok(None)
}

/// Whether the column's values in `rows` are all whole numbers from 0.
fn holds_counts(column: &Column, rows: &[usize]) -> bool {
    let is_count = |value: f64| value >= 0.0 && value.fract() == 0.0;
    column.dtype().is_primitive_numeric()
        && numbers(column).is_ok_and(|all| rows.iter().all(|&row| is_count(all[row])))
}

/// The share of the rows whose categories also occur with another class. It is 0 if any
/// combination occurs twice with one class.
fn paired_share(categories: &[&Levels], target: &TargetColumn, rows: &[usize]) -> f64 {
    let mut classes_of: HashMap<Vec<usize>, Vec<usize>> = HashMap::new();
    for &row in rows {
        let combination = categories.iter().map(|levels| levels.codes[row]).collect();
        let classes = classes_of.entry(combination).or_default();
        if classes.contains(&target.class_of(row)) {
            return 0.0;
        }
        classes.push(target.class_of(row));
    }
    let paired = classes_of.values().map(Vec::len).filter(|&rows| rows > 1);
    paired.sum::<usize>() as f64 / rows.len() as f64
}
