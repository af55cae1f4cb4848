//! Splits delimited text into records of trimmed cells, without copying them.
//!
//! The `csv` crate accepts a quote that never closes and swallows the rows after it, misreads a
//! space before a quote, and counts only `\n` as a line. Saved files have all three.

use std::borrow::Cow;

use crate::read::limits;

/// A quote opens on this line and does not close where its cell ends.
pub(crate) struct OpenQuote(pub(crate) u64);

/// A cursor over the records of a text.
#[derive(Clone)]
pub(crate) struct Records<'a> {
    text: &'a str,
    /// An ASCII character, so that no split falls inside a character.
    separator: u8,
    pub(crate) at: usize,
    pub(crate) line: u64,
}

impl<'a> Records<'a> {
    pub(crate) fn new(text: &'a str, separator: u8) -> Self {
        Self {
            text,
            separator,
            at: 0,
            line: 1,
        }
    }

    pub(crate) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The start of the first line after byte `at`, from which lines are counted afresh from 0.
    pub(crate) fn line_after(&self, at: usize) -> Self {
        let mut next = Self { at, ..self.clone() };
        next.skip_line();
        Self { line: 0, ..next }
    }

    /// The start of the last line that has more than spaces and separators, if one lies ahead.
    pub(crate) fn last_line(&self) -> Option<usize> {
        let blank = |c: char| c.is_whitespace() || c == char::from(self.separator);
        let filled = self.rest().trim_end_matches(blank);
        filled.rfind(['\n', '\r']).map(|end| self.at + end + 1)
    }

    /// The same cursor, over the text before byte `end`.
    pub(crate) fn until(&self, end: usize) -> Self {
        Self {
            text: &self.text[..end],
            ..self.clone()
        }
    }

    /// Moves to the next line, whatever quotes this one holds.
    pub(crate) fn skip_line(&mut self) {
        while !matches!(self.peek(), None | Some(b'\n' | b'\r')) {
            self.at += 1;
        }
        self.end_line();
    }

    /// Replaces `cells` with those of the next row.
    pub(crate) fn read(&mut self, cells: &mut Vec<Cow<'a, str>>) -> Result<(), OpenQuote> {
        cells.clear();
        loop {
            self.skip_spaces();
            let cell = match self.peek() {
                Some(b'"') => self.quoted()?,
                _ => Cow::Borrowed(self.bare()),
            };
            // One cell past the limit is enough to refuse the row.
            if cells.len() <= limits::COLUMNS {
                cells.push(cell);
            }
            if self.peek() != Some(self.separator) {
                self.end_line();
                return Ok(());
            }
            self.at += 1;
        }
    }

    #[inline]
    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    #[inline]
    fn ends_cell(&self, byte: u8) -> bool {
        byte == self.separator || byte == b'\n' || byte == b'\r'
    }

    #[inline]
    fn skip_spaces(&mut self) {
        while self.peek() == Some(b' ') && self.separator != b' ' {
            self.at += 1;
        }
    }

    fn end_line(&mut self) {
        self.at += usize::from(self.peek() == Some(b'\r'));
        self.at += usize::from(self.peek() == Some(b'\n'));
        self.line += 1;
    }

    #[inline(always)]
    fn bare(&mut self) -> &'a str {
        let rest = self.rest();
        let cell = &rest[..length_before(self.separator, rest.as_bytes())];
        self.at += cell.len();
        trim(cell)
    }

    #[inline]
    fn quoted(&mut self) -> Result<Cow<'a, str>, OpenQuote> {
        let (bytes, opening) = (self.text.as_bytes(), self.at);
        let (mut closing, mut escapes, mut breaks) = (opening + 1, false, false);
        loop {
            closing += length_before(b'"', &bytes[closing..]);
            match bytes.get(closing) {
                None => return Err(OpenQuote(self.line)),
                Some(b'"') if bytes.get(closing + 1) != Some(&b'"') => break,
                Some(b'"') => (closing, escapes) = (closing + 1, true),
                Some(_) => breaks = true,
            }
            closing += 1;
        }
        self.at = closing + 1;
        self.skip_spaces();
        if self.peek().is_some_and(|byte| !self.ends_cell(byte)) {
            // In `"Big" Joe` the quotes are part of the text, unless they hide the cell's end.
            let quoted = &bytes[opening..closing];
            if quoted.iter().any(|&byte| self.ends_cell(byte)) {
                return Err(OpenQuote(self.line));
            }
            self.at = opening;
            return Ok(Cow::Borrowed(self.bare()));
        }
        let inside = &self.text[opening + 1..closing];
        if !escapes && !breaks {
            return Ok(Cow::Borrowed(trim(inside)));
        }
        let cell = inside.replace("\r\n", "\n").replace('\r', "\n");
        self.line += cell.matches('\n').count() as u64;
        Ok(Cow::Owned(trim(&cell).replace("\"\"", "\"")))
    }
}

/// How many bytes come before the first `wanted` or line break.
///
/// Testing eight bytes at once spares a mispredicted branch for each cell, and cells are too short
/// for a call to `memchr` to pay.
#[inline(always)]
fn length_before(wanted: u8, bytes: &[u8]) -> usize {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let (stops, mut length) = ([wanted, b'\n', b'\r'], 0);
    while let Some(&eight) = bytes[length..].first_chunk() {
        // A byte equal to a stop becomes 0, and only a 0 gains its top bit by losing 1.
        let zeroed = stops.map(|stop| u64::from_le_bytes(eight) ^ (ONES * u64::from(stop)));
        let [a, b, c] = zeroed.map(|word| word.wrapping_sub(ONES) & !word & (ONES << 7));
        if a | b | c != 0 {
            return length + (a | b | c).trailing_zeros() as usize / 8;
        }
        length += 8;
    }
    let tail = bytes[length..].iter();
    length + tail.take_while(|byte| !stops.contains(byte)).count()
}

/// Drops outer spaces, and the invisible marks that pasting and joining files leave.
#[inline]
pub(crate) fn trim(cell: &str) -> &str {
    let visible = |end: Option<&u8>| end.is_none_or(u8::is_ascii_graphic);
    if visible(cell.as_bytes().first()) && visible(cell.as_bytes().last()) {
        return cell;
    }
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{feff}' | '\u{200b}'))
}
