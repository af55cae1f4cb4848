//! Sniffs a delimited file's dialect: its separator, its header, and where its rows start.

use std::sync::Arc;

use super::header::read_header;
use super::repeated::HeaderRows;
use super::sample::{Row, SAMPLE_ROWS, counts_up, mode};
use super::totals;
use crate::base::{Notice, Result};
use crate::read::bytes::line_count;
use crate::read::options::Reader;
use crate::read::records::{OpenQuote, Records};
use crate::read::values::{DecimalMark, number};
use crate::read::{limits, messages};

/// The comma comes last because it is the likeliest to occur inside cells, and so loses a tie.
const SEPARATORS: [u8; 4] = *b"\t;|,";
/// With the wrong separator a stray quote can make one row of a whole file.
const SAMPLE_BYTES: usize = 4 << 20;

pub(crate) struct Dialect<'a> {
    pub(crate) separator: u8,
    /// 0 when there is no header.
    pub(crate) header_line: u64,
    pub(crate) names: Vec<String>,
    pub(crate) header: HeaderRows,
    /// The first rows under the header.
    pub(crate) sample: Arc<Vec<Row>>,
    /// A cursor at the first of those rows.
    pub(crate) body: Records<'a>,
}

pub(crate) fn sniff<'a>(
    file: &str,
    text: &'a str,
    reader: &Reader,
    notices: &mut Vec<Notice>,
) -> Result<Dialect<'a>> {
    let declared = declared_separator(text);
    let first_line = match reader.header_line {
        Some(line @ 1..) => line as u64,
        _ => 1 + u64::from(declared.is_some()),
    };
    let start = |separator| from_line(text, separator, first_line);
    let separator = match reader.separator.map(|symbol| symbol as u8).or(declared) {
        Some(separator) => separator,
        None => sniff_separator(start, notices),
    };
    let (mut rows, open_quote) = sample(start(separator));
    let Some(first) = rows.first() else {
        return Err(match (open_quote, reader.header_line) {
            (Some(OpenQuote(line)), _) => messages::open_quote(file, line),
            (None, Some(2..)) => messages::nothing_at_line(file, first_line),
            (None, _) => messages::empty_file(file),
        });
    };
    if let Some(OpenQuote(line)) = open_quote.filter(|quote| quote.0 < first.line) {
        return Err(messages::open_quote(file, line));
    }
    limits::check_shape(file, 1, first.cells.len())?;
    if reader.header_line == Some(0) {
        let names = vec![String::new(); first.cells.len()];
        let body = start(separator);
        return Ok(Dialect {
            separator,
            header_line: 0,
            names,
            header: HeaderRows::default(),
            sample: rows.into(),
            body,
        });
    }
    let found = read_header(file, &rows, reader.header_line.is_some(), notices)?;
    let (mut names, last_header_line) = (found.names, rows[found.rows - 1].line);
    let mut sample = rows.split_off(found.rows);
    sample.retain(|row| found.cells.repeated_in(&row.cells).is_none());
    // R writes row numbers without a cell for them in the header.
    let one_more = |row: &Row| row.cells.len() == names.len() + 1;
    if (sample.iter()).all(|row| one_more(row) && !row.cells[names.len()].is_empty())
        && counts_up(sample.iter().map(|row| row.cells[0].as_str()))
    {
        names.insert(0, String::new());
    }
    let mut body = from_line(text, separator, last_header_line);
    (body.read(&mut Vec::new())).map_err(|OpenQuote(line)| messages::open_quote(file, line))?;
    Ok(Dialect {
        separator,
        header_line: found.line,
        names,
        header: found.cells,
        sample: sample.into(),
        body,
    })
}

impl Dialect<'_> {
    /// The same dialect, for the rows of another `text`. They start on this `line`.
    pub(crate) fn continued<'b>(&self, text: &'b str, line: u64) -> Dialect<'b> {
        let mut body = Records::new(text, self.separator);
        body.line = line;
        Dialect {
            separator: self.separator,
            header_line: self.header_line,
            names: self.names.clone(),
            header: self.header.clone(),
            sample: Arc::clone(&self.sample),
            body,
        }
    }

    /// Leaves off a last line of totals, or the fence that closes a table pasted from Markdown.
    pub(crate) fn drop_total(&mut self, notices: &mut Vec<Notice>) {
        let body = &self.body;
        let Some(start) = body.last_line().filter(|_| self.header_line > 0) else {
            return;
        };
        let (above, last_line) = body.rest().split_at(start - body.at);
        let (mut rows, _) = sample(Records::new(last_line, self.separator));
        // Counting lines takes a pass over the file, so it waits for a likely word.
        let may_be_footer = |row: &Row| row.cell(0) == "```" || totals::total_column(row).is_some();
        let Some(mut last) = rows.pop().filter(may_be_footer) else {
            return;
        };
        last.line = body.line + line_count(above.as_bytes()) - 1;
        if totals::is_total(&last, &self.sample) {
            notices.push(messages::total_skipped(last.line));
        } else if last.cell(0) != "```" {
            return;
        }
        Arc::make_mut(&mut self.sample).retain(|row| row.line < last.line);
        self.body = body.until(start);
    }
}

fn from_line(text: &str, separator: u8, line: u64) -> Records<'_> {
    let mut records = Records::new(text, separator);
    while records.line < line && !records.rest().is_empty() {
        records.skip_line();
    }
    records
}

/// Excel's first line `sep=;`.
fn declared_separator(text: &str) -> Option<u8> {
    let (key, rest) = text.trim_start_matches('"').split_at_checked(4)?;
    let [separator, after @ ..] = rest.split(['\n', '\r']).next()?.as_bytes() else {
        return None;
    };
    let only_padding = after
        .iter()
        .all(|byte| byte == separator || b"\" ".contains(byte));
    (key.eq_ignore_ascii_case("sep=") && separator.is_ascii() && only_padding).then_some(*separator)
}

/// The first rows that are not empty, and the first line left out for its quotes.
fn sample(mut records: Records) -> (Vec<Row>, Option<OpenQuote>) {
    let (mut rows, mut open_quote, mut cells) = (Vec::new(), None, Vec::new());
    let mut bytes = 0;
    while rows.len() < SAMPLE_ROWS && bytes < SAMPLE_BYTES && !records.rest().is_empty() {
        let before = records.clone();
        match records.read(&mut cells) {
            Ok(()) if cells.iter().all(|cell| cell.is_empty()) => continue,
            Ok(()) => rows.push(Row {
                line: before.line,
                cells: cells.iter().map(|cell| cell.to_string()).collect(),
            }),
            Err(quote) => {
                open_quote.get_or_insert(quote);
                bytes += SAMPLE_BYTES / SAMPLE_ROWS;
                records = before.clone();
                records.skip_line();
            }
        }
        bytes += records.at - before.at;
    }
    (rows, open_quote)
}

/// The separator that most often splits neighbouring rows into the same number of cells.
fn sniff_separator<'a>(start: impl Fn(u8) -> Records<'a>, notices: &mut Vec<Notice>) -> u8 {
    let samples = SEPARATORS.map(|separator| sample(start(separator)).0);
    if is_one_column_of_numbers(&samples[0]) {
        return SEPARATORS[0];
    }
    let scores = samples.map(|rows| consistency(&rows));
    let best = scores.into_iter().max().flatten();
    let mut winners = (SEPARATORS.into_iter().zip(scores))
        .filter(|&(_, score)| score.is_some() && score == best)
        .map(|(separator, _)| separator);
    let chosen = winners.next().unwrap_or(b',');
    if let Some(other) = winners.next() {
        notices.push(messages::ambiguous_separator(chosen.into(), other.into()));
    }
    chosen
}

/// One name above numbers that have decimal commas.
fn is_one_column_of_numbers(lines: &[Row]) -> bool {
    let [name, below @ ..] = lines else {
        return false;
    };
    let is_number = |row: &Row| number::parse(row.cell(0), DecimalMark::Comma).is_some();
    !name.cell(0).contains(',')
        && below.iter().any(|row| row.cell(0).contains(','))
        && below.iter().all(is_number)
}

/// How many neighbouring rows have the usual width, then how many rows are split at all.
fn consistency(rows: &[Row]) -> Option<(usize, usize)> {
    let widths: Vec<usize> = rows.iter().map(|row| row.cells.len()).collect();
    let split = || widths.iter().copied().filter(|&width| width > 1);
    // A few semicolons in a file of one column separate nothing.
    if *widths.first()? == 1 && *widths.last()? == 1 && split().count() * 2 <= widths.len() {
        return None;
    }
    let usual = mode(split());
    let consistent = widths.windows(2).filter(|pair| *pair == [usual; 2]);
    Some((consistent.count(), split().count()))
}
