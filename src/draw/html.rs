//! A view as HTML. Styles are inline and colours inherited or translucent, so that it survives
//! JupyterLab's sanitiser and suits any theme.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;

use super::block::Block;
use super::table::GridColumn;
use super::{Chart, TableView, escape};
use crate::base::{NoticeKind, Text};

const WARNING: &str = "border-left:4px solid #E69F00;background-color:rgba(230,159,0,0.14)";
const REMARK: &str = "border-left:4px solid #56B4E9;background-color:rgba(86,180,233,0.12)";
const RIGHT: &str = "border-left:4px solid #009E73;background-color:rgba(0,158,115,0.14)";
const SENTENCE: &str = "style=\"margin:0.5em 0\"";
const NOTE: &str = "class=\"cotejo-note\" style=\"margin:0.3em 0;font-size:90%\"";

pub(super) fn render(blocks: &[Block]) -> String {
    let body: String = blocks.iter().map(|part| block(part) + "\n").collect();
    format!("<div class=\"cotejo tex2jax_ignore mathjax_ignore\">\n{body}</div>")
}

fn block(block: &Block) -> String {
    match block {
        Block::Heading(text) => format!(
            "<h4 style=\"margin:1em 0 0.5em;font-weight:bold;line-height:1.3\">{}</h4>",
            stacked(text)
        ),
        Block::Paragraph(text) => paragraphs(text, SENTENCE),
        Block::Preformatted(text) => (text.lines().into_iter())
            .map(escape::markup)
            .map(|text| format!("<pre style=\"margin:0.5em 0;white-space:pre-wrap\">{text}</pre>"))
            .collect(),
        Block::Notice(notice) => callout(notice.message(), Some(notice.kind())),
        Block::Mark(true, text) => boxed(text, "cotejo-notice cotejo-right", RIGHT),
        Block::Mark(false, text) => boxed(text, "cotejo-notice cotejo-not-yet", WARNING),
        Block::Links(files) => {
            let items: String = files.iter().map(|file| link(file)).collect();
            format!("<ul class=\"cotejo-links\">{items}</ul>")
        }
        Block::Table(shown) => table(shown),
        Block::Chart(shown) => chart(shown),
    }
}

fn link(file: &Path) -> String {
    let path = file.to_string_lossy();
    let label = escape::html(&path);
    if file.is_absolute() {
        return format!("<li>{label}</li>");
    }
    let name = escape::markup(&file.file_name().unwrap_or_default().to_string_lossy());
    let address = escape::url_path(&path);
    format!("<li><a href=\"{address}\" download=\"{name}\">{label}</a></li>")
}

/// Each language on its own line.
fn stacked(text: &Text) -> String {
    let lines: Vec<_> = text.lines().into_iter().map(escape::html).collect();
    lines.join("<br>")
}

/// Names between backticks become code.
fn sentence(text: &str) -> String {
    let pieces: Vec<String> = text.split('`').map(escape::html).collect();
    if pieces.len().is_multiple_of(2) {
        return pieces.join("`");
    }
    let pair = |pair: &[String]| match pair {
        [words, name] => format!("{words}<code>{name}</code>"),
        _ => pair.concat(),
    };
    pieces.chunks(2).map(pair).collect()
}

fn paragraphs(text: &Text, attributes: &str) -> String {
    let versions = text.lines();
    let languages = match versions.len() {
        1 => ["", ""],
        _ => [" lang=\"en\"", " lang=\"es\""],
    };
    (versions.into_iter().map(sentence).zip(languages))
        .map(|(text, lang)| format!("<p{lang} {attributes}>{text}</p>"))
        .collect()
}

fn callout(message: &Text, kind: Option<NoticeKind>) -> String {
    // Routine reports look calmer than warnings.
    let (class, tone) = match kind {
        Some(kind) if kind.is_routine() => ("cotejo-notice cotejo-remark", REMARK),
        Some(NoticeKind::Simulated) => ("cotejo-notice cotejo-simulated", WARNING),
        _ => ("cotejo-notice", WARNING),
    };
    boxed(message, class, tone)
}

fn boxed(message: &Text, class: &str, tone: &str) -> String {
    let message = paragraphs(message, SENTENCE);
    format!(
        "<div class=\"{class}\" style=\"{tone};margin:0.5em 0;padding:1px 0.8em\">{message}</div>"
    )
}

fn table(table: &TableView) -> String {
    let grid = table.grid();
    // A caption wraps at its table's width, so a narrow table is widened to hold it.
    let title = table.title().lines();
    let letters = title.iter().map(|line| line.chars().count());
    let width = (letters.max().unwrap_or(0) * 7 / 10).min(36);
    let mut html = format!(
        "<div class=\"cotejo-table\" style=\"overflow-x:auto\">\
         <table style=\"border-collapse:collapse;margin:0.5em 0;min-width:{width}em\">\
         <caption style=\"caption-side:top;text-align:left;font-weight:bold;color:inherit;padding:0.3em 0\">{}</caption>\n<thead><tr>",
        stacked(table.title())
    );
    for column in &grid.columns {
        let (side, header) = (side(column), stacked(&column.header));
        html += &format!("<th style=\"text-align:{side}\">{header}</th>");
    }
    html += "</tr></thead><tbody>\n";
    for row in 0..grid.rows {
        html += "<tr>";
        html.extend(grid.columns.iter().map(|column| cell(column, row)));
        html += "</tr>\n";
    }
    html += "</tbody></table></div>";
    html.extend((grid.notes.iter()).map(|note| paragraphs(note, NOTE)));
    html
}

fn side(column: &GridColumn) -> &'static str {
    if column.numeric { "right" } else { "left" }
}

fn cell(column: &GridColumn, row: usize) -> String {
    let (text, strong) = &column.cells[row];
    let mut content = stacked(text);
    if let Some(seconds) = content.strip_suffix(" s") {
        content = format!("{seconds}&nbsp;s");
    }
    if *strong {
        content = format!("<strong>{content}</strong>");
    }
    format!("<td style=\"text-align:{}\">{content}</td>", side(column))
}

fn chart(chart: &Chart) -> String {
    match chart.svg() {
        Ok(svg) => format!(
            "<div class=\"cotejo-chart\" style=\"margin:0.6em 0\">\
             <img alt=\"{}\" style=\"max-width:100%;height:auto\" src=\"data:image/svg+xml;base64,{}\"></div>",
            escape::markup(&chart.description().to_string()),
            BASE64.encode(svg)
        ),
        Err(error) => callout(&(chart.title().clone() + ": " + error.message()), None),
    }
}
