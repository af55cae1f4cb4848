//! A column's cells as the file had them, for the steps that prepare a table.

use polars::prelude::{Column, IdxCa, IdxSize};

use super::table::Table;
use crate::base::Result;
use crate::read::values::{ColumnFormat, DecimalMark, number_in};

impl Table {
    /// How these `rows` of `column` were written. `None` if its values were never text.
    pub(crate) fn spellings(&self, column: &Column, rows: &[usize]) -> Result<Option<Vec<String>>> {
        let mut meta = self.origin().meta(column);
        let Some(original) = &meta.original else {
            return Ok(None);
        };
        meta.original = Some(original.take(rows).into());
        let rows = IdxCa::from_vec("".into(), rows.iter().map(|&row| row as IdxSize).collect());
        let cells = meta.cells(&column.take(&rows)?)?.into_iter();
        Ok(Some(cells.map(Option::unwrap_or_default).collect()))
    }

    /// Whether the user asked for the column's text as it stands.
    pub(crate) fn is_verbatim(&self, column: &Column) -> bool {
        crate::read::layout::names::is_among(column.name(), &self.origin().options.text)
    }

    /// The table with `code` as a missing value of one column. A model's schema remembers it.
    pub(crate) fn with_missing_code(&self, name: &str, code: &str) -> Result<Self> {
        let column = self.usable_column(name)?;
        let mut meta = self.origin().meta(column);
        meta.missing.push(code.trim().to_owned());
        let mut raw = meta.raw(column)?;
        let mark = meta.format.decimal().unwrap_or(DecimalMark::Point);
        let is_numeric = matches!(meta.format, ColumnFormat::Numbers { .. });
        let value = code.trim().parse::<f64>().ok().filter(|_| is_numeric);
        // The code 0 also stands for `0.000` and `0 kg`, and new rows may spell it so too.
        let has_value =
            |token: &_| value.is_some() && number_in(token, mark).map(|it| it.value) == value;
        let spellings = raw.tokens.iter().filter(|token| has_value(token));
        meta.missing
            .extend(spellings.map(|token| token.text.to_string()));
        let absent = [&meta.missing[..], &meta.invalid].concat();
        raw.mark_missing(|token| absent.iter().any(|text| **text == *token.text));
        let (column, anew) = raw.into_column(column.name(), meta.format.clone(), Vec::new());
        meta.original = anew.original;
        self.revised(vec![(column, meta)], |_| true)
    }
}
