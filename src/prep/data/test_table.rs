//! Test rows that come from a table of their own.

use ndarray::Array1;

use super::messages;
use crate::base::{Notice, Result};
use crate::prep::targets::{LabelOptions, TargetColumn};
use crate::read::{Table, TrainingSchema, category_key};

pub(super) struct TestRows {
    pub(super) table: Table,
    pub(super) rows: Vec<usize>,
    pub(super) labels: Array1<usize>,
}

pub(super) fn test_rows(
    loaded: &Table,
    schema: &TrainingSchema,
    training: &TargetColumn,
    options: LabelOptions,
    notices: &mut Vec<Notice>,
) -> Result<TestRows> {
    let (table, name) = (schema.apply(loaded, "", &[])?, training.name());
    notices.extend(table.notices_since(loaded));
    let target = TargetColumn::of_test(&table, schema.usable_column(&table, name)?, options)?;
    let rows = target.labelled_rows();
    if rows.is_empty() {
        return Err(messages::no_test_labels(name));
    }
    notices.extend(target.notices.iter().cloned());
    let (classes, own) = (training.labels(), target.labels());
    let positions = target.positions_in(training);
    let matched = own.iter().zip(&positions);
    let mut matched = matched.filter_map(|(label, &class)| Some((label, &classes[class?])));
    let respelled = matched.find(|(label, class)| category_key(label) != category_key(class));
    notices.extend(respelled.map(|(label, class)| messages::label_matched(name, label, class)));
    let label = |&row: &usize| {
        let class = target.class_of(row);
        positions[class]
            .ok_or_else(|| messages::unknown_test_label(name, &own[class], row + 1, &classes))
    };
    let labels = rows.iter().map(label).collect::<Result<Array1<usize>>>()?;
    Ok(TestRows {
        table,
        rows,
        labels,
    })
}
