use std::sync::Arc;

use polars::prelude::Column;

use super::dataset::Data;
use super::target::Target;
use super::test_table::{test_rows, test_values};
use super::{entities, frequencies, messages};
use crate::base::{Result, parallel};
use crate::prep::common::messages::{no_rows, spellings_merged};
use crate::prep::common::{Categorical, DEFAULT_SEED, FeatureColumn, is_text, numbers};
use crate::prep::fitting::Source;
use crate::prep::resampling::{Rows, take};
use crate::prep::splitting::{Split, groups, missing_time};
use crate::prep::targets::{
    TargetColumn, Task, check_varies, default_positive, find_class, says_yes,
};
use crate::read::{Table, TrainingSchema};

/// Prepares `table` for learning column `target` from all the others.
///
/// The target can be a class or a number: see [`Prep::task`]. It splits 70/30 by class, or by the
/// quantiles of a number. On the training rows alone it then learns how to impute missing values,
/// encode categories and scale. [`Prep`] takes options.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = prep(&wine()?, "quality")?;
/// assert_eq!(data.features().len(), 11);
/// assert_eq!(data.train_rows() + data.test_rows(), 1599);
/// # Ok::<(), Error>(())
/// ```
pub fn prep(table: &Table, target: &str) -> Result<Data> {
    Prep::new(target).run(table)
}

/// [`prep`] with options.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = Prep::new("quality")
///     .features(["alcohol", "sulphates"])
///     .split(Split::stratified(0.8))
///     .seed(7)
///     .run(&wine()?)?;
/// assert_eq!(data.features(), ["alcohol", "sulphates"]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Prep {
    pub(crate) target: String,
    pub(crate) task: Option<Task>,
    pub(crate) features: Option<Vec<String>>,
    pub(super) with: Vec<String>,
    pub(super) without: Vec<String>,
    pub(super) plain: Vec<String>,
    /// Each column with a value that stands for a missing one.
    pub(crate) missing_codes: Vec<(String, String)>,
    pub(crate) missing_label: Option<String>,
    pub(crate) split: Option<Split>,
    pub(crate) seed: u64,
    pub(crate) positive: Option<String>,
    pub(crate) test_table: Option<Table>,
}

fn owned(names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    Vec::from_iter(names.into_iter().map(|name| name.as_ref().to_owned()))
}

impl Prep {
    /// Starts from the defaults, to learn column `target`.
    pub fn new(target: &str) -> Self {
        Self {
            target: target.to_owned(),
            task: None,
            features: None,
            with: Vec::new(),
            without: Vec::new(),
            plain: Vec::new(),
            missing_codes: Vec::new(),
            missing_label: None,
            split: None,
            seed: DEFAULT_SEED,
            positive: None,
            test_table: None,
        }
    }

    /// Whether to predict classes or a number. By default a target is a number only if it cannot
    /// be classes: it has many values, or fractions.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// assert_eq!(prep(&wine()?, "alcohol")?.task(), Task::Regression);
    /// assert_eq!(prep(&wine()?, "quality")?.task(), Task::Classification);
    /// let grades = Prep::new("quality").task(Task::Regression).run(&wine()?)?;
    /// assert!(evaluate(&train(&grades, linear())?, &grades)?.mae()? < 0.6);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn task(mut self, task: Task) -> Self {
        self.task = Some(task);
        self
    }

    /// Learns from these columns only, even if they look like identifiers.
    pub fn features(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.features = Some(owned(names));
        self
    }

    /// Keeps these columns beside all the others, even if they look like identifiers or order
    /// the split.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let table = wine()?.with_column("lot", |_| 7)?;
    /// assert_eq!(prep(&table, "quality")?.features().len(), 11);
    /// assert_eq!(Prep::new("quality").with(["lot"]).run(&table)?.features().len(), 12);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn with(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with.extend(owned(names));
        self
    }

    /// Leaves these columns out.
    pub fn without(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.without.extend(owned(names));
        self
    }

    /// Takes these columns as they stand: a date is one number, each different text is one
    /// category, and missing values are only imputed. They get no missing indicator, hour,
    /// weekday or month. Multi-hot encoding, bag of words and target encoding are not used on
    /// them. In the target, each spelling of a label is a class, whatever its case.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let uses = ["bus", "bike", "bus;bike", "bus"];
    /// let table = Table::new(df!("uses" => uses, "y" => [0, 1, 1, 0])?)?;
    /// let prep = Prep::new("y").split(Split::none());
    /// assert_eq!(prep.run(&table)?.features(), ["uses has bike", "uses has bus"]);
    /// assert_eq!(prep.plain(["uses"]).run(&table)?.features()[2], "uses=bus;bike");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn plain(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.plain.extend(owned(names));
        self
    }

    /// Takes `code` for a missing value in this column alone. A saved model does the same.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let table = Table::new(df!("pulse" => [62, 0, 70, 0], "y" => [0, 1, 1, 0])?)?;
    /// let data = Prep::new("y").missing_in("pulse", 0).split(Split::none()).run(&table)?;
    /// assert_eq!(data.features(), ["pulse", "pulse=(missing)"]);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "na_values")]
    pub fn missing_in(mut self, column: &str, code: impl ToString) -> Self {
        self.missing_codes
            .push((column.to_owned(), code.to_string()));
        self
    }

    /// The class or value of the rows whose target is empty, which are otherwise left out.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let ticks = [Some("x"), None, Some("x"), None];
    /// let table = Table::new(df!("age" => [31, 58, 44, 27], "paid" => ticks)?)?;
    /// assert_eq!(Prep::new("paid").missing_label("no").run(&table)?.classes(), ["no", "x"]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn missing_label(mut self, label: &str) -> Self {
        self.missing_label = Some(label.to_owned());
        self
    }

    /// How to divide the rows. The default is stratified, 70/30.
    pub fn split(mut self, split: Split) -> Self {
        self.split = Some(split);
        self
    }

    /// Seeds the split, and the models that have no seed of their own. The default is 1234.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The class of two that precision and recall are about. The default is the one that says
    /// yes, else the rarer.
    pub fn positive(mut self, label: &str) -> Self {
        self.positive = Some(label.to_owned());
        self
    }

    /// Tests on this table, and trains on every row of the other. Its cells are read again as the
    /// training file's were.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let earlier = Table::new(df!("x" => [1.5, 2.5, 3.5, 4.5], "y" => ["a", "a", "b", "b"])?)?;
    /// let later = Table::new(df!("x" => [1.0, 5.0], "y" => ["a", "b"])?)?;
    /// let data = Prep::new("y").test_table(&later).run(&earlier)?;
    /// assert_eq!((data.train_rows(), data.test_rows()), (4, 2));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn test_table(mut self, table: &Table) -> Self {
        self.test_table = Some(table.clone());
        self
    }

    /// Prepares `table`.
    pub fn run(&self, table: &Table) -> Result<Data> {
        if table.rows() == 0 {
            return Err(no_rows());
        }
        self.check_names(table)?;
        let (loaded, (table, mut target, mut notices)) = (table, self.read_target(table)?);
        let (schema, table) = (TrainingSchema::of(&table), &table);
        let column = table.column(&self.target)?;
        let (classes, labelled) = (target.classes().map(TargetColumn::labels), target.rows());
        let labels = target.targets(table.rows()).take(&labelled).strata();
        let chosen = self.feature_columns(table, column, &mut notices)?;
        (chosen.iter()).try_for_each(|column| table.usable_column(column.name()).map(drop))?;
        let columns = parallel::try_map(&chosen, |column| {
            Ok((column.name().to_string(), FeatureColumn::of(column)?))
        })?;
        let merged = columns.iter().filter_map(|(name, column)| match column {
            FeatureColumn::Text(column) => Some((name.as_str(), column.merged.as_ref()?)),
            FeatureColumn::Numbers(_) => None,
        });
        notices.extend(spellings_merged(&Vec::from_iter(merged)));

        let group = self.group_column(table)?;
        let mut separate = None;
        let rows = match (&self.test_table, &self.split) {
            (Some(_), Some(_)) if group.is_none() => return Err(messages::split_and_test_table()),
            (None, Some(split)) if let Some(group) = group => {
                split.divide_groups(group, &labelled, &labels, self.seed, &mut notices)?
            }
            (Some(other), _) => {
                let options = self.label_options(table)?;
                let test = match target.classes() {
                    Some(classes) => test_rows(other, &schema, classes, options, &mut notices)?,
                    None => test_values(
                        other,
                        &schema,
                        column.name(),
                        options.missing_label,
                        &mut notices,
                    )?,
                };
                let across = |group| {
                    groups::across(group, &labelled, (&test.table, &test.rows), &mut notices)
                };
                let groups = group.map(across).transpose()?;
                separate = Some(test);
                let rows = Rows::new(labelled, Vec::new());
                Rows { groups, ..rows }
            }
            (None, _) => self.divide(
                loaded,
                &chosen,
                &labelled,
                &labels,
                &classes.unwrap_or_default(),
            )?,
        };
        let (mut classes, mut unseen_classes, mut positive) = Default::default();
        match &mut target {
            Target::Classes(target) => {
                let trained = target.put_untrained_last(&rows.train)?;
                classes = target.labels();
                unseen_classes = classes.split_off(trained);
                unseen_classes.extend(separate.iter().flat_map(|it| it.unseen_classes.clone()));
                positive = self.positive_of(&classes, &target.counts())?;
            }
            Target::Values(values) => check_varies(column.name(), &take(values, &rows.train))?,
        }
        let mut provenance = table.origin().provenance.clone().seeded(self.seed);
        if let Some(other) = &self.test_table {
            provenance = provenance.and(&other.origin().provenance);
        }
        let source = Source {
            target: column.name().to_string(),
            classes,
            unseen_classes,
            positive,
            missing_label: self.missing_label.clone(),
            table: table.bare(),
            schema,
            columns,
            reading_notices: (std::iter::once(loaded).chain(&self.test_table))
                .flat_map(|table| table.notices().to_vec())
                .collect(),
            screened: self.features.is_none(),
            kept: self.kept_columns(table)?,
            plain: self.plain_columns(table)?,
            seed: self.seed,
            provenance,
        };
        let targets = target.targets(table.rows());
        let mut data = Data::fit(Arc::new(source), rows, &targets, separate, notices)?;
        data.notices.extend(data.unseen_class_notice());
        let leakage = entities::notice(&data, table, self.test_table.as_ref())?;
        data.notices.extend(leakage);
        if let Some(target) = target.classes() {
            let counts = frequencies::notice(&data, table, target)?;
            data.notices.extend(counts);
        }
        Ok(data)
    }

    pub(crate) fn positive_of(
        &self,
        classes: &[String],
        counts: &[usize],
    ) -> Result<Option<usize>> {
        match &self.positive {
            Some(_) if classes.len() != 2 => {
                Err(messages::positive_needs_two_classes(classes.len()))
            }
            Some(label) => find_class(classes, label).map(Some),
            None => {
                // Beside empty cells, a tick says yes.
                let empty = self.missing_label.as_ref().filter(|label| !says_yes(label));
                let empty = empty.and_then(|label| find_class(classes, label).ok());
                let usual = default_positive(classes, counts);
                Ok(usual.map(|usual| empty.map_or(usual, |empty| 1 - empty)))
            }
        }
    }

    fn divide(
        &self,
        table: &Table,
        features: &[&Column],
        labelled: &[usize],
        labels: &[usize],
        classes: &[String],
    ) -> Result<Rows> {
        let split = self.split.clone().unwrap_or_default();
        let values = |name: &str| {
            let column = table.usable_column(name)?;
            let all = match is_text(column) {
                true if split.time_column().is_some() => {
                    return Err(messages::time_is_text(column.name()));
                }
                true => Vec::from_iter(Categorical::of(column)?.codes.into_iter().map(f64::from)),
                false => numbers(column)?,
            };
            match labelled.iter().find(|&&row| all[row].is_nan()) {
                Some(row) if split.time_column().is_some() => {
                    Err(missing_time(column.name(), row + 1))
                }
                _ => Ok(take(&all, labelled)),
            }
        };
        let names = Vec::from_iter(features.iter().map(|column| column.name().to_string()));
        let mut rows = split.divide(labels, classes, &names, &values, self.seed)?;
        for row in rows.train.iter_mut().chain(&mut rows.test) {
            *row = labelled[*row];
        }
        Ok(rows)
    }
}
