//! What a table remembers of each column: how it was written, and how it was read.

use std::sync::Arc;

use polars::prelude::{Column, DataFrame, DataType};
use serde::{Deserialize, Serialize};

use super::Table;
use super::cells::Words;
use super::number::Mark;
use super::origin::Origin;
use super::table::texts_of;
use super::transcript::Transcript;
use crate::base::{Error, Notice, Result};

/// What a column's cells were taken to be. Saved with each model, so it is part of the file format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Form {
    Numbers {
        /// `None` when nothing in the file showed it.
        decimal: Option<Mark>,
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
    },
    Booleans,
    Text {
        /// Words such as `NA` that are labels here, and not gaps.
        labels: Vec<String>,
    },
    Verbatim,
}

#[derive(Clone)]
pub(super) struct Written {
    /// Among the file's columns, from 0.
    pub(super) place: usize,
    /// The cell above it, which is empty when there is no header.
    pub(super) heading: String,
    pub(super) form: Form,
    /// The words that the user said mean "missing".
    pub(super) missing: Vec<String>,
    /// The few words that did not fit, and became gaps.
    pub(super) strays: Vec<String>,
    /// Whether it held only numbers that can be read in no other way.
    pub(super) plain: bool,
    /// Whether only a second look found its numbers or dates. To a model of format 1 it is text.
    pub(super) lenient: bool,
    /// `None` when the values came with their type, and were never text.
    pub(super) transcript: Option<Arc<Transcript>>,
    /// Why it is still text, and cannot be used as it stands.
    pub(super) doubt: Option<Error>,
    /// Those of the table's notices that are about its values.
    pub(super) notices: Vec<Notice>,
}

impl Written {
    pub(super) fn new(form: Form, transcript: Option<Transcript>) -> Self {
        Self {
            place: 0,
            heading: String::new(),
            form,
            missing: Vec::new(),
            strays: Vec::new(),
            plain: false,
            lenient: false,
            transcript: transcript.map(Arc::new),
            doubt: None,
            notices: Vec::new(),
        }
    }

    /// For a column that came with its type.
    pub(super) fn typed(column: &Column) -> Self {
        let form = match column.dtype() {
            DataType::String => Form::Verbatim,
            DataType::Boolean => Form::Booleans,
            dates @ (DataType::Date | DataType::Datetime(..)) => Form::Dates {
                day_first: None,
                timed: dates != &DataType::Date,
                local: false,
            },
            _ => Form::Numbers {
                decimal: None,
                signs: String::new(),
                unit: None,
            },
        };
        Self::new(form, None)
    }

    /// Takes the place in the file of the column that it replaces.
    pub(super) fn in_place_of(self, before: &Self) -> Self {
        Self {
            place: before.place,
            heading: before.heading.clone(),
            ..self
        }
    }

    /// Hands over each cell as it was written, and whether it was stored as a number.
    fn replay(&self, column: &Column, mut take: impl FnMut(&str, bool)) -> Result<()> {
        match (&self.transcript, column.f64()) {
            (Some(transcript), _) => transcript.replay(column, take)?,
            // Written out in full, a huge number would pass for a code.
            (None, Ok(reals)) => reals.iter().for_each(|real| {
                take(
                    &real.map_or(String::new(), |real| format!("{real:?}")),
                    true,
                );
            }),
            (None, Err(_)) => {
                let stored = column.dtype() == &DataType::Int64;
                texts_of(column)?.iter().for_each(|text| take(text, stored));
            }
        }
        Ok(())
    }

    /// The cells of `column` to be read again. Each word's `line` is its data row.
    pub(super) fn words(&self, column: &Column) -> Result<Words> {
        let (mut words, mut row) = (Words::default(), 0);
        self.replay(column, |cell, stored| {
            row += 1;
            match stored {
                true => words.push_number(cell, row),
                false => words.push(cell, row),
            }
        })?;
        Ok(words)
    }

    pub(super) fn cells(&self, column: &Column) -> Result<Vec<Option<String>>> {
        let mut cells = Vec::with_capacity(column.len());
        self.replay(column, |cell, _| {
            cells.push((!cell.is_empty()).then(|| cell.to_owned()));
        })?;
        Ok(cells)
    }
}

impl Origin {
    /// Files what is known of each of the file's columns under the name that it has in `frame`.
    pub(super) fn keep_written(&mut self, frame: &DataFrame, given: &[String], all: Vec<Written>) {
        let mut kept = frame.columns().iter().zip(&self.places).peekable();
        self.width = given.len();
        for (place, mut written) in all.into_iter().enumerate() {
            if let Some((column, _)) = kept.next_if(|(_, kept)| **kept == place) {
                (written.place, written.heading) = (place, given[place].clone());
                self.written.insert(column.name().to_string(), written);
            }
        }
    }

    /// Carries over to `frame`, which was made from `source`, how its columns were read.
    pub(super) fn inherit(&mut self, frame: &DataFrame, source: &Table) {
        self.asked.clone_from(&source.origin().asked);
        for column in frame.columns() {
            let (Ok(before), Some(own)) = (
                source.frame().column(column.name()),
                self.written.get_mut(column.name().as_str()),
            ) else {
                continue;
            };
            let mut written = source.written(before);
            let same_type = before.dtype() == column.dtype();
            let both_numbers = before.dtype().is_numeric() && column.dtype().is_numeric();
            if !same_type && !both_numbers {
                continue;
            }
            if !same_type || !before.equals_missing(column) {
                (written.transcript, written.lenient) = (own.transcript.take(), false);
                match (&mut written.form, &own.form) {
                    (Form::Dates { local, .. }, _) => *local = false,
                    (Form::Text { .. }, text) => written.form = text.clone(),
                    _ => {}
                }
            }
            *own = written;
        }
        if self.written.values().all(|one| one.heading.is_empty()) {
            self.width = source.origin().width;
        }
    }
}

impl Table {
    pub(super) fn written(&self, column: &Column) -> Written {
        let known = self.origin().written.get(column.name().as_str());
        known.cloned().unwrap_or_else(|| Written::typed(column))
    }

    /// A column with its cells as the file had them: `00001` is not 1.
    pub(crate) fn as_written(&self, name: &str) -> Result<Column> {
        let column = self.column(name)?;
        let written = self.written(column);
        Ok(match written.transcript {
            Some(_) => Column::new(column.name().clone(), written.cells(column)?),
            None => column.clone(),
        })
    }

    /// The column, unless its file left it open how to read it.
    pub(crate) fn settled(&self, name: &str) -> Result<&Column> {
        let column = self.column(name)?;
        let written = self.origin().written.get(column.name().as_str());
        (written.and_then(|one| one.doubt.clone())).map_or(Ok(column), Err)
    }

    /// The same table with these columns read anew. What was said of them before is dropped, as
    /// is all that is said of a column that does not `matter`.
    pub(super) fn revised(
        &self,
        changes: Vec<(Column, Written)>,
        matters: impl Fn(&str) -> bool,
    ) -> Result<Self> {
        let (mut columns, mut origin) = (self.frame().columns().to_vec(), self.origin().clone());
        let (mut stale, mut fresh) = (Vec::new(), Vec::new());
        for (column, written) in changes {
            let name = column.name().to_string();
            if matters(&name) {
                fresh.extend_from_slice(&written.notices);
            }
            let before = origin.written.insert(name.clone(), written);
            stale.extend(before.into_iter().flat_map(|before| before.notices));
            columns[self.frame().try_get_column_index(&name)?] = column;
        }
        let idle = origin.written.iter().filter(|(name, _)| !matters(name));
        stale.extend(idle.flat_map(|(_, written)| written.notices.clone()));
        origin.notices.retain(|notice| !stale.contains(notice));
        origin.notices.extend(fresh);
        Ok(Self::from_parts(
            DataFrame::new(self.rows(), columns)?,
            origin,
        ))
    }
}
