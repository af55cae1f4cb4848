use std::path::Path;

use polars::prelude::{Column, DataFrame};

use super::cell::{Format, Value};
use super::number::Decimals;
use super::provenance::{SimulatedLabel, save_without_origin};
use super::table_file::table_bytes;
use super::{Cell, csv, messages};
use crate::base::{Result, TableFormat, Text};

/// Rows beyond these are saved but not shown.
const MAX_ROWS_SHOWN: usize = 200;

/// A titled table for people to read. [`frame`](Self::frame) gives its numbers.
///
/// ```
/// use cotejo::prelude::*;
///
/// let table = TableView::new(text!("Scores", "Resultados"), ["model", "accuracy"])
///     .row(row!["tree", Cell::percent(0.914)]);
/// assert!(table.to_string().contains("91.4%"));
/// assert_eq!(table.frame()?.shape(), (1, 2));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct TableView {
    title: Text,
    headers: Vec<Text>,
    rows: Vec<Vec<Cell>>,
    notes: Vec<Text>,
    /// The frame that the rows are an excerpt of.
    whole: Option<DataFrame>,
    pub(super) label: SimulatedLabel,
}

/// A table's cells as text, ready to lay out.
pub(super) struct Grid {
    pub(super) columns: Vec<GridColumn>,
    pub(super) rows: usize,
    pub(super) notes: Vec<Text>,
}

pub(super) struct GridColumn {
    pub(super) header: Text,
    pub(super) numeric: bool,
    /// Each cell's text, and whether it stands out.
    pub(super) cells: Vec<(Text, bool)>,
}

impl TableView {
    /// A table with these column headers and no rows yet.
    pub fn new(title: impl Into<Text>, headers: impl IntoIterator<Item = impl Into<Text>>) -> Self {
        Self {
            title: title.into(),
            headers: headers.into_iter().map(Into::into).collect(),
            rows: Vec::new(),
            notes: Vec::new(),
            whole: None,
            label: SimulatedLabel::assumed(),
        }
    }

    /// Adds a row; see [`row!`](crate::row). A short row ends in missing values, and a long one
    /// adds columns without a header.
    #[must_use]
    pub fn row(mut self, cells: impl IntoIterator<Item = Cell>) -> Self {
        let cells: Vec<Cell> = cells.into_iter().collect();
        if cells.len() > self.headers.len() {
            self.headers.resize(cells.len(), Text::default());
        }
        self.rows.push(cells);
        self.whole = None;
        self
    }

    /// Adds a note under the table.
    #[must_use]
    pub fn note(mut self, note: impl Into<Text>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Says whether the figures come from simulated data. Unless told, the table follows the data
    /// loaded last before it was made.
    #[must_use]
    pub fn simulated(mut self, simulated: bool) -> Self {
        self.label = SimulatedLabel::Stated(simulated);
        self
    }

    /// The table's title.
    pub fn title(&self) -> &Text {
        &self.title
    }

    /// Every row, unrounded, under the headers of the current language.
    pub fn frame(&self) -> Result<DataFrame> {
        if let Some(whole) = &self.whole {
            return Ok(whole.clone());
        }
        let names = csv::distinct(self.headers.iter().map(Text::to_string));
        let columns = (names.iter().enumerate())
            .map(|(index, name)| frame_column(name, &self.column(index, self.rows.len())));
        Ok(DataFrame::new(self.rows.len(), columns.collect())?)
    }

    /// Saves [`frame`](Self::frame) in the format that the name asks for, as
    /// [`Table::save`](crate::Table::save) does. Simulated figures get a last column that says so.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("scores.csv");
    /// let scores = TableView::new("Scores", ["accuracy"]).row(row![Cell::percent(0.9144)]);
    /// scores.save(&path)?;
    /// assert!(std::fs::read_to_string(&path)?.contains("0.9144"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let bytes = table_bytes(self.labelled()?.columns(), TableFormat::of(path)?, path)?;
        save_without_origin(&[(path, &bytes)])
    }

    /// The same as [`save`](Self::save).
    pub fn save_csv(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save(path)
    }

    pub(super) fn csv_file(&self) -> Result<Vec<u8>> {
        table_bytes(self.labelled()?.columns(), TableFormat::CSV, Path::new(""))
    }

    fn labelled(&self) -> Result<DataFrame> {
        let mut frame = self.frame()?;
        if self.label.is_simulated() {
            let name = csv::unused_name(&text!("source", "origen").to_string(), frame.columns());
            let labels = vec![messages::simulated_label().to_string(); frame.height()];
            frame.with_column(Column::new(name.into(), labels))?;
        }
        Ok(frame)
    }

    pub(super) fn excerpt_of(mut self, whole: &DataFrame) -> Self {
        self.whole = Some(whole.clone());
        self
    }

    fn column(&self, index: usize, rows: usize) -> Vec<Cell> {
        let cell = |row: &Vec<Cell>| row.get(index).cloned().unwrap_or_default();
        self.rows.iter().take(rows).map(cell).collect()
    }

    pub(super) fn grid(&self) -> Grid {
        let rows = self.rows.len().min(MAX_ROWS_SHOWN);
        let mut notes = self.notes.clone();
        if rows < self.rows.len() {
            notes.push(messages::first_rows(rows, self.rows.len()));
        }
        let columns = (self.headers.iter().enumerate())
            .map(|(index, header)| grid_column(header, &self.column(index, rows)))
            .collect();
        Grid {
            columns,
            rows,
            notes,
        }
    }
}

fn grid_column(header: &Text, cells: &[Cell]) -> GridColumn {
    let decimals = Decimals::fitting(cells.iter().filter_map(|cell| match cell.value {
        Value::Float(value, Format::ColumnDefault) => Some(value),
        _ => None,
    }));
    let numbers = cells.iter().filter(|cell| cell.is_number()).count();
    let texts = cells.iter().filter(|cell| is_text(cell)).count();
    GridColumn {
        header: header.clone(),
        numeric: numbers > 0 && numbers >= texts,
        cells: (cells.iter().map(|cell| (cell.shown(decimals), cell.strong))).collect(),
    }
}

fn is_text(cell: &Cell) -> bool {
    matches!(&cell.value, Value::Text(text) if !text.en().is_empty())
}

/// The narrowest of Int64, Float64 and String that holds every cell. A blank is missing.
fn frame_column(name: &str, cells: &[Cell]) -> Column {
    let integer = |cell: &Cell| match cell.value {
        Value::Integer(value) => i64::try_from(value).ok(),
        _ => None,
    };
    let float = |cell: &Cell| match cell.value {
        Value::Integer(value) => Some(value as f64),
        Value::Float(value, _) => Some(value),
        _ => None,
    };
    let text = |cell: &Cell| match &cell.value {
        Value::Missing => None,
        Value::Text(text) => Some(text.to_string()),
        Value::Integer(value) => Some(value.to_string()),
        Value::Float(value, _) => Some(value.to_string()),
    };
    let name = name.into();
    if cells.iter().any(is_text) {
        Column::new(name, cells.iter().map(text).collect::<Vec<_>>())
    } else if (cells.iter()).all(|cell| !cell.is_number() || integer(cell).is_some()) {
        Column::new(name, cells.iter().map(integer).collect::<Vec<_>>())
    } else {
        Column::new(name, cells.iter().map(float).collect::<Vec<_>>())
    }
}
