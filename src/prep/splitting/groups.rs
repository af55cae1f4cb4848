//! Rows that belong together, such as one patient's visits, and so stay on one side of the split.

use polars::prelude::{Column, DataType};

use super::messages;
use crate::base::{Notice, Result};
use crate::prep::common::{Categorical, MISSING};
use crate::prep::resampling::{Grouping, take};
use crate::read::Table;

/// Whole numbers are read as text, since long keys do not fit in a float.
fn coded_keys(column: &Column) -> Result<Categorical> {
    match column.dtype() {
        DataType::Int64 => Categorical::of(&column.cast(&DataType::String)?),
        _ => Categorical::of(column),
    }
}

/// The groups of `rows`. A row with a missing value is a group by itself.
pub(super) fn groups_in(
    column: &Column,
    rows: &[usize],
    notices: &mut Vec<Notice>,
) -> Result<Vec<u32>> {
    let coded = coded_keys(column)?;
    let mut groups = take(&coded.codes, rows);
    let mut alone = 0;
    for group in groups.iter_mut().filter(|group| **group == MISSING) {
        *group = (coded.categories.len() + alone) as u32;
        alone += 1;
    }
    notices.extend((alone > 0).then(|| messages::rows_without_group(column.name(), alone)));
    Ok(groups)
}

/// The groups of training rows from one table and of test rows from another.
pub(in crate::prep) fn across(
    column: &Column,
    train_rows: &[usize],
    (other, test_rows): (&Table, &[usize]),
    notices: &mut Vec<Notice>,
) -> Result<Grouping> {
    let name = column.name();
    let tested = (other.column(name)).map_err(|_| messages::not_in_test_table(name))?;
    let shared = share_seen((column, train_rows), (tested, test_rows))?;
    notices.extend((shared > 0.0).then(|| messages::groups_in_both_tables(name, shared)));
    Ok(Grouping {
        column: name.to_string(),
        train: groups_in(column, train_rows, notices)?.into(),
        test: groups_in(tested, test_rows, notices)?.into(),
    })
}

/// The share of the test rows whose value also occurs in the training rows.
pub(crate) fn share_seen(train: (&Column, &[usize]), test: (&Column, &[usize])) -> Result<f64> {
    let (known, tested) = (coded_keys(train.0)?, coded_keys(test.0)?);
    let trained = known.counts(train.1.iter().copied());
    let places = tested.positions_in(&known.categories).into_iter();
    let seen = (places.zip(tested.counts(test.1.iter().copied())))
        .filter(|(place, _)| place.is_some_and(|place| trained[place] > 0));
    Ok(seen.map(|(_, rows)| rows).sum::<usize>() as f64 / test.1.len().max(1) as f64)
}
