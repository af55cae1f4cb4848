//! The wording of errors and notices, one file for each stage.

pub(crate) mod checks;
pub(crate) mod eval;
pub(crate) mod model;
pub(crate) mod prep;
pub(crate) mod read;
pub(crate) mod read_data;
pub(crate) mod read_notices;
pub(crate) mod show;
pub(crate) mod spark;
pub(crate) mod study;
pub(crate) mod verdict;

use std::path::Path;

use crate::{Error, ErrorKind, Notice, NoticeKind, Text};

/// A setting out of range: names the setting, what is allowed and what it got.
pub(crate) fn bad_setting(name: &str, allowed: Text, got: impl std::fmt::Display) -> Error {
    let (en, es) = (allowed.en(), allowed.es());
    Error::new(
        ErrorKind::Setting,
        text!(
            "`{name}` must be {en}, but it is {got}.",
            "`{name}` debe ser {es}, pero vale {got}."
        ),
    )
}

pub(crate) fn cannot_write(path: &Path, cause: &std::io::Error) -> Error {
    let path = path.display();
    Error::new(
        ErrorKind::Io,
        text!(
            "Cannot write {path}: {cause}. Choose a folder that you can write to.",
            "No se puede escribir {path}: {cause}. Elige una carpeta en la que puedas escribir."
        ),
    )
}

pub(crate) fn table_operation_failed(cause: &polars::error::PolarsError) -> Error {
    Error::new(
        ErrorKind::Data,
        text!(
            "polars could not process the table: {cause}. Check the columns' names, types and lengths.",
            "polars no pudo procesar la tabla: {cause}. Revisa los nombres, tipos y longitudes de las columnas."
        ),
    )
}

pub(crate) fn simulated() -> Notice {
    Notice::new(
        NoticeKind::Simulated,
        text!(
            "Simulated data: these figures say nothing about the real bank. For the real file, download https://archive.ics.uci.edu/static/public/222/bank+marketing.zip into data/, or set COTEJO_DATA to its folder.",
            "Datos simulados: estas cifras no dicen nada del banco real. Para usar el archivo real, descarga https://archive.ics.uci.edu/static/public/222/bank+marketing.zip en data/, o indica su carpeta en COTEJO_DATA."
        ),
    )
}
