//! A column's cells while a file is being read, before their type is known.

use polars::prelude::PlHashMap;

use super::number::{Mark, Shape};
use super::transcript::{KEPT, Transcript, style_of_number};
use super::{number, spelling};

pub(super) enum Cells {
    Plain(Plain),
    Words(Words),
    /// Not gathered on this pass, or given up on.
    Skipped,
}

impl Cells {
    /// A plain column that meets any other spelling is skipped, to be read again as words.
    #[inline]
    pub(super) fn push(&mut self, cell: &str, line: u64) {
        match self {
            Self::Plain(plain) => {
                if !plain.push(cell) {
                    *self = Self::Skipped;
                }
            }
            Self::Words(words) => words.push(cell, line),
            Self::Skipped => {}
        }
    }

    /// Adds the cells of a later part of the file, whose lines were counted from `first_line`.
    pub(super) fn append(&mut self, later: Self, first_line: u64) {
        match (&mut *self, later) {
            (Self::Plain(plain), Self::Plain(later)) => {
                (plain.transcript).append(later.transcript, plain.values.len());
                plain.values.extend(later.values);
                plain.shape = plain.shape.max(later.shape);
            }
            (Self::Words(words), Self::Words(later)) => words.append(later, first_line),
            _ => *self = Self::Skipped,
        }
    }
}

/// Numbers as a program prints them, with NaN where one is missing.
pub(super) struct Plain {
    pub(super) values: Vec<f64>,
    pub(super) mark: Mark,
    /// The most telling shape seen.
    pub(super) shape: Shape,
    pub(super) transcript: Transcript,
}

impl Plain {
    pub(super) fn new(mark: Mark) -> Self {
        Self {
            values: Vec::new(),
            mark,
            shape: Shape::Whole,
            transcript: Transcript::new(mark),
        }
    }

    #[inline]
    pub(super) fn push(&mut self, cell: &str) -> bool {
        match number::plain(cell, self.mark) {
            Some((value, shape)) => {
                if shape != Shape::Whole || cell == "-0" {
                    (self.transcript).note(self.values.len(), style_of_number(cell), cell);
                }
                self.values.push(value);
                self.shape = self.shape.max(shape);
            }
            None if spelling::is_plainly_missing(cell) => {
                if !cell.is_empty() {
                    self.transcript.note(self.values.len(), KEPT, cell);
                }
                self.values.push(f64::NAN);
            }
            None => return false,
        }
        true
    }
}

/// Cells kept as text. Each distinct one is stored, and later parsed, only once.
#[derive(Default)]
pub(super) struct Words {
    code_of: PlHashMap<Box<str>, u32>,
    /// Their texts stay in `code_of` until the column is finished.
    words: Vec<Word>,
    codes: Vec<u32>,
}

#[derive(Clone, Default)]
pub(crate) struct Word {
    pub(crate) text: Box<str>,
    /// Where it first occurs.
    pub(crate) line: u64,
    pub(crate) count: usize,
    /// A spreadsheet stored it as a number, so its point is a decimal point.
    pub(super) stored_as_number: bool,
}

impl Words {
    #[inline]
    pub(super) fn push(&mut self, cell: &str, line: u64) {
        let code = self.count(cell, line, 1);
        self.codes.push(code);
    }

    /// Adds the word of an earlier `row` once more.
    pub(super) fn push_as_in(&mut self, row: usize) {
        let code = self.codes[row];
        self.words[code as usize].count += 1;
        self.codes.push(code);
    }

    pub(super) fn push_number(&mut self, cell: &str, line: u64) {
        let code = self.count(cell, line, 1);
        self.words[code as usize].stored_as_number = true;
        self.codes.push(code);
    }

    pub(super) fn rows(&self) -> usize {
        self.codes.len()
    }

    /// Adds the zeros that a sparse file leaves unwritten, up to this many `rows`.
    pub(super) fn pad_with_zeros(&mut self, rows: usize, line: u64) {
        if rows > self.rows() {
            let code = self.count("0", line, rows - self.rows());
            self.codes.resize(rows, code);
        }
    }

    #[inline]
    fn count(&mut self, text: &str, line: u64, times: usize) -> u32 {
        let code = (self.code_of.get(text).copied()).unwrap_or_else(|| self.add(text, line));
        self.words[code as usize].count += times;
        code
    }

    fn add(&mut self, text: &str, line: u64) -> u32 {
        let next = self.words.len() as u32;
        let code = *self
            .code_of
            .entry(spelling::composed(text).into())
            .or_insert(next);
        if code == next {
            self.words.push(Word {
                line,
                ..Word::default()
            });
        }
        code
    }

    fn append(&mut self, later: Self, first_line: u64) {
        let (words, codes) = later.finish();
        let new_codes: Vec<u32> = (words.iter())
            .map(|word| self.count(&word.text, first_line + word.line, word.count))
            .collect();
        (self.codes).extend(codes.iter().map(|&code| new_codes[code as usize]));
    }

    /// The distinct words in order of appearance, and each row's place among them.
    pub(super) fn finish(mut self) -> (Vec<Word>, Vec<u32>) {
        for (text, code) in self.code_of {
            self.words[code as usize].text = text;
        }
        (self.words, self.codes)
    }
}
