use std::ops::Range;
use std::sync::{Arc, OnceLock};

use linfa::Dataset;
use ndarray::{Array1, Array2, Ix1};
use polars::prelude::{Column, DataFrame};

use super::examples::Examples;
use super::messages;
use super::table_rows::TableRows;
use super::test_table::TestRows;
use crate::base::{Notice, Result};
use crate::draw::Provenance;
use crate::prep::common::{DEFAULT_SEED, FeatureColumn, Features, commonest, spelling_key};
use crate::prep::encoders::{Encoder, Scaler};
use crate::prep::fitting::Source;
use crate::prep::resampling::{Grouping, Resampler, Rows};
use crate::prep::targets::{Labels, check_trained, class_counts, default_positive};
use crate::prep::targets::{Targets, Task};
use crate::read::{Origin, Table, TrainingSchema};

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
    pub(super) source: Arc<Source>,
    pub(super) encoder: Arc<Encoder>,
    pub(super) features: Arc<[String]>,
    pub(super) scaler: Arc<Scaler>,
    /// Where each training row stands in the source.
    pub(super) origin: Arc<Vec<usize>>,
    /// The same for the test rows. It is empty when they come from another table.
    pub(super) test_origin: Arc<Vec<usize>>,
    pub(super) separate_test: Option<TableRows>,
    pub(super) groups: Option<Grouping>,
    pub(super) resampler: Resampler,
    pub(crate) train: Arc<Examples>,
    pub(crate) test: Arc<Examples>,
    pub(super) ordered: bool,
    pub(super) tests_on_training_rows: bool,
    pub(super) notices: Vec<Notice>,
    /// What the checks found in these rows, once they have run.
    pub(crate) checks: Arc<OnceLock<Vec<Notice>>>,
    pub(crate) provenance: Provenance,
    /// The time that [`Prep::run`](crate::Prep::run) took.
    pub(crate) prep_seconds: f64,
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
        labels.check_rows(features)?;
        check_within(rows, labels.indices().len())?;
        let columns = features.names().iter().zip(features.matrix().columns());
        let columns =
            Vec::from_iter(columns.map(|(name, it)| Column::new(name.into(), it.to_vec())));
        let frame = DataFrame::new(labels.indices().len(), columns.clone())?;
        let group = (rows.groups.as_ref()).map(|groups| spelling_key(&groups.column));
        let columns =
            (columns.into_iter()).filter(|column| Some(spelling_key(column.name())) != group);
        let counts = class_counts(labels.indices(), labels.classes().len());
        let source = Source {
            target: labels.target().to_owned(),
            classes: labels.classes().to_vec(),
            unseen_classes: Vec::new(),
            positive: default_positive(labels.classes(), &counts),
            schema: features.schema.clone(),
            columns: columns
                .map(|column| (column.name().to_string(), FeatureColumn::Numbers(column)))
                .collect(),
            table: Table::from_parts(frame, Origin::named("features")),
            missing_label: None,
            reading_notices: Vec::new(),
            screened: false,
            kept: Vec::new(),
            plain: Vec::new(),
            seed: DEFAULT_SEED,
            provenance: features.provenance.clone().and(&labels.provenance),
        };
        let targets = Targets::of_labels(labels.indices().to_vec());
        Self::fit(Arc::new(source), rows.clone(), &targets, None, Vec::new())
    }

    /// `targets` has those of all the rows of the source.
    pub(super) fn fit(
        source: Arc<Source>,
        rows: Rows,
        targets: &Targets,
        separate: Option<TestRows>,
        mut notices: Vec<Notice>,
    ) -> Result<Self> {
        let trained = targets.take(&rows.train);
        if let Some(&unseen) = trained
            .labels
            .iter()
            .find(|&&it| it >= source.classes.len())
        {
            let label = &source.unseen_classes[unseen - source.classes.len()];
            return Err(messages::unseen_class_would_train(&source.target, label));
        }
        let counts = class_counts(&trained.labels, source.classes.len());
        check_trained(&source.target, &source.classes, &counts)?;
        let test_rows = separate.as_ref().map_or(&rows.test, |test| &test.rows);
        if test_rows.is_empty() {
            return Err(messages::no_test_rows());
        }
        let (encoder, fit_notices) = Encoder::fit(&source, &rows.train, &trained)?;
        // A period or a group need not have values of every size.
        let is_dependent = rows.times.is_some() || rows.groups.is_some();
        let strata = match source.classes.is_empty() && is_dependent {
            true => vec![0; trained.len()],
            false => trained.strata(),
        };
        let resampler = Resampler::new(&strata, source.seed)
            .with_groups(rows.groups.as_ref().map(|groups| groups.train.clone()))
            .with_times(rows.times);
        let training = Some((&trained, &resampler));
        let (train, in_train) = encoder.encode(&source.columns, &rows.train, training)?;
        let separate_test =
            (separate.as_ref()).map(|it| TableRows::new(&it.table, it.rows.clone()));
        let ((test, in_test), tested) = match separate {
            Some(test) => {
                let used = encoder.column_names();
                notices.extend(source.schema.check(
                    &test.table,
                    &used,
                    source.classes.is_empty(),
                )?);
                (
                    encoder.encode(&encoder.read(&test.table)?, &test.rows, None)?,
                    test.targets,
                )
            }
            None => (
                encoder.encode(&source.columns, &rows.test, None)?,
                targets.take(&rows.test),
            ),
        };
        let tests_on_training_rows = rows.train == rows.test;
        notices.extend(fit_notices);
        notices.extend(match tests_on_training_rows {
            true => encoder.notices(&in_train, true),
            false => encoder.notices_of_split(&in_train, &in_test),
        });
        if tests_on_training_rows {
            notices.push(messages::tests_on_training_rows());
        }
        Ok(Self {
            features: encoder.features().into(),
            scaler: Arc::new(Scaler::of(&train)?),
            train: Arc::new(Examples::new(train, trained)),
            test: Arc::new(Examples::new(test, tested)),
            encoder: Arc::new(encoder),
            ordered: rows.ordered,
            provenance: source.provenance.clone().seeded(rows.seed),
            origin: Arc::new(rows.train),
            test_origin: Arc::new(rows.test),
            separate_test,
            groups: rows.groups,
            resampler,
            tests_on_training_rows,
            notices,
            checks: Arc::default(),
            prep_seconds: 0.0,
            source,
        })
    }

    /// Whether the target is a class or a number. [`Prep::task`](crate::Prep::task) has an example.
    pub fn task(&self) -> Task {
        Task::with_classes(self.classes())
    }

    pub(crate) fn is_regression(&self) -> bool {
        self.task() == Task::Regression
    }

    /// The training rows' values of a numeric target, as a copy. With classes, it is an error.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "alcohol")?;
    /// assert_eq!(data.train_values()?.len() + data.test_values()?.len(), 1599);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn train_values(&self) -> Result<Array1<f64>> {
        self.values_of(&self.train, "train_values")
    }

    /// The same for the test rows.
    pub fn test_values(&self) -> Result<Array1<f64>> {
        self.values_of(&self.test, "test_values")
    }

    fn values_of(&self, rows: &Examples, call: &str) -> Result<Array1<f64>> {
        self.task().require(Task::Regression, call, self.target())?;
        Ok(rows.values.clone().into())
    }

    /// Refuses a numeric target, in the name of `call`.
    pub(crate) fn check_classes(&self, call: &str) -> Result<()> {
        self.task()
            .require(Task::Classification, call, self.target())
    }

    /// The training rows, as a linfa dataset. With a numeric target it has no labels: see
    /// [`train_values`](Self::train_values).
    pub fn train(&self) -> &Dataset<f64, usize, Ix1> {
        self.train.dataset(&self.features)
    }

    /// The test rows, as a linfa dataset.
    pub fn test(&self) -> &Dataset<f64, usize, Ix1> {
        self.test.dataset(&self.features)
    }

    /// The features' names. A category's is `column=category`.
    pub fn features(&self) -> &[String] {
        &self.features
    }

    /// The labels of the training rows, in the order of their indices. A numeric target has none.
    pub fn classes(&self) -> &[String] {
        &self.source.classes
    }

    /// The labels that only test rows have. No model can predict them, so those rows count as
    /// wrong. Their indices follow those of [`classes`](Self::classes).
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let paid = ["cash", "card", "cash", "card", "phone", "phone"];
    /// let table = Table::new(df!("total" => [5, 60, 8, 45, 20, 25], "paid" => paid)?)?;
    /// let data = Prep::new("paid").split(Split::in_order(0.67)).run(&table)?;
    /// assert_eq!(data.classes(), ["card", "cash"]);
    /// assert_eq!(data.unseen_classes(), ["phone"]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn unseen_classes(&self) -> &[String] {
        &self.source.unseen_classes
    }

    /// Every label that a test row may have, in the order of their indices.
    pub(crate) fn test_classes(&self) -> Vec<String> {
        [self.classes(), self.unseen_classes()].concat()
    }

    pub(super) fn unseen_class_notice(&self) -> Option<Notice> {
        let rows: usize = self.test_counts()[self.classes().len()..].iter().sum();
        let (target, labels) = (self.target(), self.unseen_classes());
        (rows > 0).then(|| messages::unseen_classes(target, labels, rows, self.test_rows()))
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
        (
            self.train.records().matrix().into_owned(),
            self.train.labels().to_vec().into(),
        )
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
        (
            self.test.records().matrix().into_owned(),
            self.test.labels().to_vec().into(),
        )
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
        self.train.rows()
    }

    /// The number of test rows.
    pub fn test_rows(&self) -> usize {
        self.test.rows()
    }

    /// The seed of the split, and of models that have none of their own.
    pub fn seed(&self) -> u64 {
        self.source.seed
    }

    /// Whether the rows are simulated.
    pub fn is_simulated(&self) -> bool {
        self.provenance.is_simulated()
    }

    /// What was left out, imputed or merged.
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

    /// The test accuracy of always answering the [`majority`](Self::majority) class. It is NaN for a
    /// numeric target.
    pub fn baseline_accuracy(&self) -> f64 {
        let right = self.test_counts().get(self.majority()).copied();
        right.map_or(f64::NAN, |right| right as f64 / self.test_rows() as f64)
    }

    /// Whether the test rows come after the training rows in time.
    pub(crate) fn is_ordered(&self) -> bool {
        self.ordered
    }

    /// Divides the training rows as the split did.
    pub(crate) fn resampler(&self) -> &Resampler {
        &self.resampler
    }

    pub(crate) fn test_groups(&self) -> Option<Arc<[u32]>> {
        self.groups.as_ref().map(|groups| groups.test.clone())
    }

    pub(crate) fn test_table_rows(&self) -> TableRows {
        self.separate_test.clone().unwrap_or_else(|| TableRows {
            table: self.source.table.clone(),
            rows: self.test_origin.clone(),
        })
    }

    pub(crate) fn group_column(&self) -> Option<&str> {
        self.groups.as_ref().map(|groups| groups.column.as_str())
    }

    pub(crate) fn tests_on_training_rows(&self) -> bool {
        self.tests_on_training_rows
    }

    pub(crate) fn reading_notices(&self) -> &[Notice] {
        &self.source.reading_notices
    }

    pub(crate) fn schema(&self) -> &TrainingSchema {
        &self.source.schema
    }

    pub(crate) fn encoder(&self) -> &Encoder {
        &self.encoder
    }

    /// Each column of the table with the features that it became.
    pub(crate) fn column_groups(&self) -> Vec<(String, Range<usize>)> {
        self.encoder.groups()
    }

    pub(crate) fn train_counts(&self) -> Vec<usize> {
        class_counts(self.train.labels(), self.classes().len())
    }

    pub(crate) fn test_counts(&self) -> Vec<usize> {
        class_counts(self.test.labels(), self.test_classes().len())
    }
}

pub(super) fn check_within(rows: &Rows, count: usize) -> Result<()> {
    let mut all = rows.train.iter().chain(&rows.test);
    match all.find(|&&row| row >= count) {
        Some(&row) => Err(messages::rows_of_other_data(row + 1, count)),
        None => Ok(()),
    }
}
