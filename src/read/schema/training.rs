//! The schema of a training table, and how it is applied to another table.

use std::collections::HashSet;

use polars::prelude::Column;
use serde::{Deserialize, Serialize};

use super::column::ColumnSchema;
use super::options::SavedOptions;
use super::{position, reread};
use crate::base::Result;
use crate::read::frame::Table;
use crate::read::layout::names;
use crate::read::messages;
use crate::read::options::Reader;
use crate::read::values::{ColumnFormat, DecimalMark};

/// The schema of a training table: its reading options, and the format of each column.
///
/// It is saved with each model, so its fields are part of the file format. Format 1 has none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct TrainingSchema {
    #[serde(rename = "layout")]
    pub(super) options: SavedOptions,
    pub(super) columns: Vec<ColumnSchema>,
}

impl TrainingSchema {
    pub(crate) fn of(table: &Table) -> Self {
        let schema = |column| ColumnSchema::of(table, column);
        Self {
            options: SavedOptions::of(table),
            columns: table.frame().columns().iter().map(schema).collect(),
        }
    }

    /// For a file that was not loaded: each column's name, and whether it holds numbers.
    pub(crate) fn from_options(
        reader: &Reader,
        columns: impl Iterator<Item = (String, bool)>,
    ) -> Self {
        let mark = DecimalMark::set_in(reader).unwrap_or(DecimalMark::Point);
        let schema = |(column, numeric): (String, bool)| ColumnSchema {
            format: match numeric {
                _ if names::is_among(&column, &reader.text) => ColumnFormat::Verbatim,
                true => ColumnFormat::Numbers {
                    decimal: Some(mark),
                    signs: mark.symbol().into(),
                    unit: None,
                },
                false => ColumnFormat::Text {
                    categories: Vec::new(),
                    normalized: false,
                },
            },
            missing: reader.missing.clone(),
            range: None,
            yes_no: Vec::new(),
            derivation: None,
            column,
        };
        Self {
            options: SavedOptions::from_options(reader),
            columns: columns.map(schema).collect(),
        }
    }

    /// `table`, read as the training file was. Its notices speak only of the `used` columns, if any
    /// are named. A column that cannot be read so stays text, and using it is an error.
    pub(crate) fn apply(&self, table: &Table, target: &str, used: &[String]) -> Result<Table> {
        let known = self.columns.iter().map(|one| &one.column).chain(used);
        let table = table.with_unwritten_zeros(known.map(String::as_str))?;
        let is_unnamed = || table.origin().has_no_header() || self.paired(&table).is_empty();
        let table = match self.options.unnamed_columns.filter(|_| is_unnamed()) {
            Some(width) => position::by_position(&table, &self.columns, width, target)?,
            None => table.into_owned(),
        };
        let changes = match self.columns.is_empty() {
            true => table.as_in_format_1()?,
            false => reread::columns(&table, &self.paired(&table))?,
        };
        let found = used.iter().filter_map(|name| table.find(name));
        let found: HashSet<&str> = found.map(|column| column.name().as_str()).collect();
        let revised = table.revised(changes, |name| used.is_empty() || found.contains(name))?;
        Ok(revised.with_conventions_recounted())
    }

    /// The error names all the absent columns. It explains the first that had been derived.
    pub(super) fn check_usable(&self, table: &Table, used: &[String]) -> Result<()> {
        let check = |name: &String| self.usable_column(table, name).map(drop);
        let absent = Vec::from_iter(used.iter().filter(|name| table.find(name).is_none()));
        if absent.len() > 1 {
            let derived = (self.columns.iter())
                .find(|schema| schema.derivation.is_some() && absent.contains(&&schema.column));
            let explanation = derived.and_then(|schema| check(&schema.column).err());
            let explained = |error| messages::followed_by(error, explanation);
            table.columns(absent).map_err(explained)?;
        }
        used.iter().try_for_each(check)
    }

    /// As [`Table::usable_column`], with an error that says if the column had been derived.
    pub(crate) fn usable_column<'t>(&self, table: &'t Table, name: &str) -> Result<&'t Column> {
        table.usable_column(name).map_err(|error| {
            let schema = self.columns.iter().find(|schema| schema.column == name);
            let skipped = schema.and_then(|schema| schema.skipped_by(table));
            skipped.map_or(error, |it| {
                messages::not_derived(table.name(), name, &it.steps)
            })
        })
    }

    pub(super) fn column_names(&self) -> Vec<String> {
        self.columns.iter().map(|one| one.column.clone()).collect()
    }

    /// Each column's schema with its match in `table`. An exact name wins over one in another case.
    pub(super) fn paired<'a>(&'a self, table: &'a Table) -> Vec<(&'a ColumnSchema, &'a Column)> {
        let exact: HashSet<&str> = self.columns.iter().map(|one| &*one.column).collect();
        let pair = |schema: &'a ColumnSchema| {
            let column = table.find(&schema.column)?;
            let name = column.name().as_str();
            (name == schema.column || !exact.contains(name)).then_some((schema, column))
        };
        self.columns.iter().filter_map(pair).collect()
    }
}
