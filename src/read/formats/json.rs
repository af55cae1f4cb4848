//! Reads a JSON list of records, or JSON Lines. Columns keep the order in which keys first appear.

use std::borrow::Cow;
use std::fmt;

use polars::prelude::{DataFrame, PlIndexMap};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::base::Result;
use crate::base::interrupt::checkpoint;
use crate::read::frame::{Format, Origin, assemble};
use crate::read::options::Reader;
use crate::read::records::trim;
use crate::read::values::{Cells, Factorizer};
use crate::read::{limits, messages};

/// Objects nested more deeply are left out.
const MAX_DEPTH: usize = 8;

/// A header such as `[id],[name]` or `{a};{b}` is not JSON.
fn is_json(text: &[u8]) -> bool {
    let [first, rest @ ..] = text.trim_ascii_start() else {
        return false;
    };
    match (first, rest.trim_ascii_start()) {
        (b'{', [b'"' | b'\'' | b'}', ..]) | (b'[', [b'{' | b'[', ..] | b"]") => true,
        (b'{' | b'[', _) => matches!(rest, [b'\n' | b'\r', ..]),
        _ => false,
    }
}

/// The JSON in `text`, without comment lines above it or a Markdown fence around it.
///
/// Empty lines take the place of those above, so that messages give the file's line numbers.
pub(super) fn found_in(text: &str) -> Option<Cow<'_, str>> {
    let is_above = |line: &&str| {
        let line = line.trim();
        line.is_empty() || ["```", "//", "#"].iter().any(|mark| line.starts_with(mark))
    };
    let above = Vec::from_iter(text.split_inclusive('\n').take_while(is_above));
    let rest = text[above.iter().map(|line| line.len()).sum()..].trim_end();
    let json = rest.strip_suffix("```").unwrap_or(rest);
    is_json(json.as_bytes()).then(|| match above.len() {
        0 => json.into(),
        lines => ("\n".repeat(lines) + json).into(),
    })
}

pub(super) fn read(text: &str, reader: &Reader, origin: &mut Origin) -> Result<DataFrame> {
    let text = with_python_constants_quoted(text);
    let records = records(&text, origin)?;
    let mut columns = Columns {
        file: &origin.name,
        by_name: PlIndexMap::default(),
        rows: 0,
        line: 1,
    };
    let mut counted = 0;
    for record in &records {
        checkpoint();
        // Each record is a slice of the text.
        let start = record.get().as_ptr().addr() - text.as_ptr().addr();
        columns.line += text[counted..start].matches('\n').count() as u64;
        counted = start;
        columns.push_members("", record, 0)?;
        columns.rows += 1;
        limits::check_shape(columns.file, records.len(), columns.by_name.len())?;
    }
    let (mut names, mut cells, mut left_out) = (Vec::new(), Vec::new(), Vec::new());
    for (name, mut column) in columns.by_name {
        if column.has_lists {
            left_out.push(messages::type_left_out(&name));
        } else if column.has_values || !column.has_objects {
            column.pad(records.len());
            names.push(name);
            cells.push(Cells::Text(column.tokens));
        }
    }
    if names.is_empty() {
        return Err(messages::no_records(&origin.name));
    }
    origin.notices.extend(messages::joined(&left_out));
    origin.format = Format::Json;
    assemble::from_cells(names, cells, reader, origin)
}

/// The items of a list, the lines of JSON Lines, or the items of an object's only list of objects.
fn records<'a>(text: &'a str, origin: &mut Origin) -> Result<Vec<&'a RawValue>> {
    let file = origin.name.as_str();
    let mut records = Vec::new();
    for value in serde_json::Deserializer::from_str(text).into_iter::<&RawValue>() {
        checkpoint();
        let value = value.map_err(|cause| messages::bad_json(file, cause))?;
        records.extend(items(value).unwrap_or_else(|| vec![value]));
    }
    let is_one_object = records.len() == 1 && text.trim_start().starts_with('{');
    let Some(members) = is_one_object.then(|| members(records[0])).flatten() else {
        return Ok(records);
    };
    let is_object = |value: &RawValue| value.get().starts_with('{');
    let mut lists = (members.iter())
        .filter_map(|(key, value)| Some((key, items(value)?)))
        .filter(|(_, items)| items.first().is_some_and(|first| is_object(first)));
    match (lists.next(), lists.next()) {
        (Some((key, items)), None) => {
            origin.notices.push(messages::records_under(key));
            Ok(items)
        }
        // pandas by default writes an object for each column.
        (None, _) if !members.iter().all(|(_, value)| is_object(value)) => Ok(records),
        _ => Err(messages::no_records(file)),
    }
}

struct Columns<'a> {
    file: &'a str,
    by_name: PlIndexMap<String, Column>,
    /// How many records are complete.
    rows: usize,
    /// Where the current record starts.
    line: u64,
}

#[derive(Default)]
struct Column {
    tokens: Factorizer,
    has_values: bool,
    has_objects: bool,
    has_lists: bool,
}

impl Column {
    /// A key that a record lacks is a missing value.
    fn pad(&mut self, rows: usize) {
        (self.tokens.rows()..rows).for_each(|_| self.tokens.push("", 0));
    }
}

impl Columns<'_> {
    /// A nested object gives columns such as `address.city`, like `json_normalize` in pandas.
    fn push_members(&mut self, prefix: &str, object: &RawValue, depth: usize) -> Result<()> {
        let (file, line) = (self.file, self.line);
        let not_a_record = || messages::not_a_record(file, line, object.get());
        for (key, value) in members(object).ok_or_else(not_a_record)? {
            let name = if depth == 0 {
                key
            } else {
                [prefix, &key].join(".")
            };
            let column = self.by_name.entry(name.clone()).or_default();
            if column.tokens.rows() > self.rows {
                return Err(messages::key_twice(file, line, &name));
            }
            column.pad(self.rows);
            let json = value.get();
            match json.as_bytes()[0] {
                b'{' if depth < MAX_DEPTH => {
                    column.has_objects = true;
                    self.push_members(&name, value, depth + 1)?;
                    continue;
                }
                b'{' | b'[' => column.has_lists = true,
                b'n' => column.tokens.push("", line),
                b't' | b'f' => column.tokens.push(json, line),
                b'"' => {
                    // Half of a surrogate pair cannot be decoded, so it stays as it is written.
                    let text = serde_json::from_str(json)
                        .unwrap_or_else(|_| json.trim_matches('"').to_owned());
                    column.tokens.push(trim(&text), line);
                }
                _ => column.tokens.push_typed(json, true, line),
            }
            column.has_values |= json != "null";
        }
        Ok(())
    }
}

fn items(list: &RawValue) -> Option<Vec<&RawValue>> {
    (list.get().starts_with('[')).then(|| serde_json::from_str(list.get()).ok())?
}

fn members(object: &RawValue) -> Option<Vec<(String, &RawValue)>> {
    Some(serde_json::from_str::<Members>(object.get()).ok()?.0)
}

/// An object's keys and values in their order. serde_json's own map sorts them.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

/// Python writes `NaN` and `Infinity` without quotes, which JSON does not allow.
fn with_python_constants_quoted(text: &str) -> Cow<'_, str> {
    const CONSTANTS: [&str; 3] = ["NaN", "Infinity", "-Infinity"];
    if !CONSTANTS.iter().any(|word| text.contains(word)) {
        return text.into();
    }
    let (mut quoted, mut copied) = (String::with_capacity(text.len()), 0);
    let (mut in_string, mut escaped) = (false, false);
    for (at, symbol) in text.char_indices() {
        in_string ^= symbol == '"' && !escaped;
        escaped = symbol == '\\' && !escaped;
        if !in_string
            && at >= copied
            && let Some(word) = CONSTANTS.iter().find(|word| text[at..].starts_with(*word))
        {
            quoted.extend([&text[copied..at], "\"", word, "\""]);
            copied = at + word.len();
        }
    }
    (quoted + &text[copied..]).into()
}
