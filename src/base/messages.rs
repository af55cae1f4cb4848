//! The wording that every folder shares.

use std::fmt::Display;
use std::io;
use std::path::Path;
use std::str::FromStr;

use super::{Error, ErrorKind, Lang, Notice, NoticeKind, Result, Text};

/// A setting out of range: names the setting, what is allowed and what it got.
pub(crate) fn bad_setting(name: &str, allowed: Text, got: impl Display) -> Error {
    let (en, es) = (allowed.en(), allowed.es());
    Error::new(
        ErrorKind::Setting,
        text!(
            "`{name}` must be {en}, but it is {got}.",
            "`{name}` debe ser {es}, pero vale {got}."
        ),
    )
}

pub(crate) fn not_one_of(setting: &str, choices: &[&str], got: &str) -> Error {
    let choices = choices.join(", ");
    bad_setting(
        setting,
        text!("one of {choices}", "uno de estos: {choices}"),
        got,
    )
}

pub(crate) fn not_positive(setting: &str, got: f64) -> Error {
    bad_setting(
        setting,
        text!("a number above 0", "un número mayor que 0"),
        got,
    )
}

pub(crate) fn below(setting: &str, min: usize, got: impl Display) -> Error {
    bad_setting(setting, text!("{min} or more", "{min} o más"), got)
}

pub(crate) fn outside(
    setting: &str,
    low: impl Display,
    high: impl Display,
    got: impl Display,
) -> Error {
    bad_setting(
        setting,
        text!("from {low} to {high}", "un valor de {low} a {high}"),
        got,
    )
}

impl FromStr for Lang {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let allowed = || text!("en, es or both", "en, es o both");
        Self::from_name(name).ok_or_else(|| bad_setting("lang", allowed(), name))
    }
}

/// "a, b and c".
pub(crate) fn listed(items: impl IntoIterator<Item = impl Into<Text>>) -> Text {
    let items: Vec<Text> = items.into_iter().map(Into::into).collect();
    let last = items.len().saturating_sub(1);
    let join = |list: Text, (at, item): (usize, Text)| match at {
        0 => item,
        _ if at == last => list + text!(" and ", " y ") + item,
        _ => list + ", " + item,
    };
    items.into_iter().enumerate().fold(Text::default(), join)
}

/// A name as it stands inside a sentence: "decision tree", but "MLP" and "NearestMean".
pub(crate) fn in_sentence(name: &Text) -> Text {
    let lower = |name: &str| {
        let mut letters = name.chars();
        let first = letters.next();
        let mut word = letters
            .clone()
            .take_while(|letter| letter.is_alphabetic())
            .peekable();
        match first {
            // A surname keeps its capital.
            _ if name.starts_with("Bayes") => name.to_owned(),
            Some(first) if word.peek().is_some() && word.all(char::is_lowercase) => {
                first.to_lowercase().chain(letters).collect()
            }
            _ => name.to_owned(),
        }
    };
    Text::new(lower(name.en()), lower(name.es()))
}

pub(crate) fn cannot_write_temporary(cause: io::Error) -> Error {
    let folder = std::env::temp_dir();
    let (folder, variable) = (
        folder.display(),
        if cfg!(windows) { "TMP" } else { "TMPDIR" },
    );
    let message = text!(
        "A long result waits in a temporary file, which cannot be written in {folder}: {cause}. Free some space there, or name another folder in the environment variable {variable}.",
        "Un resultado largo se guarda antes en un archivo temporal, que no se puede escribir en {folder}: {cause}. Libera espacio ahí o indica otra carpeta en la variable de entorno {variable}."
    );
    Error::new(ErrorKind::Io, message).caused_by(cause)
}

pub(crate) fn cannot_write(path: &Path, cause: io::Error) -> Error {
    let remedy = match cause.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => text!(
            "Free some space, or choose another disk.",
            "Libera espacio o elige otro disco."
        ),
        io::ErrorKind::BrokenPipe => text!(
            "Check the program that reads it.",
            "Revisa el programa que lo lee."
        ),
        _ => text!(
            "Close it if it is open, or choose another name in a folder that you can write to.",
            "Ciérralo si está abierto, o elige otro nombre en una carpeta en la que puedas escribir."
        ),
    };
    let path = path.display();
    let fault = text!(
        "Cannot write {path}: {cause}. ",
        "No se puede escribir {path}: {cause}. "
    );
    Error::new(ErrorKind::Io, fault + remedy).caused_by(cause)
}

pub(super) fn would_replace_input(path: &Path) -> Error {
    let path = path.display();
    let message = text!(
        "Saving would overwrite {path}, a file that the data or the model was read from. Choose another name.",
        "Al guardar se sobrescribiría {path}, un archivo del que se leen los datos o el modelo. Elige otro nombre."
    );
    Error::new(ErrorKind::Io, message)
}

pub(super) fn same_output(one: &Path, other: &Path) -> Error {
    let (one, other) = (one.display(), other.display());
    let message = text!(
        "{one} and {other} need the same file. Give each output its own name.",
        "{one} y {other} necesitan el mismo archivo. Dale a cada salida su propio nombre."
    );
    Error::new(ErrorKind::Io, message)
}

pub(super) fn read_only(path: &Path) -> Error {
    let path = path.display();
    let message = text!(
        "{path} is read-only, so it was not replaced. Choose another name, or make the file writable.",
        "{path} es de solo lectura, así que no se reemplazó. Elige otro nombre o dale permiso de escritura."
    );
    Error::new(ErrorKind::Io, message).caused_by(io::Error::from(io::ErrorKind::PermissionDenied))
}

pub(super) fn is_a_folder(path: &Path) -> Error {
    let path = path.display();
    let message = text!(
        "Cannot write {path}, because it names a folder. Add the name of a file.",
        "No se puede escribir {path}, porque es el nombre de una carpeta. Añade el nombre de un archivo."
    );
    Error::new(ErrorKind::Io, message).caused_by(io::Error::from(io::ErrorKind::IsADirectory))
}

pub(super) fn not_a_table_name(path: &Path) -> Error {
    let path = path.display();
    let message = text!(
        "A table cannot be saved in the format that the name {path} promises. End the name in .csv, .xlsx, .parquet, .tsv or .csv.gz.",
        "No se puede guardar una tabla en el formato que indica el nombre {path}. Termina el nombre en .csv, .xlsx, .parquet, .tsv o .csv.gz."
    );
    Error::new(ErrorKind::Setting, message)
}

pub(super) fn not_a_model_name(path: &Path) -> Error {
    let path = path.display();
    let message = text!(
        "A model is saved as JSON, and the name {path} promises another format. End the name in .json.",
        "Un modelo se guarda como JSON, y el nombre {path} indica otro formato. Termina el nombre en .json."
    );
    Error::new(ErrorKind::Setting, message)
}

pub(super) fn not_a_chart_name(path: &Path) -> Error {
    let path = path.display();
    let message = text!(
        "A chart is saved as SVG, and the name {path} promises another format. End the name in .svg.",
        "Un gráfico se guarda como SVG, y el nombre {path} indica otro formato. Termina el nombre en .svg."
    );
    Error::new(ErrorKind::Setting, message)
}

pub(super) fn not_a_report_name(path: &Path) -> Error {
    let path = path.display();
    let message = text!(
        "The report is a web page, and {path} is not named as one. End its name in .html.",
        "El informe es una página web, y {path} no tiene nombre de tal. Termina el nombre en .html."
    );
    Error::new(ErrorKind::Setting, message)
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
