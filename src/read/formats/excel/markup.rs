//! What calamine does not report about a sheet, found in the workbook's XML.

use crate::base::Result;
use crate::read::bytes::unpack;
use crate::read::limits;

#[derive(Default)]
pub(super) struct Markup {
    /// In rising order.
    pub(super) hidden_lines: Vec<u64>,
    pub(super) has_formulas: bool,
    /// Whether the workbook asks to be recalculated, because its writer computed no formula.
    pub(super) needs_recalculation: bool,
}

impl Markup {
    /// `sheet` is an index among all the sheets.
    pub(super) fn of(bytes: &[u8], sheet: usize, file: &str) -> Result<Self> {
        let mut archive = unpack::open(bytes, file)?;
        let paths = unpack::entries(&archive);
        let mut part = |wanted: &str| -> Result<String> {
            let Some(path) = paths.iter().find(|path| path.eq_ignore_ascii_case(wanted)) else {
                return Ok(String::new());
            };
            let bytes = unpack::entry(&mut archive, path, limits::BYTES, file)?;
            Ok(String::from_utf8(bytes).unwrap_or_default())
        };
        let (workbook, links) = (
            part("xl/workbook.xml")?,
            part("xl/_rels/workbook.xml.rels")?,
        );
        let id = (tags(&workbook, "sheet").nth(sheet)).and_then(|tag| attribute(tag, "id"));
        let link = tags(&links, "Relationship").find(|tag| attribute(tag, "Id") == id);
        let Some(target) = link.and_then(|tag| attribute(tag, "Target")) else {
            return Ok(Self::default());
        };
        let path = (target.strip_prefix('/')).map_or_else(|| format!("xl/{target}"), String::from);
        let xml = part(&path)?;
        Ok(Self {
            hidden_lines: hidden_lines(&xml),
            // The end of `</f>`, with or without a namespace.
            has_formulas: xml.contains("f>"),
            needs_recalculation: tags(&workbook, "calcPr").any(|tag| is_set(tag, "fullCalcOnLoad")),
        })
    }
}

fn hidden_lines(xml: &str) -> Vec<u64> {
    let (mut hidden, mut line) = (Vec::new(), 0u64);
    if xml.contains("hidden") {
        for tag in tags(xml, "row") {
            let given = attribute(tag, "r").and_then(|number| number.parse().ok());
            line = given.unwrap_or(line.saturating_add(1));
            hidden.extend(is_set(tag, "hidden").then_some(line));
        }
    }
    hidden.sort_unstable();
    hidden
}

/// The text that follows the name of each opening tag with this name, up to the next tag.
fn tags<'a>(xml: &'a str, name: &'a str) -> impl Iterator<Item = &'a str> {
    xml.split('<').filter_map(move |tag| {
        let (own, rest) = tag.split_at(tag.find([' ', '\t', '\r', '\n', '>', '/'])?);
        (without_namespace(own) == name).then_some(rest)
    })
}

fn attribute<'a>(mut tag: &'a str, name: &str) -> Option<&'a str> {
    loop {
        let (own, rest) = tag.split_once('=')?;
        let (quote, rest) = rest.trim_start().split_at_checked(1)?;
        let (value, rest) = rest.split_once(quote)?;
        if without_namespace(own.trim()) == name {
            return Some(value);
        }
        tag = rest;
    }
}

fn is_set(tag: &str, name: &str) -> bool {
    matches!(attribute(tag, name), Some("1" | "true"))
}

fn without_namespace(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}
