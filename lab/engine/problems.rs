//! The compiler's errors, drawn on the cell as its author wrote it.

use std::ops::Range;
use std::sync::LazyLock;

use anyhow::Result;
use ariadne::{Color, Config, IndexType, Label, Report, ReportKind, Source};
use evcxr::CompilationError;
use regex::Regex;
use serde::Serialize;
use serde_json::Value;

use crate::attempts::spans;
use crate::cell::{self, Cell, LINE_MARK, SYNTAX_ONLY};
use crate::compiler::{self, SOURCE};
use crate::suggestions::{self, Suggestion};

const MOST_ALTERNATIVES: usize = 4;

#[derive(Serialize)]
pub struct Problem {
    code: Option<String>,
    message: String,
    /// Every remark of the compiler's, for choosing advice.
    remarks: Vec<String>,
    /// The bytes of the cell that the error is about.
    place: Option<Range<usize>>,
    /// The first change that the compiler suggests.
    suggestion: Option<Suggestion>,
    drawing: String,
}

/// One of evcxr's errors, whose positions are in the prepared text.
pub fn compile_error(error: &CompilationError, cell: &Cell) -> Problem {
    let mut labels = Vec::from_iter(error.spanned_messages());
    labels.sort_by_key(|label| !label.is_primary);
    let labels = labels.into_iter().filter_map(|label| {
        let span = label.span?;
        let start = cell.position(span.start_line, span.start_column);
        let end = cell.position(span.end_line, span.end_column);
        let is_repeat = label.label.starts_with("error: ");
        Some((
            start..end,
            if is_repeat { "" } else { label.label.as_str() },
        ))
    });
    Problem::new(&error.message(), &error.json, labels.collect(), cell)
}

/// What rustc makes of a cell that does not parse. evcxr would cut such a cell up at random.
pub fn syntax_errors(cell: &Cell) -> Result<Vec<Problem>> {
    let rust = &cell.text[cell.rust_start..];
    let errors = compiler::parse(&format!("{SYNTAX_ONLY}{rust}\n}}"))?;
    let position = |byte: &Value| {
        let byte = usize::try_from(byte.as_u64()?)
            .ok()?
            .checked_sub(SYNTAX_ONLY.len())?;
        Some((cell.rust_start + byte).min(cell.text.len()))
    };
    let problems = errors.iter().map(|error| {
        let labels = spans(error).filter_map(|span| {
            let range = position(&span["byte_start"])?..position(&span["byte_end"])?;
            Some((range, text(&span["label"])))
        });
        Problem::new(text(&error["message"]), error, labels.collect(), cell)
    });
    Ok(problems.collect())
}

impl Problem {
    fn new(message: &str, error: &Value, labels: Vec<(Range<usize>, &str)>, cell: &Cell) -> Self {
        let code = error["code"]["code"].as_str().map(str::to_owned);
        let mut remarks: Vec<String> = labels.iter().map(|(_, it)| shortened(it)).collect();
        let place = labels.first().map(|(range, _)| range.clone());
        let mut report = Report::build(ReportKind::Error, ("cell", place.clone().unwrap_or(0..0)))
            .with_config(Config::new().with_index_type(IndexType::Byte))
            .with_message(shortened(message));
        if let Some(code) = &code {
            report = report.with_code(code);
        }
        for ((range, _), remark) in labels.iter().zip(&remarks) {
            let label = Label::new(("cell", range.start..range.end.max(range.start)));
            report.add_label(label.with_message(remark).with_color(Color::Red));
        }
        let mut drawing = Vec::new();
        _ = report
            .finish()
            .write(("cell", Source::from(&cell.text)), &mut drawing);
        let mut drawing = String::from_utf8_lossy(&drawing).into_owned();
        let mut notes = notes(error);
        if labels.is_empty() {
            notes.splice(..0, lines_of_earlier_cells(error));
        }
        drawing.extend(notes.iter().map(|note| format!("   {note}\n")));
        remarks.extend(notes);
        Self {
            code,
            message: shortened(message),
            remarks,
            place,
            suggestion: list(&error["children"]).flat_map(own_suggestions).next(),
            drawing: drawing.trim_end().into(),
        }
    }
}

fn notes(error: &Value) -> Vec<String> {
    let notes = list(&error["children"]).filter_map(|note| {
        let (level, message) = (text(&note["level"]), text(&note["message"]));
        let changes = own_suggestions(note).take(MOST_ALTERNATIVES);
        let changes = Vec::from_iter(changes.map(|it| format!("\n{}", it.new)));
        let changes = changes.concat().replace('\n', "\n       ");
        // With a place and no change, a note explains some other code, which is not shown.
        let is_elsewhere = level == "note" && spans(note).next().is_some();
        (!is_elsewhere || !changes.is_empty())
            .then(|| format!("{level}: {}{changes}", shortened(message)))
    });
    notes.filter(|note| !is_generated(note)).collect()
}

/// Those that change the author's code, and not ours.
fn own_suggestions(note: &Value) -> impl Iterator<Item = Suggestion> {
    (suggestions::of(note).into_iter()).filter(|it| !is_generated(&it.new) && it.old != it.new)
}

fn lines_of_earlier_cells(error: &Value) -> impl Iterator<Item = String> {
    spans(error)
        .map(|span| (text(&span["text"][0]["text"]).trim(), text(&span["label"])))
        .map(|(line, label)| format!("│ {}  ← {}", cell::as_written(line), shortened(label)))
        .filter(|line| !is_generated(line))
}

fn is_generated(text: &str) -> bool {
    ["evcxr_", "Evcxr", "in_cell"]
        .iter()
        .any(|name| text.contains(name))
}

/// We make rustc print whole paths. A reader wants `Vec<String>`, as it usually says.
pub fn shortened(text: &str) -> String {
    static MODULES: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"\b(?:(?:std|core|alloc)::(?:[a-z_\d]+::)+|cotejo::)([A-Z])")
            .expect("a valid pattern")
    });
    MODULES.replace_all(text, "$1").into_owned()
}

/// The line of the cell at which it stopped, and the line of one of the notebook's functions if
/// the fault was there. `place` is in the compiled `source`; `statement` is the line of the cell's
/// statement that was running.
pub fn locate(place: &str, statement: usize, source: &str) -> (usize, Option<String>) {
    let number = place
        .strip_prefix(SOURCE)
        .and_then(|it| it.split(':').nth(1)?.parse().ok());
    let before: Vec<&str> = source.lines().take(number.unwrap_or(0)).collect();
    let mut upwards = before.iter().rev();
    let mark = format!("{LINE_MARK}{statement});");
    // Functions come before the cell's statements, so no mark precedes them.
    match upwards.position(|line| line.trim_start().starts_with(&mark)) {
        Some(distance) => (statement + distance.saturating_sub(1), None),
        None => {
            let faulty = before.last().map(|line| cell::as_written(line.trim()));
            (statement, faulty.filter(|line| !is_generated(line)))
        }
    }
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}
