//! What it takes to write a column's cells out again, so that they can be read in another way.
//!
//! Most cells follow from their value: text and whole numbers cost nothing, and a decimal one byte
//! for its number of places. Only the rest are kept in full.

use polars::prelude::{Column, DataType};

use super::cells::Word;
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
        if styles.iter().any(|&style| style != AS_SHOWN) {
            for (row, &code) in codes.iter().enumerate() {
                transcript.note(row, styles[code as usize], &words[code as usize].text);
            }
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

    /// Hands over each cell of `column`, and whether it was stored as a number.
    pub(super) fn replay(&self, column: &Column, mut take: impl FnMut(&str, bool)) -> Result<()> {
        let mut kept = self.kept.split(|&byte| byte == END);
        let mut styles = self.styles.iter().copied();
        let mut next = |shown: &dyn Fn(Style) -> String| {
            let style = styles.next().unwrap_or(AS_SHOWN);
            let cell = match style & !STORED {
                KEPT => String::from_utf8_lossy(kept.next().unwrap_or_default()),
                _ if self.decimal_comma && style & STORED == 0 => {
                    shown(style).replace('.', ",").into()
                }
                style => shown(style).into(),
            };
            take(&cell, style & STORED != 0);
        };
        if column.dtype() != &DataType::Float64 {
            (texts_of(column)?.iter()).for_each(|text| next(&|_| text.clone()));
            return Ok(());
        }
        for value in column.f64()?.iter() {
            next(&|style| match (value, style) {
                (None, _) => String::new(),
                (Some(value), FULL_PRECISION) => format!("{value:?}"),
                (Some(value), places) => format!("{value:.*}", usize::from(places)),
            });
        }
        Ok(())
    }
}
