//! What `predict` and `evaluate` share: a saved model, and a file read as its training file was.

use std::path::Path;

use cotejo::{Model, Output, Table, check_outputs};

use crate::args::{ReadingArgs, SavedArgs};
use crate::output::{self, CommandResult};

impl SavedArgs {
    /// First refuses an `output` that could not be written.
    pub fn load(
        &self,
        reading: &ReadingArgs,
        output: Option<(Output, &Path)>,
    ) -> CommandResult<(Model, Table)> {
        check_outputs(output.as_slice(), &[&self.model, &self.file])?;
        let mut model = Model::load(&self.model)?;
        if let Some((false_negative, false_positive)) = self.costs.given() {
            model = model.with_costs(false_negative, false_positive)?;
        }
        if let Some(threshold) = self.threshold {
            model = model.with_threshold(threshold)?;
        }
        let table = reading.reader().load_for(&model, &self.file)?;
        output::how_it_was_read(&table);
        Ok((model, table))
    }
}
