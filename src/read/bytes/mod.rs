//! From a file to its text: decompression and encodings.

mod blocks;
pub(super) mod encoding;
mod file;
pub(super) mod unpack;

pub(super) use blocks::TextBlocks;
pub(super) use file::{file_name, line_count, read_file, sha256};
pub(super) use unpack::Contents;
