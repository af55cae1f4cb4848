//! Chooses how to split the lines, and where the table starts.

use std::ops::Range;

use super::words::Fields;
use super::{fixed_width, printed, words};
use crate::base::interrupt::checkpoint;
use crate::read::layout::{SAMPLE_ROWS, mode};
use crate::read::records::{Line, unquote};
use crate::read::values::spelling::{is_blank, is_value};

/// How many lines of titles may stand above a fixed-width table.
const MAX_TITLES: usize = 5;

pub(super) enum Splitter {
    /// At any run of spaces.
    Whitespace,
    /// At each space, so that two together hold an empty cell.
    EverySpace,
    /// At two spaces or more.
    WideSpaces,
    /// At these positions in the line, counted in characters.
    Positions(Vec<Range<usize>>),
}

impl Splitter {
    fn cells<'a>(&self, line: &'a str) -> Fields<'a> {
        checkpoint();
        match self {
            Self::Whitespace => words::split(line),
            Self::EverySpace => words::split_at_every_space(line),
            Self::WideSpaces => words::split_at_wide_spaces(line),
            Self::Positions(columns) => fixed_width::split(line, columns),
        }
    }
}

pub(super) struct Plan {
    pub(super) splitter: Splitter,
    /// The index of the table's first line. Those before it are titles.
    pub(super) start: usize,
    pub(super) width: usize,
    /// Whether the header has no cell for the first column.
    has_row_names: bool,
}

/// The first plan that fits every line. Failing that, the one whose errors should be reported.
pub(super) fn choose(lines: &[Line], has_header: bool, is_given: bool) -> Option<Plan> {
    let by_position = |start| Plan::by_position(start, lines, has_header);
    let is_likely = |plan: &Plan| is_given || plan.looks_like_a_table(lines);
    let fits = |plan: &Plan| is_likely(plan) && plan.mismatches(lines) == 0;
    let by = |splitter: Splitter| Plan::by_counting(splitter, lines);
    let by_count = [
        Splitter::Whitespace,
        Splitter::WideSpaces,
        Splitter::EverySpace,
    ];
    (by(Splitter::Whitespace).filter(|plan| !plan.has_row_names && fits(plan)))
        .or_else(|| (0..=MAX_TITLES).filter_map(by_position).find(fits))
        .or_else(|| by_count.into_iter().filter_map(by).find(fits))
        .or_else(|| {
            by(Splitter::Whitespace)
                .filter(|plan| is_likely(plan) && plan.mismatches(lines) * 3 <= lines.len())
        })
}

impl Plan {
    fn by_position(start: usize, lines: &[Line], has_header: bool) -> Option<Self> {
        let (titles, table) = lines.split_at_checked(start)?;
        let is_title = |(_, line): &Line| line.starts_with('#') || !line.trim().contains("  ");
        let has_names = has_header && !table.first()?.1.split_whitespace().any(is_value);
        if start > 0 && !(has_names && titles.iter().all(is_title)) {
            return None;
        }
        let columns = fixed_width::columns(table, has_header)?;
        Some(Self {
            start,
            width: columns.len(),
            splitter: Splitter::Positions(columns),
            has_row_names: false,
        })
    }

    /// The table starts at the first line with the usual number of cells, or at a header above it
    /// that lacks one for the row names.
    fn by_counting(splitter: Splitter, lines: &[Line]) -> Option<Self> {
        let comments = printed::leading_comments(lines);
        let sample = lines[comments..].iter().take(SAMPLE_ROWS);
        let rows: Vec<Fields> = sample.map(|(_, line)| splitter.cells(line)).collect();
        let width = mode(rows.iter().map(Vec::len));
        let full = rows.iter().position(|row| row.len() == width)?;
        let is_under_a_name = |at: usize| {
            !holds_values(&rows[full..=full], at) && holds_values(&rows[full + 1..], at)
        };
        let has_no_values = !rows[full].iter().any(|cell| is_value(cell));
        let is_header = full == 0 || (has_no_values && (0..width).any(is_under_a_name));
        let has_row_names = !is_header && rows[full - 1].len() + 1 == width && {
            let (above, first) = (lines[comments + full - 1].1, lines[comments + full].1);
            let is_numbered = matches!(&*rows[full][0], "0" | "1");
            is_numbered || above.starts_with(' ') || unquote(first).is_some()
        };
        (width > 1 && (is_header || has_row_names)).then(|| Self {
            splitter,
            start: comments + full - usize::from(has_row_names),
            width,
            has_row_names,
        })
    }

    pub(super) fn cells<'a>(&self, lines: &[Line<'a>], at: usize) -> Fields<'a> {
        let mut cells = self.splitter.cells(lines[at].1);
        if at == self.start && self.has_row_names {
            cells.insert(0, "".into());
        }
        cells
    }

    fn mismatches(&self, lines: &[Line]) -> usize {
        let mismatches =
            (self.start..lines.len()).filter(|&at| self.cells(lines, at).len() != self.width);
        mismatches.count()
    }

    /// One column of names, dates or sentences has spaces too.
    fn looks_like_a_table(&self, lines: &[Line]) -> bool {
        let table = &lines[self.start..lines.len().min(self.start + SAMPLE_ROWS)];
        let [(_, header), body @ ..] = table else {
            return false;
        };
        let is_delimited = |(_, line): &Line| !line.starts_with('#') && words::has_separator(line);
        if lines[..=self.start].iter().any(is_delimited) {
            return false;
        }
        let rows: Vec<Fields> = body
            .iter()
            .map(|(_, line)| self.splitter.cells(line))
            .collect();
        let is_padded = |(_, line): &&Line| line.trim().contains("  ") || line.contains('\t');
        if table.iter().filter(is_padded).count() * 2 > table.len() || header.starts_with('"') {
            return true;
        }
        let names = self.splitter.cells(header);
        if body.is_empty() {
            return names.iter().any(|cell| is_value(cell));
        }
        if names.len() <= 2 {
            let last = |row: &Fields| row.last().map(|cell| cell.to_string());
            let is_unit = last(&rows[0]).is_some_and(|cell| !is_value(&cell));
            let has_one_unit =
                is_unit && rows.len() > 2 && rows.iter().all(|row| last(row) == last(&rows[0]));
            if has_one_unit || body.iter().all(|(_, line)| is_value(line.trim())) {
                return false;
            }
        }
        let is_consistent =
            self.width > 2 && rows.len() > 2 && rows.iter().all(|row| row.len() == self.width);
        is_consistent || (0..self.width).any(|at| holds_values(&rows, at))
    }
}

/// Whether a column has only numbers, dates and missing values. Short rows are ignored.
fn holds_values(rows: &[Fields], column: usize) -> bool {
    let width = rows.first().map_or(0, Vec::len);
    let full = rows.iter().filter(|row| row.len() == width);
    let cells = full.filter_map(|row| row.get(column));
    let mut cells = cells.filter(|cell| !is_blank(cell)).peekable();
    cells.peek().is_some() && cells.all(|cell| is_value(cell))
}
