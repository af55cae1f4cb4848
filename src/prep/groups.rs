//! Rows that belong together, such as one patient's visits, and so stay on one side of every cut.

use std::collections::HashSet;
use std::sync::Arc;

use polars::prelude::{Column, DataType};
use rand::seq::SliceRandom;

use super::column::{Coded, MISSING};
use super::dealing::{Members, deal_groups};
use super::{Data, Rows, class_counts, group_messages, seeded, strata};
use crate::base::{Notice, Result};
use crate::read::Table;

/// The group of each training row and of each test row. The numbers only tell groups apart.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Grouping {
    pub(super) column: String,
    pub(super) train: Arc<[u32]>,
    pub(super) test: Arc<[u32]>,
}

impl Grouping {
    /// `groups` is indexed by the positions in `rows`.
    fn of(column: &str, groups: &[u32], rows: &Rows) -> Self {
        Self {
            column: column.to_owned(),
            train: pick(groups, &rows.train).into(),
            test: pick(groups, &rows.test).into(),
        }
    }

    /// For a new division of the training rows.
    pub(super) fn within(&self, rows: &Rows) -> Self {
        Self::of(&self.column, &self.train, rows)
    }

    pub(super) fn training_on(&self, rows: &[usize]) -> Self {
        Self {
            train: pick(&self.train, rows).into(),
            ..self.clone()
        }
    }

    /// Stratified folds of the training rows, with each group in one of them.
    pub(super) fn folds(
        &self,
        labels: &[usize],
        classes: &[String],
        count: usize,
        seed: u64,
    ) -> Result<Vec<Rows>> {
        let groups = count_groups(&self.train);
        if groups < count {
            return Err(group_messages::too_few_for_folds(
                &self.column,
                groups,
                count,
            ));
        }
        if let Some(lone) = self.lone_class(labels, classes.len()) {
            return Err(group_messages::class_in_one_group(
                &self.column,
                &classes[lone],
            ));
        }
        Ok(self.dealt(labels, count, seed))
    }

    fn dealt(&self, labels: &[usize], count: usize, seed: u64) -> Vec<Rows> {
        let fold_of = deal_groups(&self.train, labels, &vec![1.0; count], seed);
        let fold = |fold| Rows::by(labels.len(), |row| fold_of[row] != fold);
        (0..count).map(fold).collect()
    }

    /// A class that the training rows hold in one group only, which no fold could both learn and test.
    fn lone_class(&self, labels: &[usize], classes: usize) -> Option<usize> {
        let held: HashSet<(usize, u32)> =
            (labels.iter().copied().zip(self.train.iter().copied())).collect();
        let held: Vec<usize> = held.into_iter().map(|(class, _)| class).collect();
        class_counts(&held, classes)
            .iter()
            .position(|&groups| groups < 2)
    }

    /// As many rows of each class as a stratified sample has, taken a group at a time.
    pub(super) fn sample(
        &self,
        labels: &[usize],
        classes: usize,
        count: usize,
        seed: u64,
    ) -> Vec<usize> {
        let usual = pick(labels, &strata::stratified_sample(labels, count, seed));
        let mut wanted = class_counts(&usual, classes);
        let mut members = Members::of(&self.train).0;
        members.shuffle(&mut seeded(seed));
        let mut rows = members.concat();
        rows.retain(|&row| {
            let left = &mut wanted[labels[row]];
            std::mem::replace(left, left.saturating_sub(1)) > 0
        });
        rows.sort_unstable();
        rows
    }
}

impl Data {
    /// The group of each training row, after a split by group. The numbers need not be consecutive.
    pub(crate) fn train_groups(&self) -> Option<&[u32]> {
        self.groups.as_ref().map(|groups| &*groups.train)
    }

    /// As [`folds`](Self::folds), but a fold may be empty or hide a whole class.
    pub(crate) fn loose_folds(&self, count: usize, seed: u64) -> Vec<Rows> {
        let labels = self.train().targets().to_vec();
        match &self.groups {
            Some(groups) => groups.dealt(&labels, count, seed),
            None => strata::folds(&labels, count, seed),
        }
    }

    pub(crate) fn test_groups(&self) -> Option<Arc<[u32]>> {
        self.groups.as_ref().map(|groups| groups.test.clone())
    }

    pub(crate) fn group_column(&self) -> Option<&str> {
        self.groups.as_ref().map(|groups| groups.column.as_str())
    }

    /// The independent units that train: groups, or else rows.
    pub(crate) fn train_units(&self) -> usize {
        self.train_groups().map_or(self.train_rows(), count_groups)
    }
}

fn pick<T: Copy>(values: &[T], rows: &[usize]) -> Vec<T> {
    rows.iter().map(|&row| values[row]).collect()
}

/// Whole numbers are read as text, since long keys do not fit in a float.
pub(super) fn coded_keys(column: &Column) -> Result<Coded> {
    match column.dtype() {
        DataType::Int64 => Coded::of(&column.cast(&DataType::String)?),
        _ => Coded::of(column),
    }
}

/// The groups of `rows`. A row with no value is a group by itself.
pub(super) fn groups_in(
    column: &Column,
    rows: &[usize],
    notices: &mut Vec<Notice>,
) -> Result<Vec<u32>> {
    let coded = coded_keys(column)?;
    let mut groups = pick(&coded.codes, rows);
    let mut alone = 0;
    for group in groups.iter_mut().filter(|group| **group == MISSING) {
        *group = (coded.names.len() + alone) as u32;
        alone += 1;
    }
    notices.extend((alone > 0).then(|| group_messages::rows_without_group(column.name(), alone)));
    Ok(groups)
}

/// Checks that the column of groups has no other part, and says that it is no feature unless the
/// features were `named`.
pub(super) fn leave_out(
    group: &Column,
    target: &Column,
    named: Option<&[&Column]>,
) -> Result<Option<Notice>> {
    let name = group.name();
    match named {
        _ if name == target.name() => Err(group_messages::group_is_the_target(name)),
        Some(features) if features.iter().any(|feature| feature.name() == name) => {
            Err(group_messages::group_is_a_feature(name))
        }
        Some(_) => Ok(None),
        None => Ok(Some(group_messages::names_the_groups(name))),
    }
}

/// Whole groups train until they hold about `share` of each class.
pub(super) fn split(
    column: &str,
    groups: &[u32],
    labels: &[usize],
    share: f64,
    seed: u64,
) -> Result<Rows> {
    if count_groups(groups) < 2 {
        return Err(group_messages::one_group(column));
    }
    let side = deal_groups(groups, labels, &[share, 1.0 - share], seed);
    let mut rows = Rows::by(labels.len(), |row| side[row] == 0);
    rows.groups = Some(Grouping::of(column, groups, &rows));
    Ok(rows)
}

/// The groups of training rows from one table and of test rows from another.
pub(super) fn across(
    column: &Column,
    train_rows: &[usize],
    (other, test_rows): (&Table, &[usize]),
    notices: &mut Vec<Notice>,
) -> Result<Grouping> {
    let name = column.name();
    let tested = (other.column(name)).map_err(|_| group_messages::not_in_test_table(name))?;
    let shared = share_seen((column, train_rows), (tested, test_rows))?;
    notices.extend((shared > 0.0).then(|| group_messages::groups_in_both_tables(name, shared)));
    Ok(Grouping {
        column: name.to_string(),
        train: groups_in(column, train_rows, notices)?.into(),
        test: groups_in(tested, test_rows, notices)?.into(),
    })
}

/// The share of the test rows whose value also occurs in the training rows.
pub(super) fn share_seen(train: (&Column, &[usize]), test: (&Column, &[usize])) -> Result<f64> {
    let (known, tested) = (coded_keys(train.0)?, coded_keys(test.0)?);
    let trained = known.counts(train.1.iter().copied());
    let places = tested.positions_in(&known.names).into_iter();
    let seen = (places.zip(tested.counts(test.1.iter().copied())))
        .filter(|(place, _)| place.is_some_and(|place| trained[place] > 0));
    Ok(seen.map(|(_, rows)| rows).sum::<usize>() as f64 / test.1.len().max(1) as f64)
}

fn count_groups(groups: &[u32]) -> usize {
    groups.iter().collect::<HashSet<_>>().len()
}
