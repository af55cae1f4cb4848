use std::path::Path;

use ndarray::Array2;
use polars::prelude::{Column, DataFrame, DataType};

use super::typed::if_lossless;
use crate::base::messages::below;
use crate::base::{Notice, Result, SortShort, TableFormat};
use crate::draw::{Provenance, table_bytes};
use crate::model::messages::order_needs_two_classes;
use crate::model::trained::Model;
use crate::prep::{Task, take};
use crate::read::{Table, take_rows};

/// A model's answer for each row of a table.
#[derive(Clone)]
pub struct Predictions {
    pub(crate) model: Model,
    pub(super) labels: Vec<String>,
    pub(super) scores: Array2<f64>,
    /// Empty for a classifier.
    pub(super) intervals: Vec<(f64, f64)>,
    pub(super) notices: Vec<Notice>,
    /// The rows as they were read, and those of their columns that go into the output.
    pub(crate) table: Table,
    pub(super) kept: Vec<Column>,
    /// The table's row for each prediction, once they have been sorted.
    pub(super) order: Option<Vec<usize>>,
    /// How many of the sorted rows were asked for.
    pub(super) riskiest: Option<usize>,
    /// Shape reasons × predictions.
    pub(crate) reasons: Vec<Vec<Option<String>>>,
    pub(crate) provenance: Provenance,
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
        let scores = self.risks()?;
        if count == 0 {
            return Err(below("riskiest", 1, count));
        }
        let best = highest(&scores, count);
        (self.order, self.riskiest) = (Some(take(&self.rows(), &best)), Some(count));
        let score = |(row, class)| self.scores[(best[row], class)];
        self.scores = Array2::from_shape_fn((best.len(), self.scores.ncols()), score);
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

    /// The scores that [`riskiest`](Self::riskiest) sorts by.
    pub(super) fn risks(&self) -> Result<Vec<f64>> {
        let classes = self.scores.ncols();
        let positive = (self.model.positive().or((classes == 1).then_some(0)))
            .ok_or_else(|| order_needs_two_classes(classes))?;
        Ok(self.scores.column(positive).to_vec())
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
            true => self.typed_frame()?,
            false => self.frame()?,
        };
        (self.provenance).save(path, &table_bytes(frame.columns(), format, path)?)
    }

    /// For a format that stores each value's type.
    pub(super) fn typed_frame(&self) -> Result<DataFrame> {
        let typed = |kept: &Column| if_lossless(kept, self.table.column(kept.name())?);
        let kept = self.kept.iter().map(typed).collect::<Result<Vec<_>>>()?;
        self.frame_with(self.typed_labels()?, &kept)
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

    /// A column of the table, with a row for each prediction.
    pub(super) fn in_order(&self, column: &Column) -> Result<Column> {
        match &self.order {
            Some(order) => take_rows(column, order),
            None => Ok(column.clone()),
        }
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
            let first = self.table.origin().rows_before + 1;
            let numbers = Vec::from_iter(order.iter().map(|&row| (first + row) as i64));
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
            columns.insert(place, self.in_order(kept)?.with_name(name.into()));
        }
        Ok(DataFrame::new(rows, columns)?)
    }
}

/// The places of the `count` highest scores, the highest first. Of equal ones, the earlier is first.
pub(super) fn highest(scores: &[f64], count: usize) -> Vec<usize> {
    let mut best = Vec::from_iter(0..scores.len());
    best.sort_short_by(|&a, &b| scores[b].total_cmp(&scores[a]));
    best.truncate(count);
    best
}
