//! Checks on the data, whatever the model. docs/comparing.md states each rule.

mod duplicates;
mod leakage;
pub(super) mod messages;

use super::metrics::{DataSummary, ratio};
use crate::base::Notice;
use crate::prep::Data;

const IMBALANCE_RATIO: usize = 4;
const FEW_TEST_ROWS: usize = 10;

pub(crate) fn on_data(data: &Data) -> Vec<Notice> {
    let (mut notices, duplicates) = rayon::join(|| leakage::find(data), || duplicates::find(data));
    notices.extend(duplicates);
    notices.extend(imbalance(&DataSummary::of(data)));
    notices.extend(few_test_rows(data));
    notices
}

pub(crate) fn imbalance(summary: &DataSummary) -> Option<Notice> {
    let present = summary.train_counts.iter().zip(&summary.classes);
    let (&rare, name) = present.filter(|(rows, _)| **rows > 0).min()?;
    let common = summary.train_counts[summary.majority];
    let share = |rows| ratio(rows, summary.train_rows());
    let majority = &summary.classes[summary.majority];
    (common >= IMBALANCE_RATIO * rare)
        .then(|| messages::imbalance(name, share(rare), majority, share(common)))
}

fn few_test_rows(data: &Data) -> Option<Notice> {
    let (rows, class) = data.test_counts().into_iter().zip(data.classes()).min()?;
    (rows < FEW_TEST_ROWS).then(|| messages::few_test_rows(class, rows))
}
