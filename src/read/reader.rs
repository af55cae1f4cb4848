use std::fs::File;
use std::io::Read;
use std::path::Path;

use polars::prelude::DataFrame;

use super::number::Mark;
use super::origin::{Origin, sha256};
use super::unpack::Contents;
use super::{Table, encoding, excel, limits, messages, names, parquet, text, unpack};
use crate::base::Result;
use crate::base::messages::bad_setting;

/// Reads a CSV, TSV, space-aligned, Excel, Parquet, ARFF or libsvm file, zipped or gzipped or not,
/// and works out how it was saved. Where the file does not say, a [`Reader`] does.
///
/// ```
/// # use cotejo::prelude::*;
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("clients.csv");
/// std::fs::write(&path, "age;balance\n31;10,5\n58;7,25\n")?;
/// let table = load(&path)?;
/// assert_eq!(table.numbers("balance")?, [10.5, 7.25]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn load(path: impl AsRef<Path>) -> Result<Table> {
    Reader::new().load(path)
}

/// [`load`] with options, for a file that can be read in more than one way.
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
    pub fn sheet(mut self, sheet: impl ToString) -> Self {
        self.sheet = Some(sheet.to_string());
        self
    }

    /// The line that holds the column names, counted from 1. With 0 there is none, and the
    /// columns are called `column_1`, `column_2` and so on.
    pub fn header_line(mut self, line: usize) -> Self {
        self.header_line = Some(line);
        self
    }

    /// Whether 01/02/2024 is the first of February.
    pub fn day_first(mut self, day_first: bool) -> Self {
        self.day_first = Some(day_first);
        self
    }

    /// More words that mean "missing", such as `"unknown"` or `"-999"`.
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
    pub fn missing(mut self, words: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        (self.missing).extend(words.into_iter().map(|word| word.as_ref().to_owned()));
        self
    }

    /// Columns to keep as they are written: `007` stays `007`, `NA` is a label, and `a` is not `A`.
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

    /// Reads a file. Its contents, not its extension, decide the format.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Table> {
        self.check()?;
        let path = path.as_ref();
        let origin = Origin::named(&file_name(path));
        let bytes = read_file(path, &origin.name)?;
        self.read(sha256(&bytes), bytes, origin)
    }

    pub(super) fn read(&self, sha256: String, bytes: Vec<u8>, mut origin: Origin) -> Result<Table> {
        origin.asked.clone_from(self);
        let frame = match unpack::contents(bytes, &mut origin)? {
            Contents::Text(bytes) => text::read(bytes, self, &mut origin)?,
            Contents::Workbook(bytes) => self
                .or_without_header(&mut origin, |reader, origin| {
                    excel::read(&bytes, reader, origin)
                })?,
            Contents::Parquet(bytes) => parquet::read(&bytes, self, &mut origin)?,
        };
        let absent = self.absent_text_column(&frame);
        let table = super::recorded(frame, origin, &sha256);
        absent.map(|name| table.column(name)).transpose()?;
        Ok(table)
    }

    /// Tries `read` again with no header if the first line looks like data. The error then waits
    /// until a column is asked for by another name, since a model may know the columns by place.
    pub(super) fn or_without_header<T>(
        &self,
        origin: &mut Origin,
        read: impl Fn(&Self, &mut Origin) -> Result<T>,
    ) -> Result<T> {
        let earlier_notices = origin.notices.len();
        read(self, origin).or_else(|error| {
            let no_header = messages::no_header(&origin.name, error.line().unwrap_or(0));
            if error.message() != no_header.message() {
                return Err(error);
            }
            origin.notices.truncate(earlier_notices);
            origin.notices.push(messages::read_without_header(&error));
            origin.header_doubt = Some(no_header);
            read(&self.clone().header_line(0), origin).map_err(|_| error)
        })
    }

    pub(super) fn mark(&self) -> Option<Mark> {
        (Mark::BOTH.into_iter()).find(|mark| Some(mark.symbol()) == self.decimal)
    }

    fn absent_text_column(&self, frame: &DataFrame) -> Option<&String> {
        let present: Vec<String> = frame
            .columns()
            .iter()
            .map(|c| c.name().to_string())
            .collect();
        (self.text.iter()).find(|name| !names::is_among(name, &present))
    }

    pub(crate) fn check(&self) -> Result<()> {
        let separates = |symbol: &char| {
            *symbol != '"' && (symbol.is_ascii_punctuation() || matches!(symbol, ' ' | '\t'))
        };
        if let Some(symbol) = self.separator.filter(|symbol| !separates(symbol)) {
            let allowed = text!(
                "a tab, a space or an ASCII sign such as , ; or |",
                "un tabulador, un espacio o un signo ASCII como , ; o |"
            );
            return Err(bad_setting("separator", allowed, format!("{symbol:?}")));
        }
        if let Some(mark) = self.decimal.filter(|mark| !matches!(mark, '.' | ',')) {
            let allowed = text!("'.' or ','", "'.' o ','");
            return Err(bad_setting("decimal", allowed, format!("{mark:?}")));
        }
        self.encoding.as_deref().map(encoding::named).transpose()?;
        Ok(())
    }
}

pub(super) fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str());
    name.to_string_lossy().into_owned()
}

pub(super) fn read_file(path: &Path, name: &str) -> Result<Vec<u8>> {
    let unreadable = |cause| messages::cannot_read(path, cause);
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    limits::check_bytes(name, size)?;
    // A pipe has no size, so the limit holds for what is read too.
    let mut bytes = Vec::with_capacity(size as usize + 1);
    (file.take(limits::BYTES + 1).read_to_end(&mut bytes)).map_err(unreadable)?;
    limits::check_bytes(name, bytes.len() as u64)?;
    Ok(bytes)
}
