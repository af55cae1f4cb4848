//! Whitespace-delimited and fixed-width tables, as programs print them.
//!
//! The text is rewritten with tabs, line for line. Its header, totals and values then follow the
//! rules of any delimited file.

mod fixed_width;
mod plan;
mod printed;
mod words;

use self::plan::{Plan, Splitter};
use crate::base::Result;
use crate::read::frame::Origin;
use crate::read::layout::SAMPLE_ROWS;
use crate::read::options::Reader;
use crate::read::records::{Line, lines};
use crate::read::{limits, messages};

/// `None` unless the text is such a table.
pub(super) fn with_tabs(
    text: &str,
    reader: &Reader,
    origin: &mut Origin,
) -> Result<Option<String>> {
    let first_line = reader.header_line.unwrap_or(0) as u64;
    let wanted =
        lines(text).filter(|&(number, line)| number >= first_line && !printed::is_decoration(line));
    let sample: Vec<Line> = wanted.clone().take(SAMPLE_ROWS).collect();
    let is_given = reader.separator == Some(' ');
    if !is_given && (reader.separator.is_some() || !may_be_spaced(&sample)) {
        return Ok(None);
    }
    let mut lines: Vec<Line> = wanted.collect();
    let has_header = reader.header_line != Some(0);
    printed::tidy(&mut lines, has_header);
    let Some(plan) = plan::choose(&lines, has_header, is_given) else {
        printed::check_complete(&lines[..lines.len().min(1)], &origin.name)?;
        return Ok(None);
    };
    printed::check_complete(&lines[plan.start..], &origin.name)?;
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
    let is_printed = words::split_at_wide_spaces(first).len() > 2;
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
    let is_padded = |(_, line): &Line| line.split('\t').any(|cell| cell.trim().contains("  "));
    let words = |(_, line): &Line| words::split(line).len();
    let is_consistent = table.iter().all(|line| words(line) == words(&table[0]));
    let tabs_vary = table.iter().any(|line| tabs(line) != tabs(&table[0]));
    !(is_consistent && (tabs_vary || table.iter().all(is_padded)))
}

fn rewrite(plan: &Plan, lines: &[Line], origin: &mut Origin) -> Result<String> {
    let (mut text, mut last_line, mut first_blank) = (String::new(), 1, None);
    for (at, &(number, line)) in lines.iter().enumerate() {
        text.extend((last_line..number).map(|_| '\n'));
        last_line = number;
        let cells = match at < plan.start {
            true => vec![line.into()],
            false => plan.cells(lines, at),
        };
        if at >= plan.start && cells.len() != plan.width {
            let (file, found) = (&origin.name, cells.len());
            return Err(messages::ragged_words(file, number, found, plan.width));
        }
        if at > plan.start
            && matches!(plan.splitter, Splitter::Positions(_) | Splitter::EverySpace)
            && cells.iter().any(|cell| cell.is_empty())
        {
            first_blank.get_or_insert(number);
        }
        for (position, cell) in cells.iter().enumerate() {
            text.extend((position > 0).then_some('\t'));
            if cell.contains(['"', '\t', '\n', '\r']) {
                let escaped = cell.replace('"', "\"\"").replace(['\n', '\r'], " ");
                text.extend(["\"", &escaped, "\""]);
            } else {
                text += cell;
            }
        }
    }
    (origin.notices).extend(first_blank.map(messages::blank_cell));
    Ok(text)
}
