//! From the files and flags that `auto` and `compare` share to prepared rows.

use std::path::Path;

use cotejo::{Data, Notice, Prep, Split, Table, text};

use crate::args::{Maybe, ReadingArgs, RowsArgs};
use crate::output::{self, CommandError, CommandResult};

const TRAINING_SHARE: f64 = 0.7;

impl RowsArgs {
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        std::iter::once(self.file.as_path()).chain(self.test.as_deref())
    }

    /// Loads the files, and prints their notices at once. Also returns those.
    pub fn load(&self, reading: &ReadingArgs) -> CommandResult<(Table, Data, Vec<Notice>)> {
        let reader = reading.reader();
        let table = reader.load(&self.file).inspect(output::how_it_was_read)?;
        let test = (self.test.as_ref()).map(|path| reader.load_like(&table, path));
        let test = test.transpose()?.inspect(output::how_it_was_read);
        let printed = [table.notices(), test.as_ref().map_or(&[], Table::notices)].concat();
        let columns = Vec::from_iter(table.frame().columns().iter().map(|it| it.name().as_str()));
        let prep = self.prep_for(&columns);
        let data = (self.missing_codes(&columns)?.iter())
            .fold(prep, |prep, (column, code)| prep.missing_in(column, code))
            .maybe(test.as_ref(), Prep::test_table)
            .run(&table)?;
        Ok((table, data, printed))
    }

    pub fn prep(&self) -> Prep {
        self.prep_for(&[])
    }

    fn missing_codes(&self, columns: &[&str]) -> CommandResult<Vec<(String, String)>> {
        let pair = |given: String| match given.rsplit_once('=') {
            Some((column, code)) => Ok((column.to_owned(), code.to_owned())),
            None => Err(CommandError(text!(
                "--missing-in takes a column and its code, and got `{given}`. Write them as in glucose=0.",
                "--missing-in admite una columna con su código, y recibió `{given}`. Escríbelos como en glucosa=0."
            ))),
        };
        let is_pair = |given: &str| {
            given
                .rsplit_once('=')
                .is_some_and(|it| columns.contains(&it.0))
        };
        rejoined(&self.missing_in, is_pair)
            .into_iter()
            .map(pair)
            .collect()
    }

    fn prep_for(&self, columns: &[&str]) -> Prep {
        let names = |pieces| rejoined(pieces, |name| columns.contains(&name));
        let features = Some(names(&self.features)).filter(|names| !names.is_empty());
        let by_time = |column| Split::by_time(column, TRAINING_SHARE);
        let by_group = |column| Split::by_group(column, TRAINING_SHARE);
        Prep::new(&self.target)
            .with(names(&self.with))
            .without(names(&self.without))
            .plain(names(&self.plain))
            .maybe(self.missing_label.as_deref(), Prep::missing_label)
            .maybe(self.task, Prep::task)
            .maybe(features, Prep::features)
            .maybe(self.time_column.as_deref().map(by_time), Prep::split)
            .maybe(self.group.as_deref().map(by_group), Prep::split)
            .maybe(self.positive.as_deref(), Prep::positive)
            .maybe(self.seed, Prep::seed)
    }
}

/// A list is cut at every comma, but a column's name may hold some. This joins its pieces again.
fn rejoined(mut pieces: &[String], is_known: impl Fn(&str) -> bool) -> Vec<String> {
    let mut names = Vec::new();
    while !pieces.is_empty() {
        let known = (1..=pieces.len()).find(|&count| is_known(&pieces[..count].join(",")));
        let (name, rest) = pieces.split_at(known.unwrap_or(1));
        names.push(name.join(","));
        pieces = rest;
    }
    names
}
