//! Reads Weka's ARFF: a declaration for each column, then dense or sparse rows.

mod attribute;
mod fields;
mod moment;

use polars::prelude::DataFrame;

use self::attribute::Attribute;
use super::cells::{Cells, Words};
use super::lines::lines;
use super::origin::{Format, Origin};
use super::{Reader, columns, limits, messages};
use crate::base::Result;

fn statements(text: &str) -> impl Iterator<Item = (u64, &str)> + Clone {
    let trimmed = lines(text).map(|(line, text)| (line, text.trim()));
    trimmed.filter(|(_, text)| !text.starts_with('%'))
}

/// The first word in lower case, and the rest.
fn keyword(statement: &str) -> (String, &str) {
    let end = statement.find(|c: char| c.is_whitespace() || c == '%');
    let (word, rest) = statement.split_at(end.unwrap_or(statement.len()));
    (word.to_lowercase(), rest.trim_start())
}

pub(super) fn is_arff(text: &str) -> bool {
    statements(text).next().is_some_and(|(_, first)| {
        first.starts_with('@') && matches!(&*keyword(first).0, "@relation" | "@attribute")
    })
}

pub(super) fn read(text: &str, reader: &Reader, origin: &mut Origin) -> Result<DataFrame> {
    let file = origin.name.as_str();
    let mut rows = statements(text);
    let attributes = declarations(&mut rows, file)?;
    limits::check_shape(file, rows.clone().count(), attributes.len())?;

    let mut gathered: Vec<Words> = attributes.iter().map(|_| Words::default()).collect();
    let mut first_weighted = None;
    for (line, text) in rows {
        let row = fields::row(text, attributes.len(), file, line)?;
        first_weighted = first_weighted.or(row.is_weighted.then_some(line));
        for ((attribute, words), cell) in attributes.iter().zip(&mut gathered).zip(&row.cells) {
            attribute.push(cell, words, file, line)?;
        }
    }
    (origin.notices).extend(first_weighted.map(messages::weights_left_out));
    origin.format = Format::Arff;
    let labels = attributes.iter().filter(|one| one.holds_labels());
    let reader = reader.clone().text(labels.map(|one| &one.name));
    let names = attributes.into_iter().map(|one| one.name).collect();
    let cells = gathered.into_iter().map(Cells::Words).collect();
    columns::build(names, cells, &reader, origin)
}

/// Reads up to `@data`.
fn declarations<'a>(
    statements: &mut impl Iterator<Item = (u64, &'a str)>,
    file: &str,
) -> Result<Vec<Attribute>> {
    let mut attributes = Vec::new();
    while let Some((line, statement)) = statements.next() {
        let (keyword, rest) = keyword(statement);
        match &*keyword {
            "@attribute" => {
                let mut declaration = rest.to_owned();
                // A long list of labels may go on over several lines.
                let mut is_open = rest.ends_with([',', '{']);
                while is_open && let Some((_, more)) = statements.next() {
                    declaration += more;
                    is_open = !more.contains('}');
                }
                attributes.push(Attribute::declared(&declaration, file, line)?);
                limits::check_shape(file, 1, attributes.len())?;
            }
            "@data" if !attributes.is_empty() => return Ok(attributes),
            // The last four are KEEL's.
            "@relation" | "@inputs" | "@outputs" | "@input" | "@output" => {}
            _ => return Err(messages::bad_declaration(file, line, statement)),
        }
    }
    Err(messages::no_data_section(file))
}
