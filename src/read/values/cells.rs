//! A column's cells while a file is being read, before their type is known.

use super::factorize::Factorizer;
use super::number::{DecimalMark, Notation};
use super::original::{KEPT, OriginalText, style_of_number};
use super::{number, spelling};

pub(crate) enum Cells {
    Numeric(PlainNumbers),
    Text(Factorizer),
    /// Not gathered on this pass, or given up on.
    Skipped,
}

impl Cells {
    pub(crate) fn is_empty(&self) -> bool {
        match self {
            Self::Numeric(plain) => plain.values.is_empty(),
            Self::Text(tokens) => tokens.rows() == 0,
            Self::Skipped => true,
        }
    }

    /// A numeric column that meets any other spelling is skipped, to be read again as text.
    #[inline]
    pub(crate) fn push(&mut self, cell: &str, line: u64) {
        match self {
            Self::Numeric(plain) => {
                if !plain.push(cell) {
                    *self = Self::Skipped;
                }
            }
            Self::Text(tokens) => tokens.push(cell, line),
            Self::Skipped => {}
        }
    }

    /// Adds the cells of a later chunk of the file, whose lines were counted from `first_line`.
    pub(crate) fn append(&mut self, later: Self, first_line: u64) {
        match (&mut *self, later) {
            (Self::Numeric(plain), Self::Numeric(later)) => {
                (plain.original).append(later.original, plain.values.len());
                plain.values.extend(later.values);
                plain.notation = plain.notation.max(later.notation);
            }
            (Self::Text(tokens), Self::Text(later)) => tokens.append(later, first_line),
            _ => *self = Self::Skipped,
        }
    }
}

/// Numbers as a program prints them, with NaN where one is missing.
pub(crate) struct PlainNumbers {
    pub(crate) values: Vec<f64>,
    pub(crate) mark: DecimalMark,
    /// The greatest notation among its cells.
    pub(crate) notation: Notation,
    pub(crate) original: OriginalText,
}

impl PlainNumbers {
    pub(crate) fn new(mark: DecimalMark) -> Self {
        Self {
            values: Vec::new(),
            mark,
            notation: Notation::Integer,
            original: OriginalText::new(mark),
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, cell: &str) -> bool {
        match number::plain(cell, self.mark) {
            Some((value, notation)) => {
                if notation != Notation::Integer || cell == "-0" {
                    (self.original).record(self.values.len(), style_of_number(cell), cell);
                }
                self.values.push(value);
                self.notation = self.notation.max(notation);
            }
            None if spelling::is_plainly_missing(cell) => {
                if !cell.is_empty() {
                    self.original.record(self.values.len(), KEPT, cell);
                }
                self.values.push(f64::NAN);
            }
            None => return false,
        }
        true
    }
}
