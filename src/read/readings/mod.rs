//! How a training table was read, so that new rows are read in the same way whatever else their
//! file holds.

mod layout;
mod range;
mod reread;
mod settle;

use std::collections::HashSet;

use polars::prelude::Column;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::number::Mark;
use super::survey::Survey;
use super::written::{Form, Written};
use super::{Reader, Table, columns, names};
use crate::base::{Notice, Result};
use layout::Layout;
use range::Range;

/// Saved with each model, so its fields are part of the file format. Format 1 has none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Readings {
    layout: Layout,
    columns: Vec<Reading>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Reading {
    column: String,
    form: Form,
    /// The words that were gaps here, beyond the usual ones.
    missing: Vec<String>,
    range: Option<Range>,
}

impl Readings {
    pub(crate) fn of(table: &Table) -> Self {
        let reading = |column: &Column| {
            let written = table.written(column);
            Reading {
                column: column.name().to_string(),
                form: written.form,
                missing: [written.missing, written.strays].concat(),
                range: Range::of(table, column),
            }
        };
        Self {
            layout: Layout::of(table),
            columns: table.frame().columns().iter().map(reading).collect(),
        }
    }

    /// For a file that was not loaded: each column's name, and whether it holds numbers.
    pub(crate) fn asked(reader: &Reader, columns: impl Iterator<Item = (String, bool)>) -> Self {
        let mark = reader.mark().unwrap_or(Mark::Point);
        let reading = |(column, numeric): (String, bool)| Reading {
            form: match numeric {
                _ if names::is_among(&column, &reader.text) => Form::Verbatim,
                true => Form::Numbers {
                    decimal: Some(mark),
                    signs: mark.symbol().into(),
                    unit: None,
                },
                false => Form::Text { labels: Vec::new() },
            },
            missing: reader.missing.clone(),
            range: None,
            column,
        };
        Self {
            layout: Layout::asked(reader),
            columns: columns.map(reading).collect(),
        }
    }

    /// `table` as the training file would have had it. Its notices speak only of the `used`
    /// columns, if any are named. A column that cannot be read so is left with a doubt.
    pub(crate) fn apply(&self, table: &Table, target: &str, used: &[String]) -> Result<Table> {
        let known = self.columns.iter().map(|one| &one.column).chain(used);
        let table = table.with_unwritten_zeros(known.map(String::as_str))?;
        let table = self.by_position(&table, target)?;
        let changes = match self.columns.is_empty() {
            true => table.strictly(table.frame().columns())?,
            false => reread::columns(&table, &self.paired(&table))?,
        };
        let found = used.iter().filter_map(|name| table.find(name));
        let found: HashSet<&str> = found.map(|column| column.name().as_str()).collect();
        let revised = table.revised(changes, |name| used.is_empty() || found.contains(name))?;
        Ok(revised.with_conventions_recounted())
    }

    /// Refuses `used` columns that are absent or in doubt, and warns of those far out of range.
    pub(crate) fn check(&self, table: &Table, used: &[String]) -> Result<Vec<Notice>> {
        (used.iter()).try_for_each(|name| table.settled(name).map(drop))?;
        let used: HashSet<&String> = used.iter().collect();
        let warning = |reading: &Reading| {
            let range = reading.range.filter(|_| used.contains(&reading.column))?;
            let values = table.numbers(&reading.column).ok()?;
            let dates = matches!(reading.form, Form::Dates { .. });
            range.warning(&reading.column, &values, dates)
        };
        Ok(self.columns.par_iter().filter_map(warning).collect())
    }

    /// Each reading with its column in `table`. An exact name goes before one in another case.
    fn paired<'a>(&'a self, table: &'a Table) -> Vec<(&'a Reading, &'a Column)> {
        let exact: HashSet<&str> = self.columns.iter().map(|one| &*one.column).collect();
        let pair = |reading: &'a Reading| {
            let column = table.find(&reading.column)?;
            let name = column.name().as_str();
            (name == reading.column || !exact.contains(name)).then_some((reading, column))
        };
        self.columns.iter().filter_map(pair).collect()
    }
}

impl Table {
    /// The table as models learn from it: labels such as `5 kg` stay as they are written, and a
    /// time with an offset keeps the hour that its own clock showed.
    pub(crate) fn for_learning(&self, target: Option<&str>) -> Result<Self> {
        let target = target.map(|name| self.column(name)).transpose()?;
        let mut changes = self.strictly(target)?;
        for column in self.frame().columns() {
            let written = self.written(column);
            let is_target = target.is_some_and(|target| target.name() == column.name());
            if matches!(written.form, Form::Dates { local: true, .. }) && !is_target {
                let mut survey = Survey::of(written.words(column)?, &written.missing);
                survey.set_aside(|word| written.strays.iter().any(|stray| **stray == *word.text));
                let (column, anew) =
                    survey.into_column(column.name(), written.form.clone(), vec![]);
                let transcript = anew.transcript;
                changes.push((
                    column,
                    Written {
                        form: anew.form,
                        transcript,
                        ..written
                    },
                ));
            }
        }
        let table = match changes.is_empty() {
            true => self.clone(),
            false => self.revised(changes, |_| true)?,
        };
        (target.map(|target| table.settled(target.name()))).transpose()?;
        Ok(table)
    }

    /// Those of `columns` that only a second look made numbers or dates, as text.
    fn strictly<'a>(
        &self,
        columns: impl IntoIterator<Item = &'a Column>,
    ) -> Result<Vec<(Column, Written)>> {
        let mut changes = Vec::new();
        for column in columns {
            let written = self.written(column);
            if written.lenient {
                let survey = Survey::of(written.words(column)?, &written.missing);
                let (column, anew) = columns::as_text(column.name(), survey, Vec::new());
                changes.push((column, anew.in_place_of(&written)));
            }
        }
        Ok(changes)
    }

    /// What reading it as in training had to say that was not said `before`.
    pub(crate) fn notices_since(&self, before: &Self) -> Vec<Notice> {
        let fresh = |notice: &&Notice| !before.notices().contains(notice);
        self.notices().iter().filter(fresh).cloned().collect()
    }

    /// Corrects what `how_read` tells of the decimal mark and the order of dates.
    fn with_conventions_recounted(self) -> Self {
        let mut origin = self.origin().clone();
        (origin.marks, origin.day_first) = (Vec::new(), None);
        for column in self.frame().columns() {
            match self.written(column).form {
                Form::Numbers {
                    decimal: Some(mark),
                    signs,
                    ..
                } if !signs.is_empty() && !origin.marks.contains(&mark) => {
                    origin.marks.push(mark);
                }
                Form::Dates { day_first, .. } => {
                    origin.day_first = origin.day_first.or(day_first);
                }
                _ => {}
            }
        }
        Self::from_parts(self.frame().clone(), origin)
    }
}
