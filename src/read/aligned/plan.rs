//! Chooses where to cut the lines, and where the table starts.

use std::ops::Range;

use super::{Cells, Line, gutters, words};
use crate::base::interrupt::checkpoint;
use crate::read::header::{self, SAMPLE_ROWS};
use crate::read::lines::unquote;
use crate::read::spelling::{is_missing_among_values, is_value};

/// How many lines of titles may stand above a table that is cut by position.
const MOST_TITLES: usize = 5;

pub(super) enum Cut {
    /// At any run of spaces.
    Words,
    /// At each space, so that two together hold an empty cell.
    EverySpace,
    /// At two spaces or more.
    WideGaps,
    /// At these places in the line, counted in characters.
    Positions(Vec<Range<usize>>),
}

impl Cut {
    fn cells<'a>(&self, line: &'a str) -> Cells<'a> {
        checkpoint();
        match self {
            Self::Words => words::split(line),
            Self::EverySpace => words::split_at_every_space(line),
            Self::WideGaps => words::split_at_wide_gaps(line),
            Self::Positions(columns) => gutters::split(line, columns),
        }
    }
}

pub(super) struct Plan {
    pub(super) cut: Cut,
    /// The place of the table's first line. Those before it are titles.
    pub(super) start: usize,
    pub(super) width: usize,
    /// Whether the header has no cell for the first column.
    has_row_names: bool,
}

/// The first way of cutting that fits every line. Failing that, the one whose faults to report.
pub(super) fn choose(lines: &[Line], has_header: bool, is_asked: bool) -> Option<Plan> {
    let by_position = |start| Plan::by_position(start, lines, has_header);
    let is_likely = |plan: &Plan| is_asked || plan.looks_like_a_table(lines);
    let fits = |plan: &Plan| is_likely(plan) && plan.misfits(lines) == 0;
    let by = |cut: Cut| Plan::by_counting(cut, lines);
    (by(Cut::Words).filter(|plan| !plan.has_row_names && fits(plan)))
        .or_else(|| (0..=MOST_TITLES).filter_map(by_position).find(fits))
        .or_else(|| {
            [Cut::Words, Cut::WideGaps, Cut::EverySpace]
                .into_iter()
                .filter_map(by)
                .find(fits)
        })
        .or_else(|| {
            by(Cut::Words).filter(|plan| is_likely(plan) && plan.misfits(lines) * 3 <= lines.len())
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
        let columns = gutters::columns(table, has_header)?;
        Some(Self {
            start,
            width: columns.len(),
            cut: Cut::Positions(columns),
            has_row_names: false,
        })
    }

    /// The table starts at the first line with the usual number of cells, or at a header above it
    /// that lacks one for the row names.
    fn by_counting(cut: Cut, lines: &[Line]) -> Option<Self> {
        let comments = lines
            .iter()
            .take_while(|(_, line)| line.starts_with('#'))
            .count();
        let sample = lines[comments..].iter().take(SAMPLE_ROWS);
        let rows: Vec<Cells> = sample.map(|(_, line)| cut.cells(line)).collect();
        let width = header::commonest(rows.iter().map(Vec::len));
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
            cut,
            start: comments + full - usize::from(has_row_names),
            width,
            has_row_names,
        })
    }

    pub(super) fn cells<'a>(&self, lines: &[Line<'a>], at: usize) -> Cells<'a> {
        let mut cells = self.cut.cells(lines[at].1);
        if at == self.start && self.has_row_names {
            cells.insert(0, "".into());
        }
        cells
    }

    fn misfits(&self, lines: &[Line]) -> usize {
        let misfits =
            (self.start..lines.len()).filter(|&at| self.cells(lines, at).len() != self.width);
        misfits.count()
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
        let rows: Vec<Cells> = body.iter().map(|(_, line)| self.cut.cells(line)).collect();
        let has_gaps = |(_, line): &&Line| line.trim().contains("  ") || line.contains('\t');
        if table.iter().filter(has_gaps).count() * 2 > table.len() || header.starts_with('"') {
            return true;
        }
        if body.is_empty() {
            return self.cut.cells(header).iter().any(|cell| is_value(cell));
        }
        if self.cut.cells(header).len() <= 2 {
            let last = |row: &Cells| row.last().map(|cell| cell.to_string());
            let is_unit = last(&rows[0]).is_some_and(|cell| !is_value(&cell));
            let has_one_unit =
                is_unit && rows.len() > 2 && rows.iter().all(|row| last(row) == last(&rows[0]));
            if has_one_unit || body.iter().all(|(_, line)| is_value(line.trim())) {
                return false;
            }
        }
        let is_steady =
            self.width > 2 && rows.len() > 2 && rows.iter().all(|row| row.len() == self.width);
        is_steady || (0..self.width).any(|at| holds_values(&rows, at))
    }
}

/// Whether a column has numbers or dates, and otherwise only gaps. Short rows have no say.
fn holds_values(rows: &[Cells], column: usize) -> bool {
    let width = rows.first().map_or(0, Vec::len);
    let cells = rows
        .iter()
        .filter(|row| row.len() == width)
        .filter_map(|row| row.get(column));
    let mut cells = cells
        .filter(|cell| !cell.is_empty() && !is_missing_among_values(cell))
        .peekable();
    cells.peek().is_some() && cells.all(|cell| is_value(cell))
}
