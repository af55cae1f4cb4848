//! The wording that every folder shares.

use std::fmt::Display;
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

pub(crate) fn cannot_write(path: &Path, cause: std::io::Error) -> Error {
    let path = path.display();
    Error::new(
        ErrorKind::Io,
        text!(
            "Cannot write {path}: {cause}. Choose a folder that you can write to.",
            "No se puede escribir {path}: {cause}. Elige una carpeta en la que puedas escribir."
        ),
    )
    .caused_by(cause)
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
