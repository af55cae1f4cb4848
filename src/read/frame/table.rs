//! The table that reading returns.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use polars::prelude::*;

use super::origin::Origin;
use super::{convert, simulated};
use crate::base::messages::simulated as simulated_notice;
use crate::base::{Error, Notice, Result, SortShort, Text};
use crate::draw::Provenance;
use crate::read::messages;
use crate::read::options::Reader;
use crate::read::values::{ColumnMeta, ParsedColumn, date, number, spelling, texts_of};

/// A polars [`DataFrame`], with where it came from and how it was read.
///
/// Every column is `Int64`, `Float64`, `Boolean`, `String`, `Date` or `Datetime`. Text is trimmed
/// and a missing value is null. Cloning does not copy the rows.
///
/// ```
/// # use cotejo::prelude::*;
/// let table = wine()?.select(["alcohol", "quality"])?.head(3);
/// assert_eq!(table.frame().shape(), (3, 2));
/// assert_eq!(table.numbers("alcohol")?, [9.4, 9.8, 9.8]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Table {
    frame: DataFrame,
    origin: Arc<Origin>,
    /// How many rows there were, when these are only the first of them.
    pub(crate) head_of: Option<usize>,
    /// Each column as text, once it has been asked for so.
    as_text: Arc<[OnceLock<Column>]>,
    /// The origin's notices as they are shown, once they have been asked for.
    notices: Arc<OnceLock<Vec<Notice>>>,
}

impl Table {
    /// Wraps a DataFrame, converting each column to one of the six types.
    ///
    /// A DataFrame does not say where it came from. The table is labelled as simulated when its
    /// rows are recognised as those of a simulated table, which filtering, sorting, joining and new
    /// columns do not prevent. Totals by group are not recognised: use
    /// [`with_frame`](Self::with_frame), which needs no guess and keeps the files too.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let table = Table::new(df!("age" => [31, 58], "job" => [" cook", "nurse"])?)?;
    /// assert_eq!(table.texts("job")?, ["cook", "nurse"]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn new(frame: DataFrame) -> Result<Self> {
        let mut origin = Origin::named("DataFrame");
        let frame = convert::frame(&frame, &Reader::new(), &mut origin)?;
        origin.provenance = match simulated::source_of(&frame) {
            Some(source) => {
                origin.notices.insert(0, simulated_notice());
                source.and(&Provenance::of(&origin.name, "", true))
            }
            None => Provenance::of(&origin.name, "", false),
        };
        Ok(Self::from_parts(frame, origin))
    }

    /// Wraps a DataFrame that was made from this table's rows, and keeps their provenance and
    /// how each column was read.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let calls = Bank::Small.simulated()?;
    /// let jobs = calls.with_frame(calls.counts("job")?)?;
    /// assert!(jobs.is_simulated());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn with_frame(&self, frame: DataFrame) -> Result<Self> {
        let mut origin = Origin::named(self.name());
        origin.credit.clone_from(&self.origin.credit);
        origin
            .notices
            .extend(self.is_simulated().then(simulated_notice));
        let own = Provenance::of("DataFrame", "", self.is_simulated());
        origin.provenance = self.origin.provenance.clone().and(&own);
        let frame = convert::frame(&frame, &Reader::new(), &mut origin)?;
        origin.inherit(&frame, &self.frame, &self.origin);
        Ok(Self::from_parts(frame, origin))
    }

    pub(crate) fn titled(mut self, title: Text) -> Self {
        Arc::make_mut(&mut self.origin).title = Some(title);
        self
    }

    /// Records the path of the table's file, so that no result is saved over it.
    pub(crate) fn read_from(mut self, path: &Path) -> Self {
        let provenance = &mut Arc::make_mut(&mut self.origin).provenance;
        *provenance = std::mem::take(provenance).read_from(path);
        self
    }

    /// A table that has just been loaded. Its provenance is also recorded for the process.
    pub(crate) fn recorded(frame: DataFrame, mut origin: Origin, sha256: &str) -> Self {
        let is_simulated = origin.notices.contains(&simulated_notice());
        origin.provenance = Provenance::of(&origin.name, sha256, is_simulated);
        origin.provenance.record();
        simulated::remember(&frame, &origin);
        Self::from_parts(frame, origin)
    }

    pub(crate) fn from_parts(frame: DataFrame, origin: Origin) -> Self {
        Self::sharing(frame, Arc::new(origin), None)
    }

    /// The columns alone, without the file's cells, for a result to keep.
    pub(crate) fn bare(&self) -> Self {
        Self::from_parts(self.frame.clone(), Origin::named(self.name()))
    }

    fn sharing(frame: DataFrame, origin: Arc<Origin>, head_of: Option<usize>) -> Self {
        Self {
            as_text: (0..frame.width()).map(|_| OnceLock::new()).collect(),
            notices: Arc::default(),
            frame,
            origin,
            head_of,
        }
    }

    /// The rows, for anything else that polars can do.
    pub fn frame(&self) -> &DataFrame {
        &self.frame
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.frame.height()
    }

    /// The name of the file or data set.
    pub fn name(&self) -> &str {
        &self.origin.name
    }

    /// Whether the rows were made up because the real ones were not to be had.
    pub fn is_simulated(&self) -> bool {
        self.origin.provenance.is_simulated()
    }

    /// What the reader skipped, renamed or had to decide.
    pub fn notices(&self) -> &[Notice] {
        (self.notices).get_or_init(|| self.origin.joined(&self.origin.notices))
    }

    /// The named columns, in the order given.
    pub fn select(&self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        let mut columns: Vec<Column> = Vec::new();
        for column in self.columns(names)? {
            if columns.iter().all(|kept| kept.name() != column.name()) {
                columns.push(column.clone());
            }
        }
        Ok(self.part(DataFrame::new(self.rows(), columns)?))
    }

    /// The first rows. When shown, their title says how many the whole table has.
    pub fn head(&self, rows: usize) -> Self {
        let mut head = self.part(self.frame.head(Some(rows)));
        head.head_of = self.head_of.or((rows < self.rows()).then_some(self.rows()));
        head
    }

    /// Each value of a column beside its `count`, commonest first.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let counts = wine()?.counts("quality")?;
    /// assert_eq!(counts.shape(), (6, 2));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "value_counts")]
    pub fn counts(&self, column: &str) -> Result<DataFrame> {
        let name = self.column(column)?.name();
        let name_of_count = if name == "count" { "rows" } else { "count" };
        let groups = self.frame.group_by_stable([name])?;
        let sizes = groups
            .get_groups()
            .group_count()
            .with_name(name_of_count.into());
        let mut columns = groups.keys();
        columns.push(sizes.into_column().cast(&DataType::Int64)?);
        let commonest_first = SortMultipleOptions::new()
            .with_order_descending(true)
            .with_maintain_order(true);
        Ok(DataFrame::new_infer_height(columns)?.sort([name_of_count], commonest_first)?)
    }

    /// A column as numbers, with NaN where a value is missing.
    ///
    /// Booleans are 0 and 1, and dates are days since 1970-01-01.
    pub fn numbers(&self, column: &str) -> Result<Vec<f64>> {
        fn each<T>(cells: impl Iterator<Item = Option<T>>, number: impl Fn(T) -> f64) -> Vec<f64> {
            cells.map(|cell| cell.map_or(f64::NAN, &number)).collect()
        }
        let column = self.usable_column(column)?;
        Ok(match column.dtype() {
            DataType::Int64 => each(column.i64()?.iter(), |whole| whole as f64),
            DataType::Float64 => each(column.f64()?.iter(), |real| real),
            DataType::Boolean => each(column.bool()?.iter(), f64::from),
            DataType::Date => each(column.date()?.physical().iter(), f64::from),
            DataType::Datetime(..) => each(column.datetime()?.physical().iter(), |micros| {
                micros as f64 / date::MICROS_PER_DAY as f64
            }),
            _ => (column.str()?.iter().enumerate())
                .map(|(row, cell)| match cell {
                    None => Ok(f64::NAN),
                    Some(text) if spelling::is_missing_among_values(text) => Ok(f64::NAN),
                    Some(text) => number::ordinary(text)
                        .ok_or_else(|| messages::not_numbers(column.name(), row + 1, text)),
                })
                .collect::<Result<_>>()?,
        })
    }

    /// A column as text, with an empty string where a value is missing.
    pub fn texts(&self, column: &str) -> Result<Vec<String>> {
        texts_of(self.column(column)?)
    }

    /// The column with this exact name, else the one that differs only in case or spaces.
    pub(crate) fn find(&self, name: &str) -> Option<&Column> {
        if let Ok(column) = self.frame.column(name) {
            return Some(column);
        }
        let wanted = spelling::folded(name);
        let columns = self.frame.columns().iter();
        let mut alike = columns.filter(|column| spelling::folded(column.name()) == wanted);
        alike.next().filter(|_| alike.next().is_none())
    }

    /// That column, or an error that suggests others.
    pub(crate) fn column(&self, name: &str) -> Result<&Column> {
        self.find(name).ok_or_else(|| self.unknown(&[name]))
    }

    /// Those columns, or an error that names all that are absent.
    pub(crate) fn columns(
        &self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Vec<&Column>> {
        let names = Vec::from_iter(names);
        let (mut found, mut absent) = (Vec::new(), Vec::new());
        for name in names.iter().map(AsRef::as_ref) {
            match self.find(name) {
                Some(column) => found.push(column),
                None if absent.contains(&name) => {}
                None => absent.push(name),
            }
        }
        match absent.is_empty() {
            true => Ok(found),
            false => Err(self.unknown(&absent)),
        }
    }

    fn unknown(&self, absent: &[&str]) -> Error {
        let all = self.frame.columns().iter().map(|one| one.name().as_str());
        let nearest = |name: &str| nearest_names(&spelling::folded(name), all.clone());
        (self.origin.header_error.clone())
            .unwrap_or_else(|| messages::unknown_columns(self.name(), absent, nearest, all.clone()))
    }

    /// Some columns, or the first rows: how the cells were written is kept by name and row.
    pub(crate) fn part(&self, frame: DataFrame) -> Self {
        let head_of = self.head_of.filter(|_| frame.height() == self.rows());
        Self::sharing(frame, Arc::clone(&self.origin), head_of)
    }

    pub(crate) fn origin(&self) -> &Origin {
        &self.origin
    }

    /// A column as text that lasts as long as the table, so that a closure can return part of it.
    pub(crate) fn as_text(&self, column: &Column) -> Result<&Column> {
        let slot = &self.as_text[self.frame.try_get_column_index(column.name())?];
        if let Some(known) = slot.get() {
            return Ok(known);
        }
        let texts = texts_of(column)?;
        Ok(slot.get_or_init(|| Column::new(column.name().clone(), texts)))
    }

    /// A column with its cells as the file had them: `00001` is not 1.
    pub(crate) fn as_written(&self, name: &str) -> Result<Column> {
        let column = self.column(name)?;
        let meta = self.origin.meta(column);
        Ok(match meta.original {
            Some(_) => Column::new(column.name().clone(), meta.cells(column)?),
            None => column.clone(),
        })
    }

    /// The column, or its error if its format is ambiguous or its values do not fit.
    pub(crate) fn usable_column(&self, name: &str) -> Result<&Column> {
        let column = self.column(name)?;
        let meta = self.origin.meta.get(column.name().as_str());
        (meta.and_then(|one| one.error.clone())).map_or(Ok(column), Err)
    }

    /// The same table with these columns replaced. Their old notices are dropped. So are the
    /// notices of any column that does not `matter`.
    pub(crate) fn revised(
        &self,
        changes: Vec<ParsedColumn>,
        matters: impl Fn(&str) -> bool,
    ) -> Result<Self> {
        let (mut columns, mut origin) = (self.frame.columns().to_vec(), self.origin().clone());
        let (mut stale, mut fresh) = (Vec::new(), Vec::new());
        for (column, meta) in changes {
            let name = column.name().to_string();
            if matters(&name) {
                fresh.extend(meta.plain_notices());
            }
            let before = origin.meta.insert(name.clone(), meta);
            stale.extend(before.iter().flat_map(ColumnMeta::plain_notices));
            columns[self.frame.try_get_column_index(&name)?] = column;
        }
        let unused = origin.meta.iter().filter(|(name, _)| !matters(name));
        stale.extend(unused.flat_map(|(_, meta)| meta.plain_notices()));
        origin.notices.retain(|notice| !stale.contains(notice));
        origin.notices.extend(fresh);
        let frame = DataFrame::new(self.rows(), columns)?;
        Ok(Self::from_parts(frame, origin))
    }
}

fn nearest_names<'a>(wanted: &str, names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut scored: Vec<(f64, &str)> = names
        .map(|name| (similarity(wanted, &name.to_lowercase()), name))
        .filter(|(similarity, _)| *similarity >= 0.5)
        .collect();
    scored.sort_short_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().take(3).map(|(_, name)| name).collect()
}

/// From 0 to 1. It is high for a typing mistake, and for a truncated name.
pub(crate) fn similarity(wanted: &str, name: &str) -> f64 {
    let cut_short = wanted.len() >= 3 && name.contains(wanted);
    let floor = if cut_short { 0.6 } else { 0.0 };
    strsim::normalized_damerau_levenshtein(wanted, name).max(floor)
}

impl TryFrom<DataFrame> for Table {
    type Error = Error;

    fn try_from(frame: DataFrame) -> Result<Self> {
        Self::new(frame)
    }
}
