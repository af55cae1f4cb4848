//! Checks on the data and on its division. docs/comparing.md states each rule.

mod duplicates;
mod giveaways;
mod leakage;
pub(super) mod messages;
mod neighbours;
mod time_order;
mod value_leakage;

use super::metrics::{DataSummary, ratio};
use crate::base::{Notice, NoticeKind, Result, parallel};
use crate::model::Model;
use crate::prep::{Data, NewRows};

const IMBALANCE_RATIO: usize = 4;
const FEW_TEST_ROWS: usize = 10;

pub(crate) fn on_data(data: &Data) -> Vec<Notice> {
    if let Some(notices) = data.checks.get() {
        return notices.clone();
    }
    // Not inside `get_or_init`: a thread that waits for the checks may take another call to them.
    let notices = run_all(data);
    data.checks.get_or_init(|| notices).clone()
}

fn run_all(data: &Data) -> Vec<Notice> {
    let leaks = || match data.is_regression() {
        true => Vec::from_iter(value_leakage::find(data)),
        false => leakage::find(data),
    };
    let (mut notices, dependence) = parallel::join(leaks, || dependent_rows(data));
    notices.extend(dependence);
    notices.extend(imbalance(&DataSummary::of(data)));
    notices.extend(few_test_rows(data));
    notices
}

/// Test rows that are not independent of the training rows. The first cause that is found would
/// also set off the later checks, whose remedies would be wrong.
fn dependent_rows(data: &Data) -> Vec<Notice> {
    if data.tests_on_training_rows() {
        return Vec::new();
    }
    let mut notices = Vec::from_iter(duplicates::find(data));
    let is_entities = |notice: &Notice| notice.kind() == NoticeKind::RepeatedEntities;
    if !notices.iter().any(Notice::is_doubt) && !data.notices().iter().any(is_entities) {
        notices.extend(time_order::find(data).or_else(|| neighbours::find(data)));
    }
    notices
}

/// Whether the test rows include rows that `model` learned from.
pub(crate) fn overlap(model: &Model, data: &Data) -> Option<Notice> {
    match model.0.report.training_rows.count_in_test(data) {
        Some(0) => None,
        Some(rows) => Some(messages::tested_on_training_rows(rows, data.test_rows())),
        // A saved model keeps no rows, but it has the ranges of its table and its rows' deviations.
        None => {
            let other_split = model.0.deviations != data.scaler().deviations();
            (other_split && model.0.schema == *data.schema()).then(messages::saved_from_other_split)
        }
    }
}

/// The same for the `count` rows of a later table.
pub(crate) fn overlap_with_table(
    model: &Model,
    rows: &NewRows,
    count: usize,
) -> Result<Option<Notice>> {
    Ok(
        match (
            model.0.report.training_rows.count_in(rows),
            model.summary()?,
        ) {
            (Some(0), _) | (None, None) => None,
            (Some(trained), _) => Some(messages::evaluated_on_training_rows(trained, count)),
            (None, Some(summary)) => (summary.table_hash == rows.table_hash()).then(|| {
                messages::evaluated_on_training_rows(summary.columns.rows.min(count), count)
            }),
        },
    )
}

pub(crate) fn imbalance(summary: &DataSummary) -> Option<Notice> {
    let present = summary.train_counts.iter().zip(&summary.classes);
    let (&rare, name) = present.filter(|(rows, _)| **rows > 0).min()?;
    let common = summary.train_counts[summary.majority];
    let share = |rows| ratio(rows, summary.train_rows);
    let majority = &summary.classes[summary.majority];
    (common >= IMBALANCE_RATIO * rare)
        .then(|| messages::imbalance(name, share(rare), majority, share(common)))
}

fn few_test_rows(data: &Data) -> Option<Notice> {
    let (rows, class) = data.test_counts().into_iter().zip(data.classes()).min()?;
    (rows < FEW_TEST_ROWS).then(|| messages::few_test_rows(class, rows))
}
