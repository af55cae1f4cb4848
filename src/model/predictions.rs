use std::collections::HashSet;
use std::path::Path;

use ndarray::{Array2, ShapeBuilder, s};
use polars::prelude::{Column, DataFrame, DataType};

use super::messages::order_needs_two_classes;
use super::trained::Model;
use crate::base::messages::below;
use crate::base::{Notice, Result, SortShort, TableFormat};
use crate::draw::{Provenance, table_bytes};
use crate::prep::{NewRows, Task, take};
use crate::read::{Reader, Table, messages, take_rows};

/// A model's answer for each row of a table.
#[derive(Clone)]
pub struct Predictions {
    pub(crate) model: Model,
    labels: Vec<String>,
    scores: Array2<f64>,
    /// Empty for a classifier.
    intervals: Vec<(f64, f64)>,
    notices: Vec<Notice>,
    /// The rows as they were read, and those of their columns that go into the output.
    pub(crate) table: Table,
    kept: Vec<Column>,
    /// The table's row for each prediction, once they have been sorted.
    order: Option<Vec<usize>>,
    /// Shape reasons × predictions.
    pub(crate) reasons: Vec<Vec<Option<String>>>,
    pub(crate) provenance: Provenance,
}

impl Model {
    /// The table as the model reads it.
    pub(crate) fn read_as_trained(&self, loaded: &Table) -> Result<(Table, Vec<Notice>)> {
        let (schema, used) = (&self.0.schema, self.0.encoder.column_names());
        let table = schema.apply(loaded, &self.0.target, &used)?;
        let mut notices = table.notices_since(loaded);
        notices.extend(schema.check(&table, &used, self.is_regression())?);
        let skipped = table.origin().empty_rows;
        notices.extend((skipped > 0).then(|| messages::rows_without_prediction(skipped)));
        Ok((table, notices))
    }

    /// Some rows of such a table.
    pub(crate) fn new_rows(&self, table: &Table, rows: Vec<usize>) -> Result<NewRows<'_>> {
        NewRows::new(&self.0.encoder, table, rows)
    }

    /// The records of those rows, with what the user should know of them, drift included.
    pub(crate) fn drift(&self, rows: &NewRows) -> Result<Option<Notice>> {
        self.summary()?
            .map_or(Ok(None), |summary| rows.drift(&summary.columns))
    }

    /// Reads and prepares the rows of `table` as in training, finding columns by name, and predicts
    /// them all.
    pub fn predict(&self, table: &Table) -> Result<Predictions> {
        let (table, mut notices) = self.read_as_trained(table)?;
        let rows = self.new_rows(&table, Vec::from_iter(0..table.rows()))?;
        let mut scores = Array2::zeros((table.rows(), self.outputs()).f());
        let mut intervals = Vec::new();
        notices.extend(rows.encode_in_batches(&mut |records, batch| {
            let own = self.scores_of(records)?;
            intervals.extend(self.intervals(records, &own.column(0).to_vec())?);
            scores.slice_mut(s![batch, ..]).assign(&own);
            Ok(())
        })?);
        notices.extend(self.drift(&rows)?);
        drop(rows);
        let label = |class: usize| self.classes()[class].clone();
        notices.extend(self.intervals_notice()?);
        Ok(Predictions {
            model: self.clone(),
            labels: match self.is_regression() {
                true => scores.iter().map(f64::to_string).collect(),
                false => self.decide(&scores).into_iter().map(label).collect(),
            },
            intervals,
            scores,
            notices,
            provenance: self.1.clone().and(&table.origin().provenance),
            table,
            kept: Vec::new(),
            order: None,
            reasons: Vec::new(),
        })
    }
}

impl Reader {
    /// Reads a file as the training file of `model` was read.
    ///
    /// [`Model::predict`] does so with any table. This shows you the values that it will see, and
    /// also falls back on the separator, encoding, sheet and header line given in training.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("doses.csv");
    /// std::fs::write(&path, "dose;y\n1,5;a\n1,7;a\n2,5;b\n2,9;b\n")?;
    /// let model = train(&Prep::new("y").split(Split::none()).run(&load(&path)?)?, tree())?;
    /// std::fs::write(&path, "age,dose\n30,\"2,218\"\n")?;
    /// assert_eq!(Reader::new().load_for(&model, &path)?.numbers("dose")?, [2.218]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn load_for(&self, model: &Model, path: impl AsRef<Path>) -> Result<Table> {
        let used = model.0.encoder.column_names();
        (model.0.schema).load(self, path.as_ref(), &model.0.target, &used)
    }
}

impl Predictions {
    /// Puts these columns of the predicted table first in the output, as its file wrote them.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("new.csv");
    /// let data = Prep::new("quality").features(["alcohol"]).run(&wine()?)?;
    /// std::fs::write(&path, "bottle,alcohol\n007,9.4\n012,11.2\n")?;
    /// let predictions = train(&data, tree())?.predict(&load(&path)?)?.keep(["bottle"])?;
    /// assert!(predictions.csv()?.contains("\n007,"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn keep(mut self, columns: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        for column in self.table.columns(columns)? {
            let column = self.table.as_written(column.name())?;
            if self.kept.iter().all(|kept| kept.name() != column.name()) {
                self.kept.push(column);
            }
        }
        Ok(self)
    }

    /// Keeps the `count` rows with the highest score for the positive class, the highest first. A
    /// column `row` then gives each one's place in the table, counted from 1. For two classes, or
    /// for the highest values of a numeric target.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let table = Bank::Small.simulated()?;
    /// let model = train(&prep(&table, "y")?, logistic())?;
    /// let list = model.predict(&table)?.riskiest(20)?;
    /// assert!(list.labels().len() == 20 && list.scores()[(0, 1)] >= list.scores()[(19, 1)]);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "nlargest", alias = "top_k")]
    pub fn riskiest(mut self, count: usize) -> Result<Self> {
        let classes = self.scores.ncols();
        let positive = (self.model.positive().or((classes == 1).then_some(0)))
            .ok_or_else(|| order_needs_two_classes(classes))?;
        if count == 0 {
            return Err(below("riskiest", 1, count));
        }
        let mut best = Vec::from_iter(0..self.labels.len());
        let scores = self.scores.column(positive);
        best.sort_short_by(|&a, &b| scores[b].total_cmp(&scores[a]));
        best.truncate(count);
        self.order = Some(take(&self.rows(), &best));
        let score = |(row, class)| self.scores[(best[row], class)];
        self.scores = Array2::from_shape_fn((best.len(), classes), score);
        self.labels = best.iter().map(|&at| self.labels[at].clone()).collect();
        self.intervals = best
            .iter()
            .filter_map(|&at| self.intervals.get(at).copied())
            .collect();
        for reasons in &mut self.reasons {
            *reasons = best.iter().map(|&at| reasons[at].take()).collect();
        }
        Ok(self)
    }

    /// The table's row for each prediction.
    pub(crate) fn rows(&self) -> Vec<usize> {
        (self.order.clone()).unwrap_or_else(|| Vec::from_iter(0..self.labels.len()))
    }

    /// Each row's predicted number. For a classifier it is an error.
    /// [`intervals`](Self::intervals) has an example.
    pub fn values(&self) -> Result<Vec<f64>> {
        self.model.require(Task::Regression, "values")?;
        Ok(self.scores.column(0).to_vec())
    }

    /// The two ends of each row's 90% prediction interval. Nine in ten rows like the training rows
    /// have their true value inside it.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let predictions = train(&prep(&wine()?, "alcohol")?, ridge())?.predict(&wine()?.head(1))?;
    /// let (low, high) = predictions.intervals()?[0];
    /// assert!((low..high).contains(&predictions.values()?[0]));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "conformal")]
    pub fn intervals(&self) -> Result<Vec<(f64, f64)>> {
        self.model.require(Task::Regression, "intervals")?;
        Ok(self.intervals.clone())
    }

    /// Each row's predicted label, spelled as in training. A number is written with all its digits.
    pub fn labels(&self) -> &[String] {
        &self.labels
    }

    /// Each row's score for each class.
    pub fn scores(&self) -> &Array2<f64> {
        &self.scores
    }

    /// What differs from training: how values are written, their range, missing values, new
    /// categories and drift.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// Whether the model or the rows are simulated.
    pub fn is_simulated(&self) -> bool {
        self.provenance.is_simulated()
    }

    /// The [kept](Self::keep) columns, a `prediction` column and a `score_CLASS` column for each
    /// class. A numeric target has `low` and `high`, the ends of the interval, in place of the scores.
    /// Then come any [reasons](Self::reasons) and, with simulated data, a `simulated` column.
    pub fn frame(&self) -> Result<DataFrame> {
        self.frame_with(self.label_column(), &self.kept)
    }

    /// Saves the [`frame`](Self::frame) in the format that the name asks for, as [`Table::save`]
    /// does. It never replaces the file of the rows or of the model.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("answers.xlsx");
    /// let model = train(&prep(&wine()?, "quality")?, tree())?;
    /// model.predict(&wine()?.head(5))?.save(&path)?;
    /// assert_eq!(load(&path)?.numbers("prediction")?.len(), 5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[doc(alias("to_excel", "save_xlsx"))]
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.write(path.as_ref())
    }

    fn write(&self, path: &Path) -> Result<()> {
        let format = TableFormat::of(path)?;
        let frame = match format.is_typed() {
            true => {
                let kept = self.kept.iter().map(|kept| self.typed_column(kept));
                self.frame_with(self.typed_labels()?, &kept.collect::<Result<Vec<_>>>()?)?
            }
            false => self.frame()?,
        };
        (self.provenance).save(path, &table_bytes(frame.columns(), format, path)?)
    }

    fn label_column(&self) -> Column {
        match self.values() {
            Ok(values) => Column::new("prediction".into(), values),
            Err(_) => Column::new("prediction".into(), &self.labels),
        }
    }

    /// The labels as numbers, if that changes the spelling of no class.
    fn typed_labels(&self) -> Result<Column> {
        fn is_plain<T: std::str::FromStr + ToString>(class: &String) -> bool {
            (class.parse::<T>()).is_ok_and(|number| number.to_string() == *class)
        }
        let is_decimal =
            |class: &String| is_plain::<f64>(class) && !class.contains(char::is_alphabetic);
        let kind = match self.model.classes() {
            [] => DataType::Float64,
            classes if classes.iter().all(is_plain::<i64>) => DataType::Int64,
            classes if classes.iter().all(is_decimal) => DataType::Float64,
            _ => DataType::String,
        };
        Ok(self.label_column().cast(&kind)?)
    }

    /// A kept column as the numbers or dates that were read, unless that would lose something:
    /// a leading zero, a unit, a word, or the difference between `4.1` and `4.10`.
    fn typed_column(&self, written: &Column) -> Result<Column> {
        let (parsed, Ok(cells)) = (self.table.column(written.name())?, written.str()) else {
            return Ok(written.clone());
        };
        let is_date = parsed.dtype().is_temporal();
        let is_plain = |cell: &str| {
            let digits = cell.trim_start_matches('-');
            let is_padded = matches!(digits.as_bytes(), [b'0', b'0'..=b'9', ..]);
            // A whole number too large for an integer column is an identifier.
            let is_too_long = !digits.contains(['.', ','])
                && parsed.dtype().is_float()
                && digits.len() > f64::DIGITS as usize;
            let is_number = digits.bytes().all(|it| b"0123456789.,".contains(&it));
            is_date || (is_number && !is_padded && !is_too_long)
        };
        let trimmed = cells.iter().flatten().map(str::trim);
        let present = Vec::from_iter(trimmed.filter(|cell| !cell.is_empty()));
        let is_lossless = (is_date || parsed.dtype().is_primitive_numeric())
            && present.len() == parsed.len() - parsed.null_count()
            && present.iter().all(|cell| is_plain(cell))
            && HashSet::<&str>::from_iter(present).len() == parsed.drop_nulls().n_unique()?;
        Ok(if is_lossless { parsed } else { written }.clone())
    }

    fn frame_with(&self, labels: Column, kept: &[Column]) -> Result<DataFrame> {
        let rows = self.labels.len();
        let mut columns = vec![labels];
        for (class, scores) in self.model.classes().iter().zip(self.scores.columns()) {
            let name = format!("score_{class}");
            columns.push(Column::new(name.into(), scores.to_vec()));
        }
        if self.model.is_regression() {
            let known = |end: f64| (!end.is_nan()).then_some(end);
            let ends = self
                .intervals
                .iter()
                .map(|&(low, high)| (known(low), known(high)));
            let (lows, highs): (Vec<_>, Vec<_>) = ends.unzip();
            columns.extend([
                Column::new("low".into(), lows),
                Column::new("high".into(), highs),
            ]);
        }
        for (number, reasons) in (1..).zip(&self.reasons) {
            columns.push(Column::new(format!("reason_{number}").into(), reasons));
        }
        if let Some(order) = &self.order {
            let numbers = Vec::from_iter(order.iter().map(|&row| row as i64 + 1));
            columns.insert(0, Column::new("row".into(), numbers));
        }
        if self.is_simulated() {
            columns.push(Column::new("simulated".into(), vec![true; rows]));
        }
        for (place, kept) in kept.iter().enumerate() {
            let mut name = kept.name().to_string();
            while columns.iter().any(|column| column.name() == name.as_str()) {
                name.push_str("_input");
            }
            let kept = match &self.order {
                Some(order) => take_rows(kept, order)?,
                None => kept.clone(),
            };
            columns.insert(place, kept.with_name(name.into()));
        }
        Ok(DataFrame::new(rows, columns)?)
    }
}
