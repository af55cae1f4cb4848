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
        let mut changes = self.strictly(target)?;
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

    /// Those of `columns` that only lenient inference made numbers or dates, as text again.
    pub(super) fn strictly<'a>(
        &self,
        columns: impl IntoIterator<Item = &'a Column>,
    ) -> Result<Vec<ParsedColumn>> {
        let mut changes = Vec::new();
        for column in columns {
            let meta = self.origin().meta(column);
            if meta.lenient {
                let (column, anew) = as_text(column.name(), meta.raw(column)?, Vec::new());
                changes.push((column, anew.in_place_of(&meta)));
            }
        }
        Ok(changes)
    }

    /// The notices that this table has and `before` had not.
    pub(crate) fn notices_since(&self, before: &Self) -> Vec<Notice> {
        let fresh = |notice: &&Notice| !before.notices().contains(notice);
        self.notices().iter().filter(fresh).cloned().collect()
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
