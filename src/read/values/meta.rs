//! What a table remembers of each column: how it was written, and how it was read.

use std::ops::Not;
use std::sync::Arc;

use polars::prelude::{Column, DataType};
use serde::{Deserialize, Serialize};

use super::factorize::Factorizer;
use super::inference::RawColumn;
use super::number::DecimalMark;
use super::original::{OriginalText, texts_of};
use super::time;
use crate::base::{Error, Notice, Result, Text};
use crate::read::messages::ColumnNotice;

/// A column's type and how it is written. Saved with each model, so part of the file format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ColumnFormat {
    Numbers {
        /// `None` when nothing in the file showed it.
        decimal: Option<DecimalMark>,
        /// Which of `.` and `,` its cells held.
        signs: String,
        unit: Option<String>,
    },
    Dates {
        day_first: Option<bool>,
        /// Whether it has times of day.
        timed: bool,
        /// Whether a time with an offset counts as its own clock shows it, and not as UTC.
        local: bool,
        /// Whether dates with dots follow `day_first`. Otherwise they start with the day.
        #[serde(default, skip_serializing_if = "Not::not")]
        dotted_month_first: bool,
    },
    Booleans,
    Text {
        /// Tokens such as `NA` that are categories here, and not missing values.
        #[serde(rename = "labels")]
        categories: Vec<String>,
        /// Whether spellings that differ in spaces, invisible characters or width were merged.
        #[serde(default, skip_serializing_if = "Not::not")]
        normalized: bool,
    },
    #[default]
    Verbatim,
}

impl ColumnFormat {
    /// Times of day or durations, which are numbers of seconds.
    pub(crate) fn times() -> Self {
        Self::Numbers {
            decimal: None,
            signs: String::new(),
            unit: Some(time::UNIT.to_owned()),
        }
    }

    pub(crate) fn holds_times(&self) -> bool {
        matches!(self, Self::Numbers { unit: Some(unit), .. } if unit == time::UNIT)
    }

    pub(crate) fn decimal(&self) -> Option<DecimalMark> {
        match self {
            Self::Numbers { decimal, .. } => *decimal,
            _ => None,
        }
    }

    pub(crate) fn day_first(&self) -> Option<bool> {
        match self {
            Self::Dates { day_first, .. } => *day_first,
            _ => None,
        }
    }

    /// What a column that is not text holds, for a message.
    pub(crate) fn noun(&self) -> Text {
        match self {
            Self::Dates { .. } => text!("dates", "fechas"),
            Self::Booleans => text!("true or false", "verdadero o falso"),
            _ if self.holds_times() => text!("times", "horas"),
            _ => text!("numbers", "números"),
        }
    }
}

/// How a column came to differ from its file's. Saved with each model, so part of the file format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Derivation {
    /// The calls that made it, as a message quotes them.
    pub(crate) steps: String,
    /// Whether the file has a column of this name, with other values.
    pub(crate) in_place: bool,
}

/// A column, with how it was read.
pub(crate) type ParsedColumn = (Column, ColumnMeta);

#[derive(Clone, Default)]
pub(crate) struct ColumnMeta {
    /// Among the file's columns, from 0.
    pub(crate) index: usize,
    /// The cell above it, which is empty when there is no header.
    pub(crate) header: String,
    pub(crate) format: ColumnFormat,
    /// The user's own spellings of a missing value.
    pub(crate) missing: Vec<String>,
    /// The few tokens that did not fit the type, and became missing values.
    pub(crate) invalid: Vec<String>,
    /// The spellings of yes and no in a column of text.
    pub(crate) yes_no: Vec<String>,
    /// Whether it held only numbers that can be read in no other way.
    pub(crate) plain: bool,
    /// Whether only lenient inference found its type. To a model of format 1 it is text.
    pub(crate) lenient: bool,
    /// `None` when the values came with their type, and were never text.
    pub(crate) original: Option<Arc<OriginalText>>,
    /// Why it is still text. This error is returned when the column is used.
    pub(crate) error: Option<Error>,
    /// Those of the table's notices that are about its values.
    pub(crate) notices: Vec<ColumnNotice>,
    pub(crate) derivation: Option<Derivation>,
}

impl ColumnMeta {
    /// For a column that came with its type.
    pub(crate) fn typed(column: &Column) -> Self {
        let format = match column.dtype() {
            DataType::String => ColumnFormat::Verbatim,
            DataType::Boolean => ColumnFormat::Booleans,
            dates @ (DataType::Date | DataType::Datetime(..)) => ColumnFormat::Dates {
                day_first: None,
                timed: dates != &DataType::Date,
                local: false,
                dotted_month_first: false,
            },
            _ => ColumnFormat::Numbers {
                decimal: None,
                signs: String::new(),
                unit: None,
            },
        };
        Self {
            format,
            ..Self::default()
        }
    }

    /// Its notices, as they stand among the table's.
    pub(crate) fn plain_notices(&self) -> impl Iterator<Item = Notice> {
        self.notices.iter().map(ColumnNotice::notice)
    }

    /// Without the remedies that help only in training.
    pub(crate) fn for_new_rows(mut self) -> Self {
        self.notices = Vec::from_iter(self.notices.into_iter().map(ColumnNotice::for_new_rows));
        self
    }

    /// Takes the place in the file of the column that it replaces.
    pub(crate) fn in_place_of(self, before: &Self) -> Self {
        Self {
            index: before.index,
            header: before.header.clone(),
            derivation: before.derivation.clone(),
            ..self
        }
    }

    /// Gives `take` each cell as it was written, and whether it was stored as a number.
    fn for_each_cell(&self, column: &Column, mut take: impl FnMut(&str, bool)) -> Result<()> {
        match (&self.original, column.f64()) {
            (Some(original), _) => original.for_each_cell(column, take)?,
            // Written out in full, a huge number would pass for a code.
            (None, Ok(reals)) => reals.iter().for_each(|real| {
                let text = real.map(|real| format!("{real:?}"));
                take(&text.unwrap_or_default(), true);
            }),
            (None, Err(_)) => {
                let stored = column.dtype() == &DataType::Int64;
                texts_of(column)?.iter().for_each(|text| take(text, stored));
            }
        }
        Ok(())
    }

    /// The cells of `column` to be read again. Each token's `line` is its data row.
    pub(crate) fn raw(&self, column: &Column) -> Result<RawColumn> {
        let (mut tokens, mut row) = (Factorizer::default(), 0);
        self.for_each_cell(column, |cell, stored| {
            row += 1;
            tokens.push_typed(cell, stored, row);
        })?;
        Ok(RawColumn::of(tokens, &self.missing))
    }

    pub(crate) fn cells(&self, column: &Column) -> Result<Vec<Option<String>>> {
        let mut cells = Vec::with_capacity(column.len());
        self.for_each_cell(column, |cell, _| {
            cells.push((!cell.is_empty()).then(|| cell.to_owned()));
        })?;
        Ok(cells)
    }
}
