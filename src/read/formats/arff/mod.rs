//! Reads Weka's ARFF: a declaration for each column, then dense or sparse rows.

mod attribute;
mod date_pattern;
mod fields;

use polars::prelude::DataFrame;

use self::attribute::Attribute;
use self::fields::keyword;
use crate::base::Result;
use crate::read::frame::{Format, Origin, assemble};
use crate::read::options::Reader;
use crate::read::records::lines;
use crate::read::values::{Cells, Factorizer};
use crate::read::{limits, messages};

fn statements(text: &str) -> impl Iterator<Item = (u64, &str)> + Clone {
    let trimmed = lines(text).map(|(line, text)| (line, text.trim()));
    trimmed.filter(|(_, text)| !text.starts_with('%'))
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
    let height = rows.clone().count();
    limits::check_shape(file, height, attributes.len())?;
    if rows
        .clone()
        .next()
        .is_some_and(|(_, first)| first.starts_with('{'))
    {
        limits::check_sparse_shape(file, height, attributes.len())?;
    }

    let mut gathered: Vec<Factorizer> = attributes.iter().map(|_| Factorizer::default()).collect();
    let mut first_weighted = None;
    for (line, text) in rows {
        let row = fields::row(text, attributes.len(), file, line)?;
        first_weighted = first_weighted.or(row.is_weighted.then_some(line));
        for ((attribute, tokens), cell) in attributes.iter().zip(&mut gathered).zip(&row.cells) {
            attribute.push(cell, tokens, file, line)?;
        }
    }
    (origin.notices).extend(first_weighted.map(messages::weights_left_out));
    origin.format = Format::Arff;
    let categories = attributes.iter().filter(|one| one.is_categorical());
    let reader = reader.clone().text(categories.map(|one| &one.name));
    let names = attributes.into_iter().map(|one| one.name).collect();
    let cells = gathered.into_iter().map(Cells::Text).collect();
    assemble::from_cells(names, cells, &reader, origin)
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
                // A long list of categories may go on over several lines.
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
