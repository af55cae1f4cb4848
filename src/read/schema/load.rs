//! Loads a file as the training file was loaded.

use std::path::Path;

use super::options::SavedOptions;
use super::training::TrainingSchema;
use crate::base::Result;
use crate::read::bytes::{file_name, read_file, sha256};
use crate::read::frame::{Format, Origin, Table};
use crate::read::options::Reader;

impl Reader {
    /// Reads a file as `training` was read, which settles what the file alone leaves open.
    ///
    /// [`Prep::test_table`](crate::Prep::test_table) does so with any table. This also falls back
    /// on the separator, encoding, sheet and header line that `training` was given.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let (earlier, later) = (folder.path().join("a.csv"), folder.path().join("b.csv"));
    /// std::fs::write(&earlier, "age,amount\n31,1.659.872\n")?;
    /// std::fs::write(&later, "age,amount\n58,570.577\n")?;
    /// let table = Reader::new().load_like(&load(&earlier)?, &later)?;
    /// assert_eq!(table.numbers("amount")?, [570_577.0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn load_like(&self, training: &Table, path: impl AsRef<Path>) -> Result<Table> {
        let (schema, path) = (TrainingSchema::of(training), path.as_ref());
        let first = schema.load(self, path, "", &[]);
        let has_columns = |table: &Table| !schema.paired(table).is_empty();
        // One reader often loads both files, and its sheet or header line may suit only the first.
        let given = SavedOptions::from_options(self);
        if first.as_ref().is_ok_and(has_columns)
            || given == SavedOptions::default()
            || given != SavedOptions::from_options(&training.origin().options)
        {
            return first;
        }
        let second = schema.load(&SavedOptions::removed_from(self), path, "", &[]);
        second.ok().filter(has_columns).map_or(first, Ok)
    }
}

impl TrainingSchema {
    /// Loads a file and [applies](Self::apply) the schema.
    pub(crate) fn load(
        &self,
        own: &Reader,
        path: &Path,
        target: &str,
        used: &[String],
    ) -> Result<Table> {
        let name = file_name(path);
        let mut bytes = read_file(path, &name)?;
        let read = |reader: &Reader| -> Result<_> {
            reader.check()?;
            let bytes = match self.options == SavedOptions::default() {
                true => std::mem::take(&mut bytes),
                false => bytes.clone(),
            };
            let table = reader.read(sha256(&bytes), bytes, Origin::named(&name))?;
            Ok((
                self.apply_to_loaded(&table.read_from(path), target, used)?,
                (),
            ))
        };
        Ok(self.with_options_that_suit(own, used, read)?.0)
    }

    pub(super) fn apply_to_loaded(
        &self,
        table: &Table,
        target: &str,
        used: &[String],
    ) -> Result<Table> {
        // New rows may lack a column that was kept as text in training.
        table.check_text_columns(&self.column_names())?;
        self.apply(table, target, used)
    }

    /// The training file's options are tried when the file cannot be read without them, or its
    /// encoding had to be guessed. With no such options, `attempt` is called once.
    pub(super) fn with_options_that_suit<T, E>(
        &self,
        own: &Reader,
        used: &[String],
        mut attempt: impl FnMut(&Reader) -> Result<(Table, T), E>,
    ) -> Result<(Table, T), E> {
        let is_complete = |(table, _): &(Table, T)| {
            !self.paired(table).is_empty() && used.iter().all(|name| table.find(name).is_some())
        };
        let is_guessed = |table: &Table| match table.origin().format {
            Format::Delimited { encoding, .. } => !encoding.starts_with("UTF"),
            _ => false,
        };
        let needs_encoding = |table: &Table| self.options.encoding.is_some() && is_guessed(table);
        match attempt(own) {
            only if self.options == SavedOptions::default() => only,
            Ok(read) if is_complete(&read) && !needs_encoding(&read.0) => Ok(read),
            first => {
                let second = attempt(&self.options.as_defaults_for(own));
                second.ok().filter(is_complete).map_or(first, Ok)
            }
        }
    }
}
