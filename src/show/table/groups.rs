//! A column's values as named groups of rows.

use std::cmp::Reverse;

use polars::prelude::{Column, DataType, PlHashSet};

use super::messages;
use crate::base::{Result, SortShort, Text};
use crate::prep::class_counts;
use crate::read::{Levels, Table, texts_of};

/// A column of numbers with no more whole values than this is drawn as categories.
const FEW_VALUES: usize = 10;

pub(super) struct Groups {
    pub(super) column: String,
    pub(super) names: Vec<Text>,
    /// Each row's group. Shape `(rows,)`.
    pub(super) codes: Vec<usize>,
}

impl Groups {
    /// In the order of their values. Beyond `most` groups, the smallest become one.
    pub(super) fn of(table: &Table, name: &str, most: usize) -> Result<Self> {
        let column = table.column(name)?;
        Self::of_levels(column, &Levels::sorted(column)?, most)
    }

    /// As [`of`](Self::of), from the column's sorted levels.
    pub(super) fn of_levels(column: &Column, levels: &Levels, most: usize) -> Result<Self> {
        let sizes = levels.sizes();
        let mut kept = Vec::from_iter(0..levels.count());
        if kept.len() > most {
            kept.sort_short_by_key(|&level| Reverse(sizes[level]));
            kept.truncate(most - 1);
            kept.sort_unstable();
        }
        let mut group_of = vec![kept.len(); levels.count()];
        for (group, &level) in kept.iter().enumerate() {
            group_of[level] = group;
        }
        let shown = Levels {
            first_rows: kept.iter().map(|&level| levels.first_rows[level]).collect(),
            codes: levels.codes.iter().map(|&level| group_of[level]).collect(),
        };
        let name = |text: String| match text.is_empty() {
            true => messages::missing(),
            false => text.into(),
        };
        let mut names = Vec::from_iter(texts_of(&shown.values(column)?)?.into_iter().map(name));
        let others = levels.count() - kept.len();
        names.extend((others > 0).then(|| messages::other_values(others)));
        Ok(Self {
            column: column.name().to_string(),
            names,
            codes: shown.codes,
        })
    }

    /// One group, with no name.
    pub(super) fn whole(table: &Table) -> Self {
        Self {
            column: String::new(),
            names: vec![Text::default()],
            codes: vec![0; table.rows()],
        }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.column.is_empty()
    }

    /// Each group's name beside its column's, as in `Survived = 1`.
    pub(super) fn labels(&self) -> Vec<Text> {
        let label = |name: &Text| match self.is_whole() {
            true => Text::default(),
            false => Text::from(&self.column) + " = " + name,
        };
        self.names.iter().map(label).collect()
    }

    /// One value for each row, as one list for each group.
    pub(super) fn split<T>(&self, values: impl IntoIterator<Item = T>) -> Vec<Vec<T>> {
        let mut parts = Vec::from_iter(self.names.iter().map(|_| Vec::new()));
        for (&group, value) in self.codes.iter().zip(values) {
            parts[group].push(value);
        }
        parts
    }

    /// The rows in each group.
    pub(super) fn sizes(&self) -> Vec<usize> {
        class_counts(&self.codes, self.names.len())
    }

    /// The rows in each group of these and of `across`. Shape `(groups, groups across)`.
    pub(super) fn counts(&self, across: &Self) -> Vec<Vec<usize>> {
        let mut counts = vec![vec![0; across.names.len()]; self.names.len()];
        for (&group, &other) in self.codes.iter().zip(&across.codes) {
            counts[group][other] += 1;
        }
        counts
    }
}

/// Numbers, or booleans as 0 and 1.
pub(super) fn has_mean(column: &Column) -> bool {
    column.dtype().is_numeric() || column.dtype() == &DataType::Boolean
}

/// Whether its values are best counted one by one, and not placed on an axis.
pub(super) fn is_categorical(table: &Table, name: &str) -> Result<bool> {
    if matches!(
        table.column(name)?.dtype(),
        DataType::String | DataType::Boolean
    ) {
        return Ok(true);
    }
    let mut seen = PlHashSet::default();
    let mut values = table.numbers(name)?.into_iter().filter(|it| !it.is_nan());
    Ok(values.all(|value| {
        seen.insert(value.to_bits());
        value.fract() == 0.0 && seen.len() <= FEW_VALUES
    }))
}
