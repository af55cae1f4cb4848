//! What `predict` and `evaluate` share: a saved model, with the threshold that the flags ask for.

use std::path::Path;

use cotejo::{Model, Output, check_outputs};

use crate::args::SavedArgs;
use crate::output::CommandResult;

impl SavedArgs {
    /// First refuses an `output` that could not be written.
    pub fn model(&self, output: Option<(Output, &Path)>) -> CommandResult<Model> {
        check_outputs(output.as_slice(), &[&self.model, &self.file])?;
        let mut model = Model::load(&self.model)?;
        if let Some((false_negative, false_positive)) = self.costs.given() {
            model = model.with_costs(false_negative, false_positive)?;
        }
        if let Some(threshold) = self.threshold {
            model = model.with_threshold(threshold)?;
        }
        Ok(model)
    }
}
