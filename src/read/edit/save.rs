//! Writes a table to a file.

use std::path::Path;

use polars::prelude::{Column, DataType};

use crate::base::{Result, TableFormat, promised};
use crate::draw::{table_bytes, unused_name};
use crate::read::bytes::file_name;
use crate::read::frame::Table;
use crate::read::messages;

impl Table {
    /// Saves the rows in the format that the name asks for: `.csv`, `.xlsx`, `.parquet`, `.tsv` or
    /// `.csv.gz`. It refuses the name of any other format, and the file that the table came from.
    ///
    /// Simulated rows get a column that says so.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("wine.xlsx");
    /// wine()?.head(20).save(&path)?;
    /// assert_eq!(load(&path)?.numbers("alcohol")?, wine()?.head(20).numbers("alcohol")?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[doc(alias("to_excel", "save_xlsx"))]
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_as(TableFormat::of(path.as_ref())?, path.as_ref())
    }

    /// As [`save`](Self::save), but it refuses a name in `.parquet`.
    ///
    /// A CSV is UTF-8, with decimal points and dates such as `2024-03-31`. Text that a spreadsheet
    /// would run as a formula gets a leading `'`.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("clean.csv");
    /// wine()?.drop_duplicates()?.save_csv(&path)?;
    /// assert_eq!(load(&path)?.rows(), 1359);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[doc(alias = "to_csv")]
    pub fn save_csv(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        match TableFormat::of(path)? {
            TableFormat::Parquet => Err(messages::wrong_extension(&file_name(path), "csv")),
            format => self.save_as(format, path),
        }
    }

    /// As [`save`](Self::save), always in Parquet, which keeps each column's type.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("wine.parquet");
    /// wine()?.save_parquet(&path)?;
    /// assert_eq!(load(&path)?.frame(), wine()?.frame());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[doc(alias = "to_parquet")]
    pub fn save_parquet(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        match promised(path).is_none() || TableFormat::of(path)? == TableFormat::Parquet {
            true => self.save_as(TableFormat::Parquet, path),
            false => Err(messages::wrong_extension(&file_name(path), "parquet")),
        }
    }

    fn save_as(&self, format: TableFormat, path: &Path) -> Result<()> {
        let saved = |column: &Column| match format {
            TableFormat::Parquet => Ok(column.clone()),
            _ => self.with_leading_zeros(column),
        };
        let columns = self.frame().columns().iter().map(saved);
        let mut columns = columns.collect::<Result<Vec<_>>>()?;
        if self.is_simulated() {
            let name = unused_name("simulated", &columns);
            columns.push(Column::new(name.into(), vec![true; self.rows()]));
        }
        (self.origin().provenance).save(path, &table_bytes(&columns, format, path)?)
    }

    /// A code such as `00123` is read as a number, but must be written as it was.
    fn with_leading_zeros(&self, column: &Column) -> Result<Column> {
        if column.dtype() != &DataType::Int64 {
            return Ok(column.clone());
        }
        let written = self.as_written(column.name())?;
        let Ok(cells) = written.str() else {
            return Ok(column.clone());
        };
        let is_padded = |cell: &str| cell.len() > 1 && cell.starts_with('0');
        let is_padded = |cell: &&str| is_padded(cell) && cell.bytes().all(|it| it.is_ascii_digit());
        if !cells.iter().flatten().any(|cell| is_padded(&cell)) {
            return Ok(column.clone());
        }
        let text = |(cell, whole): (Option<&str>, Option<i64>)| {
            whole.map(|whole| {
                cell.filter(is_padded)
                    .map_or(whole.to_string(), str::to_owned)
            })
        };
        let texts = Vec::from_iter(cells.iter().zip(column.i64()?.iter()).map(text));
        Ok(Column::new(column.name().clone(), texts))
    }
}
