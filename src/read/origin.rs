use polars::prelude::PlHashMap;
use sha2::{Digest, Sha256};

use super::Reader;
use super::number::Mark;
use super::written::Written;
use crate::base::{Error, Notice, Text};
use crate::draw::Provenance;

/// Where a table came from and how it was read.
#[derive(Clone, Default)]
pub(crate) struct Origin {
    pub(crate) name: String,
    pub(crate) provenance: Provenance,
    /// `gzip` or `zip`, when the file had to be unpacked.
    pub(crate) packing: Option<&'static str>,
    pub(crate) format: Format,
    /// The decimal marks that the numbers were written with.
    pub(crate) marks: Vec<Mark>,
    /// Whether dates such as 01/02/2024 put the day first, when there were any.
    pub(crate) day_first: Option<bool>,
    /// The options that it was read with.
    pub(super) asked: Reader,
    /// How many columns the file had, and the place among them of each that was kept.
    pub(super) width: usize,
    pub(super) places: Vec<usize>,
    pub(super) written: PlHashMap<String, Written>,
    /// Why the columns have no names, when the user did not say that they have none.
    pub(super) header_doubt: Option<Error>,
    /// Skipped among the rows of data.
    pub(crate) empty_rows: usize,
    pub(crate) credit: Option<Text>,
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
}

pub(super) fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}
