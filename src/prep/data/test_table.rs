//! Test rows that come from a table of their own.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::messages;
use crate::base::{Notice, Result};
use crate::prep::common::limits::MAX_CLASSES;
use crate::prep::common::median;
use crate::prep::targets::{LabelOptions, TargetColumn, Targets, read_values};
use crate::read::{Table, TrainingSchema, category_key};

pub(crate) struct TestRows {
    pub(crate) table: Table,
    pub(crate) rows: Vec<usize>,
    pub(crate) targets: Targets,
    /// Its classes that the training table lacks.
    pub(crate) unseen_classes: Vec<String>,
}

/// The size of each class in the training rows, and how labels were read. Part of the file format.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct TargetSummary {
    pub(crate) counts: Vec<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) centre: Option<Centre>,
    pub(super) plain: bool,
    pub(super) missing_label: Option<String>,
}

/// What the baselines of a numeric target answer. Part of the file format.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Centre {
    pub(crate) mean: f64,
    pub(crate) median: f64,
}

impl Centre {
    pub(crate) fn of(values: &[f64]) -> Self {
        let median = median(&mut values.to_vec());
        // Summed as distances, so that a large offset loses no digits.
        let excess: f64 = values.iter().map(|value| value - median).sum();
        let mean = median + excess / values.len() as f64;
        Self { mean, median }
    }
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
        if classes.is_empty() {
            return test_values(
                table,
                schema,
                target,
                self.missing_label.as_deref(),
                notices,
            );
        }
        let options = LabelOptions {
            plain: self.plain,
            are_classes: true,
            missing_label: self.missing_label.as_deref(),
        };
        let training = TargetColumn::of_classes(target, classes);
        let test = test_rows(table, schema, &training, options, notices)?;
        let unseen = test
            .targets
            .labels
            .iter()
            .filter(|&&label| label >= classes.len());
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
        targets: Targets::of_labels(
            rows.iter()
                .map(|&row| indices[target.class_of(row)])
                .collect(),
        ),
        table,
        rows,
        unseen_classes,
    })
}

/// The same for a numeric target.
pub(super) fn test_values(
    loaded: &Table,
    schema: &TrainingSchema,
    target: &str,
    missing_label: Option<&str>,
    notices: &mut Vec<Notice>,
) -> Result<TestRows> {
    let table = schema.apply(loaded, "", &[])?;
    notices.extend(table.notices_since(loaded));
    let values = read_values(
        schema.usable_column(&table, target)?,
        missing_label,
        notices,
    )?;
    let rows = Vec::from_iter((0..values.len()).filter(|&row| !values[row].is_nan()));
    if rows.is_empty() {
        return Err(messages::no_test_labels(target));
    }
    Ok(TestRows {
        targets: Targets::of_values(values).take(&rows),
        table,
        rows,
        unseen_classes: Vec::new(),
    })
}
