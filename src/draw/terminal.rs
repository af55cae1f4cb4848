//! A view as aligned plain text.

use unicode_width::UnicodeWidthStr;

use super::block::Block;
use super::escape::one_line;
use super::table::GridColumn;
use super::{Chart, TableView};
use crate::base::{Text, printable};

pub(super) fn render(blocks: &[Block]) -> String {
    let blocks: Vec<_> = blocks.iter().map(block).collect();
    printable(&blocks.join("\n\n"))
}

fn block(block: &Block) -> String {
    match block {
        Block::Heading(text) => {
            let heading = one_line(&text.to_string());
            format!("{heading}\n{}", "=".repeat(heading.width().min(100)))
        }
        Block::Paragraph(text) | Block::Mark(_, text) => text.lines().join("\n"),
        Block::Preformatted(text) => text.lines().join("\n\n"),
        Block::Notice(notice) => format!("! {}", notice.message().lines().join("\n  ")),
        Block::Links(files) => {
            let paths = files.iter().map(|file| one_line(&file.to_string_lossy()));
            paths.collect::<Vec<_>>().join("\n")
        }
        Block::Table(shown) => table(shown),
        Block::Chart(shown) => chart(shown),
    }
}

fn chart(chart: &Chart) -> String {
    let body = chart
        .check()
        .map_or_else(|error| error.message().clone(), |()| chart.alt_text());
    let title = one_line(&chart.title().to_string());
    let body = std::iter::once(&body).chain(&chart.notes);
    let lines: Vec<_> = body.flat_map(Text::lines).collect();
    format!("[{title}]\n{}", lines.join("\n"))
}

fn table(table: &TableView) -> String {
    let grid = table.grid();
    let headers = grid.columns.iter().map(|column| column.header.lines());
    let header_lines = headers.map(|lines| lines.len()).max().unwrap_or(0);
    let columns: Vec<_> = (grid.columns.iter())
        .map(|shown| column(shown, header_lines))
        .collect();
    let mut lines: Vec<_> = table.title().lines().into_iter().map(one_line).collect();
    for line in 0..columns.first().map_or(0, Vec::len) {
        let cells: Vec<_> = columns.iter().map(|cells| cells[line].as_str()).collect();
        lines.push(cells.join("  ").trim_end().into());
    }
    lines.extend(grid.notes.iter().flat_map(Text::lines).map(String::from));
    lines.join("\n")
}

/// A column's header, rule and cells, all of one width.
fn column(column: &GridColumn, header_lines: usize) -> Vec<String> {
    let mut lines: Vec<_> = column.header.lines().into_iter().map(one_line).collect();
    lines.resize(header_lines, String::new());
    lines.extend((column.cells.iter()).map(|(text, _)| one_line(&text.to_string())));
    let width = lines.iter().map(|line| line.width()).max().unwrap_or(0);
    lines.insert(header_lines, "-".repeat(width));
    let aligned = |line: String| {
        let padding = " ".repeat(width - line.width());
        if column.numeric {
            padding + &line
        } else {
            line + &padding
        }
    };
    lines.into_iter().map(aligned).collect()
}
