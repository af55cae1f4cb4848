//! Messages about the bundled data sets.

use std::path::Path;

use super::wording::{malformed, reading};
use crate::base::{Error, Notice, Text};

pub(crate) fn wrong_checksum(file: &str, source: &str, found: &str, published: &str) -> Error {
    malformed(text!(
        "The copy of {file} at {source} is not the published file: its SHA-256 checksum is {found}, not {published}. Replace it with an unedited copy (saving it in a spreadsheet changes it), or read it as your own data with load().",
        "La copia de {file} en {source} no es el archivo publicado: su suma de verificación SHA-256 es {found} y no {published}. Cámbiala por una copia sin editar (guardarla en una hoja de cálculo la altera), o léela como datos propios con load()."
    ))
}

pub(crate) fn not_in_zip(url: &str, file: &str) -> Error {
    malformed(text!(
        "The zip at {url} does not hold {file}. Put a copy in data/, or set COTEJO_OFFLINE=1 to work on simulated data.",
        "El zip de {url} no contiene {file}. Pon una copia en data/, o define COTEJO_OFFLINE=1 para trabajar con datos simulados."
    ))
}

pub(crate) fn no_such_folder(folder: &Path) -> Notice {
    let folder = folder.display();
    reading(text!(
        "COTEJO_DATA names {folder}, which does not exist.",
        "COTEJO_DATA apunta a {folder}, que no existe."
    ))
}

pub(crate) fn downloading(url: &str) -> Text {
    text!("Downloading {url} (1 MB)…", "Descargando {url} (1 MB)…")
}

pub(crate) fn download_failed(cause: &Text) -> Notice {
    let (en, es) = (cause.en(), cause.es());
    reading(text!(
        "The bank data could not be downloaded: {en}. Restart to try again, or set COTEJO_OFFLINE=1 to stop trying.",
        "No se pudieron descargar los datos del banco: {es}. Reinicia para intentarlo de nuevo, o define COTEJO_OFFLINE=1 para no intentarlo más."
    ))
}

pub(crate) fn timed_out() -> Text {
    text!(
        "the server did not answer in time",
        "el servidor no respondió a tiempo"
    )
}

pub(crate) fn answer_is_no_zip() -> Text {
    text!(
        "the answer was not a zip file",
        "la respuesta no era un archivo zip"
    )
}

pub(crate) fn download_not_saved(cause: &Error) -> Notice {
    let lead = text!(
        "The data was downloaded but not saved. ",
        "Los datos se descargaron, pero no se guardaron. "
    );
    reading(lead + cause.message())
}
