//! A column's declaration, and the cells that it allows.

use polars::prelude::PlIndexSet;

use super::date_pattern::Pattern;
use super::fields::{self, Cell, keyword};
use crate::base::Result;
use crate::read::messages;
use crate::read::records::unquote;
use crate::read::values::{Factorizer, spelling};

pub(super) struct Attribute {
    pub(super) name: String,
    kind: Kind,
}

enum Kind {
    Numeric,
    Nominal(PlIndexSet<String>),
    Text,
    Date(Pattern),
}

impl Attribute {
    /// From what follows `@attribute`.
    pub(super) fn declared(text: &str, file: &str, line: u64) -> Result<Self> {
        let bare = || {
            let (name, rest) = text.split_at(text.find([' ', '\t', '{'])?);
            Some((name.into(), rest))
        };
        let malformed = || messages::bad_declaration(file, line, text);
        let (name, kind) = unquote(text).or_else(bare).ok_or_else(malformed)?;
        let kind = kind.trim_start();
        let (token, rest) = keyword(kind);
        // KEEL writes a range after the type.
        let kind = match token.split('[').next().unwrap_or_default() {
            "numeric" | "real" | "integer" => Kind::Numeric,
            "string" => Kind::Text,
            "date" => Kind::Date(Pattern::new(rest)),
            "relational" => return Err(messages::relational(file, line, &name)),
            _ => Kind::Nominal(categories(kind).ok_or_else(malformed)?),
        };
        let name = name.into_owned();
        Ok(Self { name, kind })
    }

    /// Whether its cells stay text even if they look like numbers.
    pub(super) fn is_categorical(&self) -> bool {
        match &self.kind {
            Kind::Nominal(categories) => categories
                .iter()
                .any(|one| spelling::boolean(one).is_none()),
            Kind::Text => true,
            Kind::Numeric | Kind::Date(_) => false,
        }
    }

    pub(super) fn push(
        &self,
        cell: &Cell,
        tokens: &mut Factorizer,
        file: &str,
        line: u64,
    ) -> Result<()> {
        let text = match (cell, &self.kind) {
            (Cell::Text(text), _) => text.trim(),
            (Cell::Zero, Kind::Numeric) => "0",
            (Cell::Zero, Kind::Nominal(categories)) => {
                categories.first().map_or("", String::as_str)
            }
            (Cell::Zero | Cell::Missing, _) => "",
        };
        let name = &self.name;
        match &self.kind {
            _ if text.is_empty() => tokens.push(text, line),
            Kind::Text => tokens.push(text, line),
            Kind::Numeric if text.parse::<f64>().is_ok() => tokens.push_typed(text, true, line),
            Kind::Nominal(categories) if categories.contains(text) => tokens.push(text, line),
            Kind::Date(pattern) if let Some(iso) = pattern.iso(text) => tokens.push(&iso, line),
            _ if spelling::is_plainly_missing(text) => tokens.push("", line),
            Kind::Numeric => return Err(messages::not_numeric(file, line, name, text)),
            Kind::Nominal(_) => return Err(messages::undeclared_category(file, line, name, text)),
            Kind::Date(pattern) => {
                return Err(messages::not_a_date(file, line, name, text, &pattern.java));
            }
        }
        Ok(())
    }
}

fn categories(braced: &str) -> Option<PlIndexSet<String>> {
    let (cells, rest) = fields::list(braced.strip_prefix('{')?, 2)?;
    let categories = cells.into_iter().filter_map(|cell| match cell {
        Cell::Text(category) => Some(category.trim().to_owned()),
        Cell::Missing | Cell::Zero => None,
    });
    rest.starts_with('}').then(|| categories.collect())
}
