use std::fmt;
use std::sync::RwLock;

use serde::{Deserialize, Serialize};

/// Builds a [`Text`] from an English and a Spanish format string, or from one for both.
///
/// ```
/// let rows = 12;
/// let note = cotejo::text!("{rows} rows", "{rows} filas");
/// assert_eq!(note.es(), "12 filas");
/// assert_eq!(cotejo::text!("{rows} filas").en(), "12 filas");
/// ```
#[macro_export]
macro_rules! text {
    ($en:literal, $es:literal $(,)?) => {
        $crate::Text::formatted(::std::format_args!($en), ::std::format_args!($es))
    };
    ($only:literal $(,)?) => {
        $crate::Text::from(::std::format!($only))
    };
}

/// Like `text!`, but each [`Text`] named after the strings is filled in with its own language.
macro_rules! phrase {
    ($en:literal, $es:literal, $($part:ident),+ $(,)?) => {
        $crate::Text::new(
            { $(let $part = $part.en();)+ format!($en) },
            { $(let $part = $part.es();)+ format!($es) },
        )
    };
}

/// The language of tables, charts and messages.
///
/// ```
/// # use cotejo::prelude::*;
/// let lang: Lang = "es".parse()?;
/// assert_eq!(lang, Lang::Es); // `lang.set()` would show everything in Spanish
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lang {
    /// English.
    En,
    /// Spanish.
    Es,
    /// English, then Spanish.
    Both,
}

static CHOSEN: RwLock<Option<Lang>> = RwLock::new(None);

impl Lang {
    /// The language in force: the last one [`set`](Self::set), else `COTEJO_LANG`, else English.
    pub fn current() -> Self {
        let chosen = CHOSEN.read().ok().and_then(|chosen| *chosen);
        chosen
            .or_else(|| Self::from_name(&std::env::var("COTEJO_LANG").ok()?))
            .unwrap_or(Self::En)
    }

    /// Shows everything in this language from now on.
    pub fn set(self) {
        if let Ok(mut chosen) = CHOSEN.write() {
            *chosen = Some(self);
        }
    }

    pub(super) fn from_name(name: &str) -> Option<Self> {
        match name.trim().to_lowercase().as_str() {
            "en" => Some(Self::En),
            "es" => Some(Self::Es),
            "both" => Some(Self::Both),
            _ => None,
        }
    }
}

/// Plain text in English and Spanish. It is never read as markup.
///
/// ```
/// # use cotejo::prelude::*;
/// let title = Text::new("Accuracy", "Exactitud") + " (%)";
/// assert_eq!((title.en(), title.es()), ("Accuracy (%)", "Exactitud (%)"));
/// ```
#[derive(Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Text {
    en: String,
    es: String,
}

impl Clone for Text {
    #[inline(never)]
    fn clone(&self) -> Self {
        Self::new(&self.en, &self.es)
    }
}

impl Text {
    /// Pairs an English text with its Spanish. [`text!`](crate::text) also formats values.
    pub fn new(en: impl Into<String>, es: impl Into<String>) -> Self {
        Self {
            en: en.into(),
            es: es.into(),
        }
    }

    /// For `text!`. The thousands of messages would each inline two calls of `format!`.
    #[doc(hidden)]
    #[inline(never)]
    pub fn formatted(en: fmt::Arguments, es: fmt::Arguments) -> Self {
        Self::new(fmt::format(en), fmt::format(es))
    }

    #[inline(never)]
    fn joined(self, tail: Self) -> Self {
        Self::new(self.en + &tail.en, self.es + &tail.es)
    }

    /// The English.
    pub fn en(&self) -> &str {
        &self.en
    }

    /// The Spanish.
    pub fn es(&self) -> &str {
        &self.es
    }

    /// The versions to show in the current language: one, or two that differ.
    pub(crate) fn lines(&self) -> Vec<&str> {
        self.lines_in(Lang::current())
    }

    /// Those versions, one on each line and safe for a terminal.
    pub(crate) fn printable_lines(&self) -> String {
        let lines: Vec<_> = self.lines().into_iter().map(super::printable).collect();
        lines.join("\n")
    }

    pub(crate) fn lines_in(&self, lang: Lang) -> Vec<&str> {
        match lang {
            Lang::Both if self.en != self.es => vec![&self.en, &self.es],
            Lang::En | Lang::Both => vec![&self.en],
            Lang::Es => vec![&self.es],
        }
    }
}

/// Appends each language to its own.
impl<T: Into<Text>> std::ops::Add<T> for Text {
    type Output = Self;

    fn add(self, tail: T) -> Self {
        self.joined(tail.into())
    }
}

impl From<&str> for Text {
    #[inline(never)]
    fn from(same: &str) -> Self {
        Self::new(same, same)
    }
}

impl From<String> for Text {
    #[inline(never)]
    fn from(same: String) -> Self {
        Self::new(same.clone(), same)
    }
}

impl From<&String> for Text {
    fn from(same: &String) -> Self {
        same.as_str().into()
    }
}

impl From<&Text> for Text {
    fn from(text: &Text) -> Self {
        text.clone()
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&super::printable(&self.lines().join(" / ")))
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
