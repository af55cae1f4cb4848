//! The options of reading. Whatever is not set is sniffed from the file.

/// [`load`](crate::load) with options, for a file that can be read in more than one way.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("sales.csv");
/// std::fs::write(&path, "day;total\n01/02/2024;1.250\n")?;
/// let table = cotejo::Reader::new().decimal(',').day_first(true).load(&path)?;
/// assert_eq!(table.texts("day")?, ["2024-02-01"]);
/// assert_eq!(table.numbers("total")?, [1250.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    pub(crate) separator: Option<char>,
    pub(crate) decimal: Option<char>,
    pub(crate) encoding: Option<String>,
    pub(crate) sheet: Option<String>,
    pub(crate) header_line: Option<usize>,
    pub(crate) day_first: Option<bool>,
    pub(crate) missing: Vec<String>,
    pub(crate) text: Vec<String>,
}

impl Reader {
    /// A reader that works everything out from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// The character between cells.
    #[doc(alias("delimiter", "sep"))]
    pub fn separator(mut self, separator: char) -> Self {
        self.separator = Some(separator);
        self
    }

    /// The decimal mark, `'.'` or `','`. The other one separates thousands.
    pub fn decimal(mut self, mark: char) -> Self {
        self.decimal = Some(mark);
        self
    }

    /// The encoding of a file that has no byte-order mark, such as `"windows-1252"`.
    pub fn encoding(mut self, name: impl Into<String>) -> Self {
        self.encoding = Some(name.into());
        self
    }

    /// The sheet of a workbook, by name or by its number counted from 1.
    #[doc(alias("sheet_name"))]
    pub fn sheet(mut self, sheet: impl ToString) -> Self {
        self.sheet = Some(sheet.to_string());
        self
    }

    /// The line that holds the column names, counted from 1. With 0 there is none, and the
    /// columns are called `column_1`, `column_2` and so on.
    #[doc(alias("header", "skiprows"))]
    pub fn header_line(mut self, line: usize) -> Self {
        self.header_line = Some(line);
        self
    }

    /// Whether 01/02/2024 is the first of February.
    #[doc(alias("dayfirst"))]
    pub fn day_first(mut self, day_first: bool) -> Self {
        self.day_first = Some(day_first);
        self
    }

    /// More spellings of a missing value, such as `"unknown"` or `"-999"`.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("clients.csv");
    /// std::fs::write(&path, "age,job\n31,cook\n-999,nurse\n")?;
    /// let table = Reader::new().missing(["-999"]).load(&path)?;
    /// assert!(table.numbers("age")?[1].is_nan());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[doc(alias("na_values"))]
    pub fn missing(mut self, words: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        (self.missing).extend(words.into_iter().map(|word| word.as_ref().to_owned()));
        self
    }

    /// Columns to keep as they are written: `007` stays `007`, `NA` is not a missing value, and `a`
    /// is not `A`. A model still takes `a` and `A` for one category.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("agents.csv");
    /// std::fs::write(&path, "code,age\n007,41\n012,35\n")?;
    /// let table = Reader::new().text(["code"]).load(&path)?;
    /// assert_eq!(table.texts("code")?, ["007", "012"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn text(mut self, columns: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        (self.text).extend(columns.into_iter().map(|name| name.as_ref().to_owned()));
        self
    }
}
