//! Factorises a column's text, as pandas does: its tokens, and a code for each row.

use polars::prelude::PlHashMap;

use super::spelling;
use crate::read::token::Token;

/// Cells kept as text. Each distinct one is stored once, and later parsed once.
#[derive(Default)]
pub(crate) struct Factorizer {
    code_of: PlHashMap<Box<str>, u32>,
    /// Their texts stay in `code_of` until the column is finished.
    tokens: Vec<Token>,
    codes: Vec<u32>,
}

impl Factorizer {
    #[inline]
    pub(crate) fn push(&mut self, cell: &str, line: u64) {
        let code = self.count(cell, line, 1);
        self.codes.push(code);
    }

    /// Adds the token of an earlier `row` once more.
    pub(super) fn push_as_in(&mut self, row: usize) {
        let code = self.codes[row];
        self.tokens[code as usize].count += 1;
        self.codes.push(code);
    }

    /// Adds a cell from a format that says whether it is a number.
    pub(crate) fn push_typed(&mut self, cell: &str, is_number: bool, line: u64) {
        let code = self.count(cell, line, 1);
        self.tokens[code as usize].stored_as_number |= is_number;
        self.codes.push(code);
    }

    /// Adds a cell that a workbook stored as a time or a duration.
    pub(crate) fn push_seconds(&mut self, seconds: &str, line: u64) {
        let code = self.count(seconds, line, 1);
        let token = &mut self.tokens[code as usize];
        (token.stored_as_number, token.stored_as_time) = (true, true);
        self.codes.push(code);
    }

    pub(crate) fn rows(&self) -> usize {
        self.codes.len()
    }

    /// Adds the zeros that a sparse file leaves unwritten, up to this many `rows`.
    pub(crate) fn pad_with_zeros(&mut self, rows: usize, line: u64) {
        if rows > self.rows() {
            let code = self.count("0", line, rows - self.rows());
            self.codes.resize(rows, code);
        }
    }

    #[inline]
    fn count(&mut self, text: &str, line: u64, times: usize) -> u32 {
        let code = (self.code_of.get(text).copied()).unwrap_or_else(|| self.add(text, line));
        self.tokens[code as usize].count += times;
        code
    }

    fn add(&mut self, text: &str, line: u64) -> u32 {
        let next = self.tokens.len() as u32;
        let key = spelling::composed(text).into();
        let code = *self.code_of.entry(key).or_insert(next);
        if code == next {
            self.tokens.push(Token {
                line,
                ..Token::default()
            });
        }
        code
    }

    pub(crate) fn append(&mut self, later: Self, first_line: u64) {
        let (tokens, codes) = later.finish();
        let new_codes: Vec<u32> = (tokens.iter())
            .map(|token| self.count(&token.text, first_line + token.line, token.count))
            .collect();
        (self.codes).extend(codes.iter().map(|&code| new_codes[code as usize]));
    }

    /// The tokens in order of appearance, and each row's code: its index among them.
    pub(crate) fn finish(mut self) -> (Vec<Token>, Vec<u32>) {
        for (text, code) in self.code_of {
            self.tokens[code as usize].text = text;
        }
        (self.tokens, self.codes)
    }
}
