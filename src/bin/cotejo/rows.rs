//! From the files and flags that `auto` and `compare` share to prepared rows.

use std::path::Path;

use cotejo::{Data, Notice, Prep, Split, Table};

use crate::args::{Maybe, ReadingArgs, RowsArgs};
use crate::output::{self, CommandResult};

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
        let data = self
            .prep()
            .maybe(test.as_ref(), Prep::test_table)
            .run(&table)?;
        Ok((table, data, printed))
    }

    pub fn prep(&self) -> Prep {
        let features = Some(&self.features).filter(|names| !names.is_empty());
        let by_time = |column| Split::by_time(column, TRAINING_SHARE);
        let by_group = |column| Split::by_group(column, TRAINING_SHARE);
        Prep::new(&self.target)
            .without(&self.without)
            .plain(&self.plain)
            .maybe(features, Prep::features)
            .maybe(self.time_column.as_deref().map(by_time), Prep::split)
            .maybe(self.group.as_deref().map(by_group), Prep::split)
            .maybe(self.positive.as_deref(), Prep::positive)
            .maybe(self.seed, Prep::seed)
    }
}
