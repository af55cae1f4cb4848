//! What the reader tells Spark about a file that Spark reads itself.

use polars::prelude::{Column, DataFrame, DataType};
use serde_json::{Value, json};

use super::messages;
use crate::base::Result;
use crate::prep::Encoder;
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

impl Table {
    /// A table of no rows, in which to find columns as in any other.
    pub(crate) fn of_header(file: &str, given: &[String]) -> Result<Self> {
        given
            .iter()
            .try_for_each(|name| messages::check_decoded(name))?;
        let empty = |(place, name): (usize, &String)| {
            Column::new_empty(names::or_numbered(name, place).into(), &DataType::String)
        };
        let frame = DataFrame::new(0, given.iter().enumerate().map(empty).collect())?;
        Ok(Self::from_parts(frame, Origin::named(file)))
    }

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
