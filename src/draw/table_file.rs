//! Columns as a file, in the format that its name asks for.

use std::io::Write;
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use polars::prelude::{Column, DataFrame};
use polars_io::prelude::{ParquetCompression, ParquetWriter};

use super::{csv, workbook};
use crate::base::messages::cannot_write;
use crate::base::{Result, TableFormat};

/// `path` is only named in errors.
pub(crate) fn table_bytes(columns: &[Column], format: TableFormat, path: &Path) -> Result<Vec<u8>> {
    match format {
        TableFormat::Delimited { separator, gzip } => {
            let bytes = csv::file_bytes(columns, separator)?;
            match gzip {
                true => gzipped(&bytes).map_err(|cause| cannot_write(path, cause)),
                false => Ok(bytes),
            }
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

fn gzipped(bytes: &[u8]) -> std::io::Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes)?;
    encoder.finish()
}
