//! Tells the kinds of text file apart.

use polars::prelude::DataFrame;

use super::origin::{Format, Origin};
use super::{Reader, aligned, arff, delimited, encoding, libsvm};
use crate::base::Result;

pub(super) fn read(bytes: Vec<u8>, reader: &Reader, origin: &mut Origin) -> Result<DataFrame> {
    let (text, encoding) = encoding::decode(bytes, reader.encoding.as_deref(), origin)?;
    if arff::is_arff(&text) {
        return arff::read(&text, reader, origin);
    }
    if libsvm::is_libsvm(&text) {
        return libsvm::read(&text, reader, origin);
    }
    let Some(tabbed) = aligned::with_tabs(&text, reader, origin)? else {
        return delimited::read(text, encoding, reader, origin);
    };
    drop(text);
    let frame = delimited::read(tabbed, encoding, &reader.clone().separator('\t'), origin)?;
    if let Format::Delimited { separator, .. } = &mut origin.format {
        *separator = ' ';
    }
    Ok(frame)
}
