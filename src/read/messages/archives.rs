//! Why a compressed file could not be opened.

use std::io;

use zip::result::ZipError;

use super::errors::damaged;
use super::wording::malformed;
use crate::base::Error;

pub(crate) fn unknown_compression(file: &str, method: &str) -> Error {
    malformed(text!(
        "{file} is compressed with {method}, which Cotejo cannot read. Extract it with a program such as 7-Zip, and load the file that it holds.",
        "{file} está comprimido con {method}, y Cotejo no puede leer ese formato. Descomprímelo con un programa como 7-Zip y carga el archivo que contiene."
    ))
}

/// Tells a sound archive that we cannot read from a damaged one.
pub(crate) fn cannot_unpack(file: &str, cause: impl Into<io::Error>) -> Error {
    let cause = cause.into();
    match cause.get_ref().and_then(|inner| inner.downcast_ref()) {
        Some(ZipError::CompressionMethodNotSupported(number)) => {
            unknown_compression(file, &zip_method(*number))
        }
        Some(ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED)) => malformed(text!(
            "The zip {file} has a password. Extract it, and load the file that it holds.",
            "El zip {file} tiene contraseña. Descomprímelo y carga el archivo que contiene."
        )),
        _ => damaged(file, cause),
    }
}

fn zip_method(number: u16) -> String {
    let name = match number {
        1 => "Shrink",
        2..=5 => "Reduce",
        6 | 10 => "Implode",
        9 => "Deflate64",
        14 => "LZMA",
        20 | 93 => "Zstandard",
        95 => "xz",
        98 => "PPMd",
        99 => "AES",
        _ => return format!("ZIP #{number}"),
    };
    name.to_owned()
}
