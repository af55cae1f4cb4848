//! `--by`, which `auto`, `compare` and `evaluate` share.

use cotejo::{Evaluation, Result, Subgroups, Table, View, text};
use serde_json::Value;

use crate::output::CommandResult;

/// Refuses a mistyped column before the long work.
pub fn check(table: &Table, column: &Option<String>) -> Result<()> {
    column
        .iter()
        .try_for_each(|name| table.select([name]).map(drop))
}

/// A failure comes apart, so that the rest of the result is still printed and saved.
pub fn of(evaluation: &Evaluation, column: &Option<String>) -> (Option<Subgroups>, CommandResult) {
    match column.as_ref().map(|name| evaluation.by(name)).transpose() {
        Ok(subgroups) => (subgroups, Ok(())),
        Err(error) => (None, Err(error.into())),
    }
}

pub fn on_page(page: View, by: &Option<Subgroups>) -> View {
    by.iter().fold(page, |page, subgroups| {
        let heading = text!("Subgroups", "Subgrupos");
        page.heading(heading).with(subgroups)
    })
}

pub fn in_json(json: String, by: &Option<Subgroups>) -> Result<String> {
    let Some(subgroups) = by else {
        return Ok(json);
    };
    let parse = |json: &str| serde_json::from_str::<Value>(json).unwrap_or_default();
    let (mut report, mut own) = (parse(&json), parse(&subgroups.json()?));
    for key in ["by_column", "by"] {
        report[key] = own[key].take();
    }
    Ok(format!("{report:#}"))
}
