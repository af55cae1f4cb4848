//! Test rows that come from a table of their own.

use std::collections::HashSet;

use ndarray::Array1;
use serde::{Deserialize, Serialize};

use super::messages;
use crate::base::{Notice, Result};
use crate::prep::common::limits::MAX_CLASSES;
use crate::prep::targets::{LabelOptions, TargetColumn};
use crate::read::{Table, TrainingSchema, category_key};

pub(crate) struct TestRows {
    pub(crate) table: Table,
    pub(crate) rows: Vec<usize>,
    pub(crate) labels: Array1<usize>,
    /// Its classes that the training table lacks.
    pub(crate) unseen_classes: Vec<String>,
}

/// The size of each class in the training rows, and how labels were read. Part of the file format.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct TargetSummary {
    pub(crate) counts: Vec<usize>,
    pub(super) plain: bool,
    pub(super) missing_label: Option<String>,
}

impl TargetSummary {
    /// The labelled rows of a table, for a model of this `target` and these `classes`.
    pub(crate) fn test_rows(
        &self,
        table: &Table,
        schema: &TrainingSchema,
        (target, classes): (&str, &[String]),
        notices: &mut Vec<Notice>,
    ) -> Result<TestRows> {
        let options = LabelOptions {
            plain: self.plain,
            missing_label: self.missing_label.as_deref(),
        };
        let training = TargetColumn::of_classes(target, classes);
        let test = test_rows(table, schema, &training, options, notices)?;
        let unseen = test.labels.iter().filter(|&&label| label >= classes.len());
        let (rows, labels) = (unseen.count(), &test.unseen_classes);
        let notice = || messages::unseen_classes(target, labels, rows, test.rows.len());
        notices.extend((rows > 0).then(notice));
        Ok(test)
    }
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
    // With fewer than two classes in common, the labels are more likely spelled another way.
    let shared = positions.iter().flatten().collect::<HashSet<_>>().len();
    let (mut unseen_classes, mut indices) = (Vec::new(), Vec::new());
    for (class, (label, position)) in own.iter().zip(positions).enumerate() {
        if position.is_none() && (shared < 2 || classes.len() + unseen_classes.len() >= MAX_CLASSES)
        {
            let row = target.first_row_of(class) + 1;
            return Err(messages::unknown_test_label(name, label, row, &classes));
        }
        indices.push(position.unwrap_or(classes.len() + unseen_classes.len()));
        unseen_classes.extend(position.is_none().then(|| label.clone()));
    }
    Ok(TestRows {
        labels: rows
            .iter()
            .map(|&row| indices[target.class_of(row)])
            .collect(),
        table,
        rows,
        unseen_classes,
    })
}
