//! The reading options that a model keeps.

use serde::{Deserialize, Serialize};

use crate::read::frame::Table;
use crate::read::options::Reader;

/// The options that the training file was given.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct SavedOptions {
    separator: Option<char>,
    pub(super) encoding: Option<String>,
    sheet: Option<String>,
    header_line: Option<usize>,
    /// How many columns it had, if they had no names.
    pub(super) unnamed_columns: Option<usize>,
}

impl SavedOptions {
    pub(super) fn from_options(reader: &Reader) -> Self {
        Self {
            separator: reader.separator,
            encoding: reader.encoding.clone(),
            sheet: reader.sheet.clone(),
            header_line: reader.header_line,
            unnamed_columns: None,
        }
    }

    pub(super) fn of(table: &Table) -> Self {
        let origin = table.origin();
        Self {
            unnamed_columns: origin.has_no_header().then_some(origin.width),
            ..Self::from_options(&origin.options)
        }
    }

    /// `reader`, without the options of these kinds.
    pub(super) fn removed_from(reader: &Reader) -> Reader {
        Reader {
            separator: None,
            encoding: None,
            sheet: None,
            header_line: None,
            ..reader.clone()
        }
    }

    /// `reader`, with these options where it has none.
    pub(super) fn as_defaults_for(&self, reader: &Reader) -> Reader {
        let header_line = self.header_line.or(self.unnamed_columns.map(|_| 0));
        Reader {
            separator: reader.separator.or(self.separator),
            encoding: reader.encoding.clone().or(self.encoding.clone()),
            sheet: reader.sheet.clone().or(self.sheet.clone()),
            header_line: reader.header_line.or(header_line),
            ..reader.clone()
        }
    }
}
