//! Loads a file as a table.

use std::path::Path;

use super::bytes::{encoding, file_name, read_file, sha256};
use super::formats;
use super::frame::{Origin, Table};
use super::layout::names;
use super::options::Reader;
use crate::base::Result;
use crate::base::messages::bad_setting;

/// Reads a CSV, TSV, space-aligned, Excel, Parquet, JSON, ARFF or libsvm file, zipped or gzipped
/// or not, and works out how it was saved. Where the file does not say, a [`Reader`]
/// does.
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
#[doc(alias("read_csv", "read_excel", "read_fwf", "read_json", "read_parquet"))]
pub fn load(path: impl AsRef<Path>) -> Result<Table> {
    Reader::new().load(path)
}

impl Reader {
    /// Reads a file. Its contents, not its extension, decide the format.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Table> {
        self.check()?;
        let path = path.as_ref();
        let origin = Origin::named(&file_name(path));
        let bytes = read_file(path, &origin.name)?;
        let table = self.read(sha256(&bytes), bytes, origin)?;
        table.check_text_columns(&[])?;
        Ok(table.read_from(path))
    }

    pub(super) fn read(&self, sha256: String, bytes: Vec<u8>, mut origin: Origin) -> Result<Table> {
        origin.options.clone_from(self);
        let frame = formats::read(bytes, self, &mut origin)?;
        Ok(Table::recorded(frame, origin, &sha256))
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

impl Table {
    /// Refuses a name in the `text` option that is neither a column nor among those `also_known`.
    pub(super) fn check_text_columns(&self, also_known: &[String]) -> Result<()> {
        let own = self
            .frame()
            .columns()
            .iter()
            .map(|one| one.name().to_string());
        let known = Vec::from_iter(own.chain(also_known.iter().cloned()));
        let wanted = self.origin().options.text.iter();
        self.columns(wanted.filter(|name| !names::is_among(name, &known)))
            .map(drop)
    }
}
