//! The language: that of `--lang`, else of `COTEJO_LANG`, else of the system.

use std::env;
use std::ffi::OsString;
use std::sync::OnceLock;

use super::{Result, messages};

const LANGUAGES: [&str; 3] = ["en", "es", "both"];
static ASKED: OnceLock<&str> = OnceLock::new();

/// What `--lang` said.
pub fn asked() -> Option<&'static str> {
    ASKED.get().copied()
}

pub fn current() -> &'static str {
    let of_the_environment = || {
        let locale = ["COTEJO_LANG", "LC_ALL", "LC_MESSAGES", "LANG"]
            .into_iter()
            .find_map(|name| env::var(name).ok().filter(|value| !value.is_empty()))?;
        named(locale.split(['_', '-', '.']).next()?)
    };
    asked().or_else(of_the_environment).unwrap_or("en")
}

/// Notes `--lang`, and returns the other arguments. `run`, `report` and `cotejo` keep their own.
pub fn take_option(arguments: &[OsString]) -> Result<Vec<OsString>> {
    let (mut others, mut chosen) = (Vec::<OsString>::new(), None);
    let mut arguments = arguments.iter();
    while let Some(argument) = arguments.next() {
        let is_ours = others
            .first()
            .is_none_or(|it| it != "run" && it != "report" && it != "cotejo");
        let name = match argument.to_str().filter(|_| is_ours) {
            Some("--lang") => arguments.next().cloned().unwrap_or_default(),
            Some(option) if let Some(name) = option.strip_prefix("--lang=") => name.into(),
            _ => {
                others.push(argument.clone());
                continue;
            }
        };
        let name = name.to_string_lossy();
        chosen = Some(named(&name).ok_or_else(|| messages::unknown_language(&name))?);
    }
    if let Some(language) = chosen {
        _ = ASKED.set(language);
    }
    Ok(others)
}

fn named(name: &str) -> Option<&'static str> {
    let is_it = |language: &&str| name.trim().eq_ignore_ascii_case(language);
    LANGUAGES.into_iter().find(is_it)
}
