//! Adjusts a loaded table for training or for prediction.

use polars::prelude::Column;

use crate::base::{Notice, Result};
use crate::read::frame::Table;
use crate::read::values::{ColumnFormat, ParsedColumn, as_text};

impl Table {
    /// The table as models learn from it: labels such as `5 kg` stay as they are written, and a
    /// time with an offset keeps the hour that its own clock showed.
    pub(crate) fn for_learning(&self, target: Option<&str>) -> Result<Self> {
        let target = target.map(|name| self.column(name)).transpose()?;
        let lenient = target.filter(|target| self.origin().meta(target).lenient);
        let mut changes = Vec::from_iter(
            lenient
                .map(|it| self.reread_as_text(it, true))
                .transpose()?,
        );
        for column in self.frame().columns() {
            let mut meta = self.origin().meta(column);
            let is_target = target.is_some_and(|target| target.name() == column.name());
            if matches!(meta.format, ColumnFormat::Dates { local: true, .. }) && !is_target {
                let mut raw = meta.raw(column)?;
                raw.mark_missing(|token| meta.invalid.iter().any(|text| **text == *token.text));
                let (column, anew) = raw.into_column(column.name(), meta.format.clone(), vec![]);
                (meta.format, meta.original) = (anew.format, anew.original);
                changes.push((column, meta));
            }
        }
        let table = match changes.is_empty() {
            true => self.clone(),
            false => self.revised(changes, |_| true)?,
        };
        (target.map(|target| table.usable_column(target.name()))).transpose()?;
        Ok(table)
    }

    /// The columns that a model of format 1 learned in another form. It had no lenient inference,
    /// and it merged categories only by case.
    pub(super) fn as_in_format_1(&self) -> Result<Vec<ParsedColumn>> {
        let differs = |column: &&Column| {
            let meta = self.origin().meta(column);
            meta.lenient
                || matches!(
                    meta.format,
                    ColumnFormat::Text {
                        normalized: true,
                        ..
                    }
                )
        };
        let columns = self.frame().columns().iter().filter(differs);
        columns
            .map(|column| self.reread_as_text(column, false))
            .collect()
    }

    fn reread_as_text(&self, column: &Column, normalized: bool) -> Result<ParsedColumn> {
        let meta = self.origin().meta(column);
        let (column, anew) = as_text(column.name(), meta.raw(column)?, normalized, Vec::new());
        Ok((column, anew.in_place_of(&meta)))
    }

    /// The notices that this table has and `before` had not. One that only lost its remedy is not
    /// new.
    pub(crate) fn notices_since(&self, before: &Self) -> Vec<Notice> {
        let is_new = |notice: &&Notice| {
            let mut earlier = before.origin().notices.iter();
            !earlier.any(|one| one.message().en().starts_with(notice.message().en()))
        };
        let fresh = Vec::from_iter(self.origin().notices.iter().filter(is_new).cloned());
        self.origin().joined(&fresh)
    }

    /// Corrects what `how_read` tells of the decimal mark and the order of dates.
    pub(super) fn with_conventions_recounted(self) -> Self {
        let mut origin = self.origin().clone();
        (origin.marks, origin.day_first) = (Vec::new(), None);
        for column in self.frame().columns() {
            let format = self.origin().meta(column).format;
            let has_signs =
                matches!(&format, ColumnFormat::Numbers { signs, .. } if !signs.is_empty());
            origin.add_conventions(format.decimal().filter(|_| has_signs), format.day_first());
        }
        Self::from_parts(self.frame().clone(), origin)
    }
}
