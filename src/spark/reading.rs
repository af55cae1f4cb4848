//! What the reader tells Spark about a file that Spark reads itself.

use std::collections::HashMap;

use polars::prelude::{Column, DataFrame, DataType};
use serde::Deserialize;
use serde_json::{Value, json};

use super::messages;
use crate::base::Result;
use crate::prep::Encoder;
use crate::read::messages::{index_left_out, joined, renamed};
use crate::read::spelling::{ALWAYS_MISSING, MISSING_AMONG_VALUES};
use crate::read::{Origin, Reader, Table, TrainingSchema, names};

impl Reader {
    pub(crate) fn check_for_spark(&self) -> Result<()> {
        self.check()?;
        let refused = [
            ("sheet", self.sheet.is_some()),
            (
                "header_line",
                self.header_line.is_some_and(|line| line != 1),
            ),
            ("day_first", self.day_first.is_some()),
        ];
        match refused.iter().find(|(_, given)| *given) {
            Some((option, _)) => Err(messages::needs_loaded_rows(option)),
            None => Ok(()),
        }
    }

    /// What a model remembers of these options. Only a column of numbers gives its own name to a
    /// feature.
    pub(crate) fn readings_for_spark(&self, encoder: &Encoder) -> TrainingSchema {
        let (features, names) = (encoder.features(), encoder.column_names());
        let typed = |name: &String| (name.clone(), features.contains(name));
        TrainingSchema::from_options(self, names.iter().map(typed))
    }

    /// How the cells of the `chosen` columns are written.
    pub(crate) fn spelling_for_spark(&self, header: &Table, chosen: &[String]) -> Result<Value> {
        header.places(&self.text)?;
        let is_verbatim = |&at: &usize| names::is_among(&chosen[at], &self.text);
        let own = self.missing.iter().map(|word| word.trim());
        Ok(json!({
            "missing": own.collect::<Vec<_>>(),
            "always_missing": ALWAYS_MISSING,
            "missing_among_values": MISSING_AMONG_VALUES,
            "decimal_comma": self.decimal == Some(','),
            "verbatim": (0..chosen.len()).filter(is_verbatim).collect::<Vec<_>>(),
        }))
    }
}

/// The columns that Spark found in a file or a folder.
#[derive(Deserialize)]
pub(super) struct Header {
    /// As the file has them, so they may be empty or repeated.
    names: Vec<String>,
    /// Where each of them stands in the file, counted from 0.
    places: Vec<usize>,
    /// The places of the index columns, which are not among them, counted from 1.
    index: Vec<usize>,
    /// Two files that differ, for each name whose column is not alike in all the files.
    mismatched: HashMap<String, (String, String)>,
}

impl Header {
    /// A table of no rows, in which to find columns as in any other.
    pub(super) fn table(&self, file: &str) -> Result<Table> {
        (self.names.iter()).try_for_each(|name| messages::check_decoded(name))?;
        let mut origin = Origin::named(file);
        (origin.notices).extend(self.index.iter().copied().map(index_left_out));
        let given = Vec::from_iter(self.names.iter().map(|name| names::tidy(name)));
        let (mut columns, mut renamings) = (Vec::<Column>::new(), Vec::new());
        for (at, (name, &place)) in given.iter().zip(&self.places).enumerate() {
            let mut own = name.clone();
            if name.is_empty() || given[..at].contains(name) {
                let stem = names::or_numbered(name, place);
                let copies = (2..).map(|copy| format!("{stem}_{copy}"));
                let is_free = |own: &String| {
                    !given.contains(own) && columns.iter().all(|column| column.name() != own)
                };
                own = (std::iter::once(stem.clone()).chain(copies).find(is_free)).unwrap_or(own);
                renamings.push(renamed(place + 1, name, &own));
            }
            columns.push(Column::new_empty(own.into(), &DataType::String));
        }
        origin.notices.extend(joined(&renamings));
        Ok(Table::from_parts(DataFrame::new(0, columns)?, origin))
    }

    /// `chosen` are places among the names. The other columns are never read, so they may differ.
    pub(super) fn check_alike_in_every_file(&self, chosen: &[usize]) -> Result<()> {
        let names = chosen.iter().map(|&at| &self.names[at]);
        let mismatched = Vec::from_iter(names.filter(|name| self.mismatched.contains_key(*name)));
        match mismatched.first() {
            Some(first) => Err(messages::schemas_differ(
                &mismatched,
                &self.mismatched[*first],
            )),
            None => Ok(()),
        }
    }
}

impl Table {
    /// Where each of these columns stands.
    pub(crate) fn places(&self, names: &[String]) -> Result<Vec<usize>> {
        let place = |name: &String| {
            Ok(self
                .frame()
                .try_get_column_index(self.column(name)?.name())?)
        };
        names.iter().map(place).collect()
    }
}
