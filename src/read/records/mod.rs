//! From text to rows of cells.

mod lines;
mod tokenizer;

pub(super) use lines::{Line, lines, unquote};
pub(super) use tokenizer::{OpenQuote, Records, trim};
