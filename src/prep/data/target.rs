//! Chooses the task, and reads the target for it.

use super::options::Prep;
use crate::base::{Notice, Result};
use crate::prep::common::{is_text, median};
use crate::prep::screening::{NumericSummary, Warning, find_sentinels, warnings};
use crate::prep::targets::{LabelOptions, TargetColumn, Targets, Task};
use crate::prep::targets::{
    check_varies, is_measurement, needs_classes, quantity_notice, read_values,
};
use crate::read::Table;

pub(super) enum Target {
    Classes(TargetColumn),
    /// NaN in the rows that have none.
    Values(Vec<f64>),
}

impl Target {
    /// The rows that have a target.
    pub(super) fn rows(&self) -> Vec<usize> {
        match self {
            Self::Classes(column) => column.labelled_rows(),
            Self::Values(all) => (0..all.len()).filter(|&row| !all[row].is_nan()).collect(),
        }
    }

    /// Of all the `rows` of the table.
    pub(super) fn targets(&self, rows: usize) -> Targets {
        match self {
            Self::Classes(it) => {
                Targets::of_labels((0..rows).map(|row| it.class_of(row)).collect())
            }
            Self::Values(all) => Targets::of_values(all.clone()),
        }
    }

    pub(super) fn classes(&self) -> Option<&TargetColumn> {
        match self {
            Self::Classes(column) => Some(column),
            Self::Values(_) => None,
        }
    }
}

/// The table as the models learn from it, its target, and what to say of that.
type Found = (Table, Target, Vec<Notice>);

impl Prep {
    /// Unless the task is given, whatever can be classes is.
    pub(super) fn read_target(&self, loaded: &Table) -> Result<Found> {
        let as_numbers = || self.adjusted(loaded, None);
        if self.task == Some(Task::Regression) {
            return self.values(as_numbers()?);
        }
        let table = self.adjusted(loaded, Some(&self.target))?;
        let (column, is_open) = (table.column(&self.target)?, self.task.is_none());
        if is_open && !is_text(column) && is_measurement(column) {
            return self.values(table);
        }
        match self.classes(&table) {
            Ok(mut target) => {
                let mut notices = std::mem::take(&mut target.notices);
                let quantity = quantity_notice(loaded.column(&self.target)?, &target.counts());
                notices.extend(quantity.filter(|_| is_open));
                Ok((table, Target::Classes(target), notices))
            }
            // As labels, amounts such as `$5` were kept as text.
            Err(error) => match as_numbers()? {
                table if is_open && is_measurement(table.column(&self.target)?) => {
                    self.values(table)
                }
                _ => Err(error),
            },
        }
    }

    /// `labels` names a column that keeps its spelling.
    fn adjusted(&self, loaded: &Table, labels: Option<&str>) -> Result<Table> {
        let mut table = loaded.for_learning(labels)?;
        for (column, code) in &self.missing_codes {
            table = table.with_missing_code(column, code)?;
        }
        Ok(table)
    }

    pub(super) fn label_options(&self, table: &Table) -> Result<LabelOptions<'_>> {
        let target = table.column(&self.target)?.name();
        Ok(LabelOptions {
            plain: (self.plain_columns(table)?.iter()).any(|name| name == target.as_str()),
            are_classes: self.task == Some(Task::Classification),
            missing_label: self.missing_label.as_deref(),
        })
    }

    fn classes(&self, table: &Table) -> Result<TargetColumn> {
        let (column, options) = (table.column(&self.target)?, self.label_options(table)?);
        let mut target = TargetColumn::of_training(table, column, options)?;
        target.leave_out_lone_classes();
        target.check().map(|()| target)
    }

    fn values(&self, table: Table) -> Result<Found> {
        let (column, mut notices) = (table.usable_column(&self.target)?, Vec::new());
        if self.positive.is_some() {
            return Err(needs_classes("positive", column.name()));
        }
        let values = read_values(column, self.missing_label.as_deref(), &mut notices)?;
        let mut present = Vec::from_iter(values.iter().copied().filter(|it| !it.is_nan()));
        check_varies(column.name(), &present)?;
        let summary = NumericSummary {
            present: present.len(),
            missing: values.len() - present.len(),
            low: present.iter().copied().fold(f64::MAX, f64::min),
            high: present.iter().copied().fold(f64::MIN, f64::max),
            median: median(&mut present),
        };
        // Zero is a real amount in a target, such as the cost of no claim.
        let codes = find_sentinels(&present, &summary).filter(|codes| codes.values != [0.0]);
        notices.extend(warnings(
            codes.map(|it| (column.name().as_str(), Warning::Sentinels(it))),
        ));
        Ok((table, Target::Values(values), notices))
    }
}
