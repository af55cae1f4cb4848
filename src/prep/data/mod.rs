mod resampling;

use std::ops::Range;
use std::sync::Arc;

use linfa::Dataset;
use ndarray::{Array1, Array2, Ix1, ShapeBuilder};
use polars::prelude::Column;

use super::column::Raw;
use super::judge::Judge;
use super::labels::{check_trained, class_counts, default_positive};
use super::resampling::{Grouping, Resampler};
use super::{DEFAULT_SEED, Encoder, Features, Labels, Rows, Scaler, column, entities, messages};
use crate::base::{Notice, Result};
use crate::draw::Provenance;
use crate::read::{Readings, Table};

type Examples = Dataset<f64, usize, Ix1>;

/// The columns before any fitting, shared by every fold.
pub(super) struct Source {
    pub(super) target: String,
    pub(super) classes: Vec<String>,
    pub(super) positive: Option<usize>,
    pub(super) readings: Readings,
    /// What the reader had to say of the tables.
    pub(super) reading_notices: Vec<Notice>,
    pub(super) columns: Vec<(String, Raw)>,
    /// Whether unfit columns are left out.
    pub(super) screened: bool,
    /// The columns to take as they stand.
    pub(super) plain: Vec<String>,
    pub(super) seed: u64,
    pub(super) provenance: Provenance,
}

/// Test rows that come from a table of their own.
pub(super) struct TestRows {
    pub(super) table: Table,
    pub(super) rows: Vec<usize>,
    pub(super) labels: Array1<usize>,
}

/// Training and test rows, ready for [`train`](crate::train). Cloning it is cheap.
///
/// The features keep their own units, so that rules and coefficients read as the table does.
/// Each model that needs standardised features makes them from its training rows as it fits.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = prep(&wine()?, "quality")?;
/// assert_eq!(data.train().records().dim(), (data.train_rows(), 11));
/// assert_eq!(data.classes()[data.majority()], "5");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Data {
    source: Arc<Source>,
    encoder: Arc<Encoder>,
    features: Arc<[String]>,
    scaler: Arc<Scaler>,
    /// Where each training row stands in the source.
    pub(super) origin: Arc<Vec<usize>>,
    pub(super) groups: Option<Grouping>,
    resampler: Resampler,
    train: Arc<Examples>,
    test: Arc<Examples>,
    ordered: bool,
    tests_on_training_rows: bool,
    notices: Vec<Notice>,
    pub(crate) provenance: Provenance,
}

/// The position of the greatest count; the first, in a tie.
pub(crate) fn commonest(counts: &[usize]) -> usize {
    (0..counts.len())
        .rev()
        .max_by_key(|&at| counts[at])
        .unwrap_or(0)
}

/// `rows` of `examples`, still column-major.
pub(crate) fn select(examples: &Examples, rows: &[usize]) -> Examples {
    let records = examples.records();
    let shape = (rows.len(), records.ncols()).f();
    let matrix = Array2::from_shape_fn(shape, |(row, feature)| records[(rows[row], feature)]);
    Dataset::new(
        matrix,
        rows.iter().map(|&row| examples.targets()[row]).collect(),
    )
}

impl Data {
    /// Joins the single steps. [`prep`](crate::prep) does them all in one call.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let table = wine()?;
    /// let features = Features::assemble(&table, ["alcohol", "sulphates"])?;
    /// let labels = Labels::index(&table, "quality")?;
    /// let rows = Split::stratified(0.7).rows(&features, &labels, 1234)?;
    /// let data = Data::new(&features, &labels, &rows)?;
    /// assert_eq!(data.test_rows(), rows.test().len());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn new(features: &Features, labels: &Labels, rows: &Rows) -> Result<Self> {
        let count = features.matrix().nrows();
        if count != labels.indices().len() {
            return Err(messages::lengths_differ(count, labels.indices().len()));
        }
        check_within(rows, count)?;
        let columns = features.names().iter().zip(features.matrix().columns());
        let raw = |name: &String, values: Vec<f64>| Raw::Numbers(Column::new(name.into(), values));
        let group = rows
            .groups
            .as_ref()
            .map(|groups| column::key(&groups.column));
        let columns = columns.filter(|(name, _)| Some(column::key(name)) != group);
        let counts = class_counts(labels.indices(), labels.classes().len());
        let source = Source {
            target: labels.target().to_owned(),
            classes: labels.classes().to_vec(),
            positive: default_positive(labels.classes(), &counts),
            readings: features.readings.clone(),
            columns: columns
                .map(|(name, values)| (name.clone(), raw(name, values.to_vec())))
                .collect(),
            reading_notices: Vec::new(),
            screened: false,
            plain: Vec::new(),
            seed: DEFAULT_SEED,
            provenance: features.provenance.clone().and(&labels.provenance),
        };
        Self::fit(
            Arc::new(source),
            rows.clone(),
            &|row| labels.indices()[row],
            None,
            Vec::new(),
        )
    }

    pub(super) fn fit(
        source: Arc<Source>,
        rows: Rows,
        label_of: &dyn Fn(usize) -> usize,
        separate: Option<TestRows>,
        mut notices: Vec<Notice>,
    ) -> Result<Self> {
        let labels = |rows: &[usize]| {
            rows.iter()
                .map(|&row| label_of(row))
                .collect::<Array1<usize>>()
        };
        let train_labels = labels(&rows.train);
        let counts = class_counts(&train_labels, source.classes.len());
        check_trained(&source.target, &source.classes, &counts)?;
        if separate
            .as_ref()
            .map_or(&rows.test, |test| &test.rows)
            .is_empty()
        {
            return Err(messages::no_test_rows());
        }
        let taught = train_labels.as_slice().unwrap_or_default();
        let judge = Judge::new(&source, &rows.train, taught);
        let (encoder, left_out) = Encoder::fit(&source.columns, &judge)?;
        let resampler = Resampler::new(taught, source.seed)
            .with_groups(rows.groups.as_ref().map(|groups| groups.train.clone()))
            .with_times(rows.times);
        let (train, train_gaps) =
            encoder.encode(&source.columns, &rows.train, Some((taught, &resampler)))?;
        let ((test, test_gaps), test_labels) = match separate {
            Some(test) => {
                notices.extend(
                    source
                        .readings
                        .check(&test.table, &encoder.column_names())?,
                );
                (encoder.encode_table(&test.table, &test.rows)?, test.labels)
            }
            None => (
                encoder.encode(&source.columns, &rows.test, None)?,
                labels(&rows.test),
            ),
        };
        notices.extend([left_out, train_gaps, test_gaps].into_iter().flatten());
        let tests_on_training_rows = rows.train == rows.test;
        if tests_on_training_rows {
            notices.push(messages::tests_on_training_rows());
        }
        let features = encoder.features();
        let dataset = |matrix, labels| {
            Arc::new(Dataset::new(matrix, labels).with_feature_names(features.clone()))
        };
        Ok(Self {
            scaler: Arc::new(Scaler::fit(&train)?),
            train: dataset(train, train_labels),
            test: dataset(test, test_labels),
            features: features.into(),
            encoder: Arc::new(encoder),
            ordered: rows.ordered,
            provenance: source.provenance.clone().seeded(rows.seed),
            origin: Arc::new(rows.train),
            groups: rows.groups,
            resampler,
            tests_on_training_rows,
            notices,
            source,
        })
    }

    pub(super) fn noting_entities(mut self, table: &Table, test: Option<&Table>) -> Result<Self> {
        let notice = entities::notice(&self, table, test)?;
        self.notices.extend(notice);
        Ok(self)
    }

    /// The training rows, as a linfa dataset.
    pub fn train(&self) -> &Dataset<f64, usize, Ix1> {
        &self.train
    }

    /// The test rows, as a linfa dataset.
    pub fn test(&self) -> &Dataset<f64, usize, Ix1> {
        &self.test
    }

    /// The features' names. A category's is `column=category`.
    pub fn features(&self) -> &[String] {
        &self.features
    }

    /// The labels, in the order of their indices.
    pub fn classes(&self) -> &[String] {
        &self.source.classes
    }

    /// The features' names, as a copy that a notebook's variable can keep.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// assert_eq!(data.feature_names(), data.features());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn feature_names(&self) -> Vec<String> {
        self.features().to_vec()
    }

    /// The labels, as a copy that a notebook's variable can keep.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// assert_eq!(data.class_names().len(), 6);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn class_names(&self) -> Vec<String> {
        self.classes().to_vec()
    }

    /// The training rows' features and label indices, as copies that a notebook's variables can keep.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let (x, y) = prep(&wine()?, "quality")?.train_arrays();
    /// assert_eq!(x.nrows(), y.len());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn train_arrays(&self) -> (Array2<f64>, Array1<usize>) {
        (self.train.records().clone(), self.train.targets().clone())
    }

    /// The same for the test rows.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// assert_eq!(data.test_arrays().0.nrows(), data.test_rows());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn test_arrays(&self) -> (Array2<f64>, Array1<usize>) {
        (self.test.records().clone(), self.test.targets().clone())
    }

    /// The name of the target column.
    pub fn target(&self) -> &str {
        &self.source.target
    }

    /// The index of the positive class, when there are two classes.
    pub fn positive(&self) -> Option<usize> {
        self.source.positive
    }

    /// The number of rows in use.
    pub fn rows(&self) -> usize {
        match self.tests_on_training_rows {
            true => self.test_rows(),
            false => self.train_rows() + self.test_rows(),
        }
    }

    /// The number of training rows.
    pub fn train_rows(&self) -> usize {
        self.train.targets().len()
    }

    /// The number of test rows.
    pub fn test_rows(&self) -> usize {
        self.test.targets().len()
    }

    /// The seed of the split, and of models that have none of their own.
    pub fn seed(&self) -> u64 {
        self.source.seed
    }

    /// Whether the rows are simulated.
    pub fn is_simulated(&self) -> bool {
        self.provenance.is_simulated()
    }

    /// What was left out, filled in or merged.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// The means and deviations of the training rows.
    pub fn scaler(&self) -> &Scaler {
        &self.scaler
    }

    /// The index of the commonest class in the training rows.
    pub fn majority(&self) -> usize {
        commonest(&self.train_counts())
    }

    /// The test accuracy of always answering the [`majority`](Self::majority) class.
    pub fn baseline_accuracy(&self) -> f64 {
        self.test_counts()[self.majority()] as f64 / self.test_rows() as f64
    }

    /// Whether the test rows come after the training rows in time.
    pub(crate) fn is_ordered(&self) -> bool {
        self.ordered
    }

    /// Divides the training rows as the split did.
    pub(crate) fn resampler(&self) -> &Resampler {
        &self.resampler
    }

    pub(crate) fn tests_on_training_rows(&self) -> bool {
        self.tests_on_training_rows
    }

    pub(crate) fn reading_notices(&self) -> &[Notice] {
        &self.source.reading_notices
    }

    pub(crate) fn readings(&self) -> &Readings {
        &self.source.readings
    }

    pub(crate) fn encoder(&self) -> &Encoder {
        &self.encoder
    }

    /// Each column of the table with the features that it became.
    pub(crate) fn column_groups(&self) -> Vec<(String, Range<usize>)> {
        self.encoder.groups()
    }

    pub(crate) fn train_counts(&self) -> Vec<usize> {
        class_counts(self.train.targets(), self.classes().len())
    }

    pub(crate) fn test_counts(&self) -> Vec<usize> {
        class_counts(self.test.targets(), self.classes().len())
    }
}

fn check_within(rows: &Rows, count: usize) -> Result<()> {
    match rows
        .train
        .iter()
        .chain(&rows.test)
        .find(|&&row| row >= count)
    {
        Some(&row) => Err(messages::rows_of_other_data(row + 1, count)),
        None => Ok(()),
    }
}
