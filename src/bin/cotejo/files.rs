//! The model and the report that `auto` and `compare` can write.

use std::path::Path;

use cotejo::{Comparison, Output, check_outputs, text};
use serde_json::Value;

use crate::args::{FilesArgs, RowsArgs};
use crate::output::{self, CommandError, CommandResult};

pub fn check(args: &FilesArgs, rows: &RowsArgs) -> CommandResult {
    let model = args.save.as_deref().map(|path| (Output::Model, path));
    let report = args.report.as_deref().map(|path| (Output::Report, path));
    let outputs = Vec::from_iter(model.into_iter().chain(report));
    Ok(check_outputs(&outputs, &Vec::from_iter(rows.files()))?)
}

pub fn write(
    args: &FilesArgs,
    comparison: &Comparison,
    save_report: impl FnOnce(&Path) -> cotejo::Result<()>,
) -> CommandResult {
    // The work can be long, so a fault in one file must not cost the other.
    let saved = args.save.as_deref().map(|path| save(comparison, path));
    let reported = args.report.as_deref().map(|path| report(save_report, path));
    let outcomes = saved.into_iter().chain(reported);
    output::all_faults(outcomes.map(|outcome| outcome.map_err(CommandError::from)))
}

pub fn report(save: impl FnOnce(&Path) -> cotejo::Result<()>, path: &Path) -> cotejo::Result<()> {
    save(path)?;
    let path = path.display();
    output::remark(text!(
        "Report written to {path}.",
        "Informe escrito en {path}."
    ));
    Ok(())
}

fn save(comparison: &Comparison, path: &Path) -> cotejo::Result<()> {
    let leader = comparison.leader();
    comparison.model().save(path)?;
    let summary: Value = serde_json::from_str(&comparison.json()).unwrap_or_default();
    let (path, fitted, rows) = (
        path.display(),
        comparison.model().fitted_rows(),
        &summary["rows"],
    );
    let mut remark = leader.name().clone()
        + text!(
            ": saved in {path}. It learned from {fitted} of the {rows} rows.",
            ": se guardó en {path}. Aprendió de {fitted} de las {rows} filas."
        );
    let is_loaded = comparison.model().missing_summary().is_none();
    if is_loaded && summary["refit_rows"].is_null() && summary["train_rows"] != *rows {
        remark = remark
            + text!(
                " Add --refit to learn from them all.",
                " Añade --refit para que aprenda de todas."
            );
    }
    if comparison.best().is_none() {
        remark = remark
            + text!(
                " It does not beat the baseline.",
                " No supera a la línea base."
            );
    }
    output::remark(remark);
    Ok(())
}
