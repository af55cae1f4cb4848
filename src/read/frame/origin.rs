//! What a table records about its file.

use polars::prelude::{Column, DataFrame, PlHashMap};

use crate::base::{Error, Notice, Text};
use crate::draw::Provenance;
use crate::read::messages;
use crate::read::options::Reader;
use crate::read::values::{ColumnFormat, ColumnMeta, DecimalMark};

/// Where a table came from and how it was read.
#[derive(Clone, Default)]
pub(crate) struct Origin {
    pub(crate) name: String,
    /// What is shown in place of the name, when the rows sum up those of the file.
    pub(crate) title: Option<Text>,
    pub(crate) provenance: Provenance,
    /// `gzip` or `zip`, when the file had to be unpacked.
    pub(crate) compression: Option<&'static str>,
    pub(crate) format: Format,
    /// The decimal marks that the numbers were written with.
    pub(crate) marks: Vec<DecimalMark>,
    /// Whether dates such as 01/02/2024 put the day first, when there were any.
    pub(crate) day_first: Option<bool>,
    /// The options that it was read with.
    pub(crate) options: Reader,
    /// How many columns the file had, and the index among them of each that was kept.
    pub(crate) width: usize,
    pub(crate) indices: Vec<usize>,
    pub(crate) meta: PlHashMap<String, ColumnMeta>,
    /// Why the columns have no names, when the user did not say that they have none.
    pub(crate) header_error: Option<Error>,
    /// Skipped among the rows of data.
    pub(crate) empty_rows: usize,
    /// The rows of the earlier batches, if this is a batch of a file.
    pub(crate) rows_before: usize,
    pub(crate) credit: Option<Text>,
    /// Each column's notices stand here one by one. [`joined`](Self::joined) shortens the list.
    pub(crate) notices: Vec<Notice>,
}

#[derive(Clone, Default)]
pub(crate) enum Format {
    #[default]
    Memory,
    Delimited {
        encoding: &'static str,
        separator: char,
        /// Counted from 1; 0 when there is no header.
        header_line: u64,
    },
    Excel {
        sheet: String,
        header_line: u64,
    },
    Parquet,
    Json,
    Arff,
    Libsvm,
}

impl Origin {
    pub(crate) fn named(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            ..Self::default()
        }
    }

    /// Records the decimal mark and the date order of one more column.
    pub(crate) fn add_conventions(&mut self, mark: Option<DecimalMark>, day_first: Option<bool>) {
        let new_mark = mark.filter(|mark| !self.marks.contains(mark));
        self.marks.extend(new_mark);
        self.day_first = self.day_first.or(day_first);
    }

    /// Some of the notices, with those that many columns share joined.
    pub(crate) fn joined(&self, notices: &[Notice]) -> Vec<Notice> {
        messages::joined_among(notices, self.meta.values().flat_map(|meta| &meta.notices))
    }

    pub(crate) fn has_no_header(&self) -> bool {
        self.width > 0 && self.meta.values().all(|one| one.header.is_empty())
    }

    pub(crate) fn meta(&self, column: &Column) -> ColumnMeta {
        let known = self.meta.get(column.name().as_str());
        known.cloned().unwrap_or_else(|| ColumnMeta::typed(column))
    }

    /// Carries over to `frame`, which was made from `source`, how its columns were read.
    pub(super) fn inherit(&mut self, frame: &DataFrame, source: &DataFrame, from: &Self) {
        self.options.clone_from(&from.options);
        for column in frame.columns() {
            let (Ok(before), Some(own)) = (
                source.column(column.name()),
                self.meta.get_mut(column.name().as_str()),
            ) else {
                continue;
            };
            let mut meta = from.meta(before);
            let same_type = before.dtype() == column.dtype();
            let both_numbers = before.dtype().is_numeric() && column.dtype().is_numeric();
            if !same_type && !both_numbers {
                continue;
            }
            if !same_type || !before.equals_missing(column) {
                (meta.original, meta.lenient) = (own.original.take(), false);
                meta.yes_no = std::mem::take(&mut own.yes_no);
                match (&mut meta.format, &own.format) {
                    (ColumnFormat::Dates { local, .. }, _) => *local = false,
                    (ColumnFormat::Text { .. }, text) => meta.format = text.clone(),
                    _ => {}
                }
            }
            *own = meta;
        }
        if self.has_no_header() {
            self.width = from.width;
        }
    }
}
