//! The parts that a view is made of.

use std::path::PathBuf;

use super::{Chart, TableView};
use crate::base::{Notice, Text};

#[derive(Clone)]
pub(super) enum Block {
    Heading(Text),
    Paragraph(Text),
    Preformatted(Text),
    Notice(Notice),
    /// Whether an exercise is right, and the words for it.
    Mark(bool, Text),
    Links(Vec<PathBuf>),
    Table(Box<TableView>),
    Chart(Box<Chart>),
}
