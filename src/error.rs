use std::fmt;

use crate::Text;

/// The result of any call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong and how to mend it, in English and Spanish.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    message: Text,
    line: Option<u64>,
    column: Option<String>,
}

/// The broad cause of an [`Error`].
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
    /// An engine failed.
    Engine,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: Text) -> Self {
        Self(Box::new(Details {
            kind,
            message,
            line: None,
            column: None,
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

impl std::error::Error for Error {}

impl From<polars::error::PolarsError> for Error {
    fn from(cause: polars::error::PolarsError) -> Self {
        crate::show::messages::table_operation_failed(&cause)
    }
}
