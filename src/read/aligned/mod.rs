//! Columns that spaces keep apart, as programs print them.
//!
//! The text is written again with tabs, line for line, so that headers, margins and values follow
//! the rules of any delimited file.

mod gutters;
mod plan;
mod printed;
mod words;

use std::borrow::Cow;

use self::plan::{Cut, Plan};
use super::header::SAMPLE_ROWS;
use super::lines::lines;
use super::origin::Origin;
use super::{Reader, limits, messages};
use crate::base::Result;

type Line<'a> = (u64, &'a str);
type Cells<'a> = Vec<Cow<'a, str>>;

/// `None` unless the text is such a table.
pub(super) fn with_tabs(
    text: &str,
    reader: &Reader,
    origin: &mut Origin,
) -> Result<Option<String>> {
    let first_line = reader.header_line.unwrap_or(0) as u64;
    let wanted =
        lines(text).filter(|&(number, line)| number >= first_line && !printed::is_trim(line));
    let sample: Vec<Line> = wanted.clone().take(SAMPLE_ROWS).collect();
    let is_asked = reader.separator == Some(' ');
    if !is_asked && (reader.separator.is_some() || !may_be_spaced(&sample)) {
        return Ok(None);
    }
    let mut lines: Vec<Line> = wanted.collect();
    let has_header = reader.header_line != Some(0);
    printed::tidy(&mut lines, has_header);
    let Some(plan) = plan::choose(&lines, has_header, is_asked) else {
        printed::check_whole(&lines[..lines.len().min(1)], &origin.name)?;
        return Ok(None);
    };
    printed::check_whole(&lines[plan.start..], &origin.name)?;
    limits::check_shape(&origin.name, lines.len(), plan.width)?;
    rewrite(&plan, &lines, origin).map(Some)
}

/// Whether most lines have spaces inside, and no better claim to another separator.
fn may_be_spaced(sample: &[Line]) -> bool {
    let table = || sample.iter().filter(|(_, line)| !line.starts_with('#'));
    let most = |test: &dyn Fn(&str) -> bool| {
        table().filter(|(_, line)| test(line)).count() * 2 > table().count()
    };
    let Some((_, first)) = table().next() else {
        return false;
    };
    // Under a header like this, commas are part of the cells.
    let is_printed = words::split_at_wide_gaps(first).len() > 2;
    !words::has_separator(first)
        && most(&|line| line.trim().contains([' ', '\t']))
        && !is_tabbed(sample)
        && (is_printed || !most(&words::has_separator))
}

/// Tabs that line columns up come in varying numbers, or beside columns that spaces line up.
fn is_tabbed(sample: &[Line]) -> bool {
    let tabs = |(_, line): &Line| line.matches('\t').count();
    let Some(first) = sample.iter().position(|line| tabs(line) > 0) else {
        return false;
    };
    let table = &sample[first..];
    let has_gaps = |(_, line): &Line| line.split('\t').any(|cell| cell.trim().contains("  "));
    let words = |(_, line): &Line| words::split(line).len();
    let is_steady = table.iter().all(|line| words(line) == words(&table[0]));
    let tabs_vary = table.iter().any(|line| tabs(line) != tabs(&table[0]));
    !(is_steady && (tabs_vary || table.iter().all(has_gaps)))
}

fn rewrite(plan: &Plan, lines: &[Line], origin: &mut Origin) -> Result<String> {
    let (mut text, mut written, mut first_blank) = (String::new(), 1, None);
    for (at, &(number, line)) in lines.iter().enumerate() {
        text.extend((written..number).map(|_| '\n'));
        written = number;
        let cells = match at < plan.start {
            true => vec![line.into()],
            false => plan.cells(lines, at),
        };
        if at >= plan.start && cells.len() != plan.width {
            return Err(messages::ragged_words(
                &origin.name,
                number,
                cells.len(),
                plan.width,
            ));
        }
        if at > plan.start
            && matches!(plan.cut, Cut::Positions(_) | Cut::EverySpace)
            && cells.iter().any(|cell| cell.is_empty())
        {
            first_blank.get_or_insert(number);
        }
        for (place, cell) in cells.iter().enumerate() {
            text.extend((place > 0).then_some('\t'));
            match cell.contains(['"', '\t', '\n', '\r']) {
                true => text.extend([
                    "\"",
                    &cell.replace('"', "\"\"").replace(['\n', '\r'], " "),
                    "\"",
                ]),
                false => text += cell,
            }
        }
    }
    origin
        .notices
        .extend(first_blank.map(messages::blank_place));
    Ok(text)
}
