//! Columns as a file, in the format that its name asks for.

use std::io::{Read, Seek, Write};
use std::path::Path;

use flate2::Compression;
use flate2::read::GzEncoder;
use polars::prelude::{Column, DataFrame};
use polars_io::prelude::{ParquetCompression, ParquetWriter};
use tempfile::SpooledTempFile;

use super::{csv, workbook};
use crate::base::messages::{cannot_write, cannot_write_temporary};
use crate::base::{Result, TableFormat};

/// `path` is only named in errors.
pub(crate) fn table_bytes(columns: &[Column], format: TableFormat, path: &Path) -> Result<Vec<u8>> {
    match format {
        TableFormat::Delimited { separator, gzip } => {
            let (text, mut bytes) = (csv::write(columns, separator, true)?, Vec::new());
            (as_file(&text[..], text.is_ascii(), gzip).read_to_end(&mut bytes))
                .map_err(|cause| cannot_write(path, cause))?;
            Ok(bytes)
        }
        TableFormat::Workbook => workbook::file_bytes(columns, path),
        TableFormat::Parquet => {
            let mut bytes = Vec::new();
            let mut frame = DataFrame::new_infer_height(columns.to_vec())?;
            (ParquetWriter::new(&mut bytes).with_compression(ParquetCompression::Snappy))
                .finish(&mut frame)?;
            Ok(bytes)
        }
    }
}

/// Delimited text, written a batch of rows at a time. A long one waits in a temporary file.
pub(crate) struct DelimitedText {
    spool: SpooledTempFile,
    separator: u8,
    has_header: bool,
    is_ascii: bool,
}

impl DelimitedText {
    pub(crate) fn new(separator: u8, bytes_in_memory: usize) -> Self {
        Self {
            spool: SpooledTempFile::new(bytes_in_memory),
            separator,
            has_header: false,
            is_ascii: true,
        }
    }

    pub(crate) fn append(&mut self, columns: &[Column]) -> Result<()> {
        let bytes = csv::write(columns, self.separator, !self.has_header)?;
        self.has_header = true;
        self.is_ascii &= bytes.is_ascii();
        self.spool.write_all(&bytes).map_err(cannot_write_temporary)
    }

    /// The text so far, from its start.
    pub(crate) fn plain(&mut self) -> Result<impl Read> {
        self.spool.rewind().map_err(cannot_write_temporary)?;
        Ok(&mut self.spool)
    }

    pub(crate) fn as_file(&mut self, gzip: bool) -> Result<Box<dyn Read + '_>> {
        let is_ascii = self.is_ascii;
        Ok(as_file(self.plain()?, is_ascii, gzip))
    }
}

fn as_file<'a>(text: impl Read + 'a, is_ascii: bool, gzip: bool) -> Box<dyn Read + 'a> {
    // Excel garbles accents unless the file starts with a byte order mark.
    let mark = if is_ascii { "" } else { "\u{FEFF}" };
    let text = mark.as_bytes().chain(text);
    match gzip {
        true => Box::new(GzEncoder::new(text, Compression::default())),
        false => Box::new(text),
    }
}
