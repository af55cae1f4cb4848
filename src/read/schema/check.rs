//! Checks new rows against the training schema, one batch after another.

use std::collections::HashSet;

use super::column::ColumnSchema;
use super::range::Outside;
use super::training::TrainingSchema;
use crate::base::{Notice, Result, parallel};
use crate::read::frame::Table;
use crate::read::messages::{self, ColumnNotice};
use crate::read::values::ColumnFormat;

/// Refuses used columns that are absent or unreadable. Warns of values far out of range, and of
/// columns whose values were replaced for training but not here.
pub(crate) struct SchemaCheck<'a> {
    schema: &'a TrainingSchema,
    used: Vec<String>,
    columns: Vec<ColumnCheck<'a>>,
}

struct ColumnCheck<'a> {
    schema: &'a ColumnSchema,
    not_derived: Option<ColumnNotice>,
    outside: Option<Outside>,
}

impl TrainingSchema {
    /// The whole check, on one table.
    pub(crate) fn check(
        &self,
        table: &Table,
        used: &[String],
        is_regression: bool,
    ) -> Result<Vec<Notice>> {
        let mut check = SchemaCheck::new(self, used.to_vec(), is_regression);
        check.add(table)?;
        Ok(check.notices())
    }
}

impl<'a> SchemaCheck<'a> {
    /// For a numeric target, a value a little out of range matters too.
    pub(crate) fn new(schema: &'a TrainingSchema, used: Vec<String>, is_regression: bool) -> Self {
        let names: HashSet<&String> = used.iter().collect();
        let check = |schema: &'a ColumnSchema| {
            let dates = matches!(schema.format, ColumnFormat::Dates { .. });
            ColumnCheck {
                schema,
                not_derived: None,
                outside: schema
                    .range
                    .map(|range| Outside::new(range, dates, is_regression)),
            }
        };
        let columns = schema
            .columns
            .iter()
            .filter(|one| names.contains(&one.column));
        let columns = columns.map(check).collect();
        Self {
            schema,
            used,
            columns,
        }
    }

    pub(crate) fn add(&mut self, table: &Table) -> Result<()> {
        self.schema.check_usable(table, &self.used)?;
        parallel::map(&mut self.columns, |check| {
            let name = &check.schema.column;
            if let Some(skipped) = check.schema.skipped_by(table).filter(|it| it.in_place) {
                let notice = messages::perhaps_not_derived(name, &skipped.steps);
                check.not_derived = Some(ColumnNotice::of("not derived", name, notice));
            } else if let Some(outside) = &mut check.outside
                && let Ok(values) = table.numbers(name)
            {
                outside.add(&values, table.origin().rows_before);
            }
        });
        Ok(())
    }

    pub(crate) fn notices(self) -> Vec<Notice> {
        let notice = |check: ColumnCheck| {
            (check.not_derived).or_else(|| check.outside?.notice(&check.schema.column))
        };
        messages::joined(&Vec::from_iter(self.columns.into_iter().filter_map(notice)))
    }
}
