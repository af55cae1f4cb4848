//! One reader for each file format. The contents decide which is used.

mod arff;
mod batches;
mod delimited;
mod excel;
mod headerless;
mod json;
mod libsvm;
mod parquet;
mod whitespace;

use polars::prelude::DataFrame;

pub(crate) use self::batches::{Batches, Halt};
use self::headerless::or_without_header;
use super::bytes::{Contents, encoding, unpack};
use super::frame::{Format, Origin};
use super::options::Reader;
use crate::base::Result;

pub(super) fn read(bytes: Vec<u8>, reader: &Reader, origin: &mut Origin) -> Result<DataFrame> {
    let contents;
    (contents, origin.compression) = unpack::contents(bytes, &origin.name)?;
    match contents {
        Contents::Text(bytes) => read_text(bytes, reader, origin),
        Contents::Workbook(bytes) => or_without_header(reader, origin, |reader, origin| {
            excel::read(&bytes, reader, origin)
        }),
        Contents::Parquet(bytes) => parquet::read(&bytes, reader, origin),
    }
}

fn read_text(bytes: Vec<u8>, reader: &Reader, origin: &mut Origin) -> Result<DataFrame> {
    let label = reader.encoding.as_deref();
    let (text, encoding) = encoding::decode(bytes, label, &origin.name, &mut origin.notices)?;
    if let Some(json) = json::found_in(&text) {
        return json::read(&json, reader, origin);
    }
    if arff::is_arff(&text) {
        return arff::read(&text, reader, origin);
    }
    if libsvm::is_libsvm(&text) {
        return libsvm::read(&text, reader, origin);
    }
    let Some(tabbed) = whitespace::with_tabs(&text, reader, origin)? else {
        return delimited::read(text, encoding, reader, origin);
    };
    drop(text);
    let frame = delimited::read(tabbed, encoding, &reader.clone().separator('\t'), origin)?;
    if let Format::Delimited { separator, .. } = &mut origin.format {
        *separator = ' ';
    }
    Ok(frame)
}
