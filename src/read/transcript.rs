//! What it takes to write a column's cells out again, so that they can be read in another way.
//!
//! Most cells follow from their value: text and whole numbers cost nothing, and a decimal one byte
//! for its number of places. Only the rest are kept in full.

use std::borrow::Cow;
use std::iter::repeat;

use polars::prelude::{Column, DataType, PlHashMap};

use super::cells::{Word, Words};
use super::number::Mark;
use super::table::texts_of;
use crate::base::Result;

/// How a cell follows from its value. Up to 15, it is the number of decimal places.
pub(super) type Style = u8;
/// A whole number, text that was not changed, or an empty cell.
pub(super) const AS_SHOWN: Style = 0;
/// With all the digits that a float has, as programs print one.
const FULL_PRECISION: Style = 0x7e;
pub(super) const KEPT: Style = 0x7f;
/// Added for a number that a spreadsheet stored as one.
const STORED: Style = 0x80;
/// No UTF-8 text has this byte.
const END: u8 = 0xff;

#[derive(Clone, Default)]
pub(super) struct Transcript {
    /// Rows past its end are `AS_SHOWN`.
    styles: Vec<Style>,
    kept: Vec<u8>,
    decimal_comma: bool,
}

/// The style of a cell that `number::plain` can read.
#[inline]
pub(super) fn style_of_number(cell: &str) -> Style {
    const LONGEST_EXACT: usize = 16;
    let body = cell.strip_prefix('-').unwrap_or(cell).as_bytes();
    let places = body.iter().rev().position(|byte| !byte.is_ascii_digit());
    match places {
        None if cell == "-0" => KEPT,
        None => AS_SHOWN,
        _ if body.len() > LONGEST_EXACT => FULL_PRECISION,
        Some(places @ 1..) if matches!(body[body.len() - 1 - places], b'.' | b',') => places as u8,
        Some(_) => KEPT,
    }
}

impl Transcript {
    pub(super) fn new(mark: Mark) -> Self {
        Self {
            decimal_comma: mark == Mark::Comma,
            ..Self::default()
        }
    }

    /// From a style for each distinct word.
    pub(super) fn of(words: &[Word], mut styles: Vec<Style>, codes: &[u32], mark: Mark) -> Self {
        for (style, word) in styles.iter_mut().zip(words) {
            *style |= if word.stored_as_number { STORED } else { 0 };
        }
        let mut transcript = Self::new(mark);
        if styles.iter().any(|&style| style & !STORED == KEPT) {
            for (row, &code) in codes.iter().enumerate() {
                transcript.note(row, styles[code as usize], &words[code as usize].text);
            }
        } else if styles.iter().any(|&style| style != AS_SHOWN) {
            transcript.styles = codes.iter().map(|&code| styles[code as usize]).collect();
        }
        transcript.shrunk()
    }

    #[inline]
    pub(super) fn note(&mut self, row: usize, style: Style, cell: &str) {
        if style == AS_SHOWN {
            return;
        }
        if self.styles.len() < row {
            self.styles.resize(row, AS_SHOWN);
        }
        self.styles.push(style);
        if style & !STORED == KEPT {
            self.kept.extend(cell.as_bytes());
            self.kept.push(END);
        }
    }

    pub(super) fn append(&mut self, later: Self, first_row: usize) {
        if !later.styles.is_empty() {
            self.styles.resize(first_row, AS_SHOWN);
            self.styles.extend(later.styles);
            self.kept.extend(later.kept);
        }
    }

    pub(super) fn shrunk(mut self) -> Self {
        self.styles.shrink_to_fit();
        self.kept.shrink_to_fit();
        self
    }

    /// Each row's style, with its text if that was kept.
    fn rows(&self) -> impl Iterator<Item = (Style, Option<Cow<'_, str>>)> {
        let mut kept = self.kept.split(|&byte| byte == END);
        let styles = self.styles.iter().copied().chain(repeat(AS_SHOWN));
        styles.map(move |style| match style & !STORED {
            KEPT => (style, kept.next().map(String::from_utf8_lossy)),
            _ => (style, None),
        })
    }

    fn number(&self, value: f64, style: Style) -> String {
        let text = match style & !STORED {
            _ if value.is_nan() => String::new(),
            FULL_PRECISION => format!("{value:?}"),
            places => format!("{value:.*}", usize::from(places)),
        };
        match self.decimal_comma && style & STORED == 0 {
            true => text.replace('.', ","),
            false => text,
        }
    }

    /// Hands over each cell of `column`, and whether it was stored as a number.
    pub(super) fn replay(&self, column: &Column, mut take: impl FnMut(&str, bool)) -> Result<()> {
        if column.dtype() == &DataType::Float64 {
            for (value, (style, kept)) in column.f64()?.iter().zip(self.rows()) {
                let shown = || self.number(value.unwrap_or(f64::NAN), style).into();
                take(&kept.unwrap_or_else(shown), style & STORED != 0);
            }
        } else {
            for (shown, (style, kept)) in texts_of(column)?.iter().zip(self.rows()) {
                take(kept.as_deref().unwrap_or(shown), style & STORED != 0);
            }
        }
        Ok(())
    }

    /// The cells that gave these `values`, one on each line from `first_line`.
    pub(super) fn words(&self, values: &[f64], first_line: u64) -> Words {
        let (mut words, mut first_rows) = (Words::default(), PlHashMap::default());
        for (row, (&value, (style, kept))) in values.iter().zip(self.rows()).enumerate() {
            let line = first_line + row as u64;
            match (
                kept,
                *first_rows.entry((value.to_bits(), style)).or_insert(row),
            ) {
                (Some(kept), _) => words.push(&kept, line),
                (None, first) if first < row => words.push_as_in(first),
                (None, _) => words.push(&self.number(value, style), line),
            }
        }
        words
    }
}
