//! Steps that choose or reorder rows.

use std::sync::Arc;

use polars::prelude::DataFrame;

use super::levels::{Levels, take};
use super::row::{Row, missing_in};
use crate::base::{Result, parallel, sort_rows};
use crate::read::frame::Table;

impl Table {
    /// The rows for which `keep` is true. [`Row`] says what a missing value does.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let strong = wine()?.filter(|row| row.number("alcohol") >= 13.0)?;
    /// assert!(strong.numbers("alcohol")?.iter().all(|&alcohol| alcohol >= 13.0));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "query", alias = "loc")]
    pub fn filter<'t>(&'t self, mut keep: impl FnMut(&Row<'t>) -> bool) -> Result<Self> {
        self.filtered(&mut keep)
    }

    fn filtered<'t>(&'t self, keep: &mut dyn FnMut(&Row<'t>) -> bool) -> Result<Self> {
        let mut kept = Vec::with_capacity(self.rows());
        self.for_each_row(&mut |row| kept.push(keep(row)))?;
        self.masked(&kept)
    }

    /// The rows in rising order of a column. Ties keep their order, and missing values go last.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// assert_eq!(wine()?.sort("alcohol")?.numbers("alcohol")?[0], 8.4);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "sort_values")]
    pub fn sort(&self, column: &str) -> Result<Self> {
        self.sorted(column, 1)
    }

    /// As [`sort`](Self::sort), in falling order. Missing values still go last.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// assert_eq!(wine()?.sort_descending("alcohol")?.numbers("alcohol")?[0], 14.9);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn sort_descending(&self, column: &str) -> Result<Self> {
        self.sorted(column, -1)
    }

    fn sorted(&self, name: &str, sign: i64) -> Result<Self> {
        let column = self.usable_column(name)?;
        let levels = Levels::sorted(column)?;
        let missing = (column.null_count() > 0).then(|| levels.count() - 1);
        let mut rows = Vec::from_iter(0..self.rows());
        sort_rows(&mut rows, &|row| match levels.codes[row] {
            code if Some(code) == missing => i64::MAX,
            code => sign * code as i64,
        });
        self.take(&rows)
    }

    /// The first of each set of rows that are equal in every column. Two missing values are equal.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// assert_eq!(wine()?.drop_duplicates()?.rows(), 1359);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "unique", alias = "distinct")]
    pub fn drop_duplicates(&self) -> Result<Self> {
        self.take(&self.distinct_rows()?)
    }

    pub(crate) fn distinct_rows(&self) -> Result<Vec<usize>> {
        let mut rows = Levels::by((0..self.rows()).map(|_| ()));
        for column in self.frame().columns() {
            if rows.count() < self.rows() {
                rows = Levels::by(rows.codes.iter().zip(Levels::of(column)?.codes));
            }
        }
        Ok(rows.first_rows)
    }

    /// The rows that have no missing value. To test one column, [`filter`](Self::filter) by
    /// [`Row::is_missing`].
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let people = Table::new(df!("age" => [Some(31), None], "job" => ["cook", "nurse"])?)?;
    /// assert_eq!(people.drop_missing()?.texts("job")?, ["cook"]);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "dropna")]
    pub fn drop_missing(&self) -> Result<Self> {
        let mut is_complete = vec![true; self.rows()];
        for column in self.frame().columns() {
            let rows = is_complete.iter_mut().zip(missing_in(column));
            rows.for_each(|(is_complete, is_missing)| *is_complete &= !is_missing);
        }
        self.masked(&is_complete)
    }

    fn masked(&self, kept: &[bool]) -> Result<Self> {
        self.take(&Vec::from_iter((0..kept.len()).filter(|&row| kept[row])))
    }

    /// These rows, each with the text that its file had.
    fn take(&self, rows: &[usize]) -> Result<Self> {
        let columns = parallel::try_map(self.frame().columns(), |column| take(column, rows))?;
        let frame = DataFrame::new(rows.len(), columns)?;
        let mut origin = self.origin().clone();
        for meta in origin.meta.values_mut() {
            meta.original = (meta.original.as_ref()).map(|text| Arc::new(text.take(rows)));
        }
        Ok(Self::from_parts(frame, origin))
    }
}
