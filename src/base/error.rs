use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::Text;

/// The result of any call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong and how to fix it, in English and Spanish.
///
/// ```
/// # use cotejo::prelude::*;
/// let error = prep(&wine()?, "qualty").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Column);
/// assert!(error.message().en().contains("quality"));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    message: Text,
    line: Option<u64>,
    column: Option<String>,
    cause: Option<Arc<dyn std::error::Error + Send + Sync>>,
}

// The cause is only ever read.
impl UnwindSafe for Error {}
impl RefUnwindSafe for Error {}

/// Another crate's error.
pub(crate) type Cause = Box<dyn std::error::Error + Send + Sync>;

/// The broad cause of an [`Error`].
///
/// ```
/// # use cotejo::prelude::*;
/// let error = load("no-such-file.csv").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Io);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read, written or downloaded.
    Io,
    /// A file is malformed, damaged or ambiguous.
    Format,
    /// A column is missing.
    Column,
    /// The rows cannot answer the question asked of them.
    Data,
    /// A setting is out of range.
    Setting,
    /// The model or engine cannot do what was asked.
    Unsupported,
    /// The input is past a stated limit.
    Limit,
    /// An engine, or a learner of your own, failed.
    Engine,
}

impl Error {
    /// For a [`Learner`](crate::Learner) of your own: a sentence, or another crate's error.
    ///
    /// ```
    /// let failed = "many".parse::<usize>().map_err(cotejo::Error::custom);
    /// assert!(failed.unwrap_err().to_string().contains("invalid digit"));
    /// ```
    pub fn custom(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        let cause = cause.into();
        Self::new(ErrorKind::Engine, cause.to_string().into()).caused_by(cause)
    }

    /// For a [`Learner`](crate::Learner) of your own that cannot do what it is asked.
    ///
    /// ```
    /// use cotejo::prelude::*;
    ///
    /// let error = Error::unsupported(text!("It needs two classes.", "Necesita dos clases."));
    /// assert_eq!(error.kind(), ErrorKind::Unsupported);
    /// ```
    pub fn unsupported(message: impl Into<Text>) -> Self {
        Self::new(ErrorKind::Unsupported, message.into())
    }

    #[inline(never)]
    pub(crate) fn new(kind: ErrorKind, message: Text) -> Self {
        Self(Box::new(Details {
            kind,
            message,
            line: None,
            column: None,
            cause: None,
        }))
    }

    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.0.line = Some(line);
        self
    }

    pub(crate) fn in_column(mut self, column: &str) -> Self {
        self.0.column = Some(column.to_owned());
        self
    }

    pub(crate) fn caused_by(mut self, cause: impl Into<Cause>) -> Self {
        self.0.cause = Some(cause.into().into());
        self
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause and the remedy.
    pub fn message(&self) -> &Text {
        &self.0.message
    }

    /// The line of the file at fault, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The name of the column at fault.
    pub fn column(&self) -> Option<&str> {
        self.0.column.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message.printable_lines())
    }
}

// A failed `?` prints Debug, and a student needs the sentence, not the struct.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.0.cause.as_deref()?)
    }
}

impl From<polars::error::PolarsError> for Error {
    fn from(cause: polars::error::PolarsError) -> Self {
        let message = text!(
            "polars could not process the table: {cause}. Check the columns' names, types and lengths.",
            "polars no pudo procesar la tabla: {cause}. Revisa los nombres, tipos y longitudes de las columnas."
        );
        Self::new(ErrorKind::Data, message).caused_by(cause)
    }
}
