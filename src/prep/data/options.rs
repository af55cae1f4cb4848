use std::collections::HashSet;
use std::sync::Arc;

use polars::prelude::Column;
use rayon::prelude::*;

use super::dataset::Data;
use super::test_table::test_rows;
use super::{entities, messages};
use crate::base::{Notice, Result};
use crate::prep::common::messages::no_rows;
use crate::prep::common::{Categorical, DEFAULT_SEED, FeatureColumn, is_text, numbers};
use crate::prep::fitting::Source;
use crate::prep::resampling::{Rows, take};
use crate::prep::screening::{DropReason, column_left_out};
use crate::prep::splitting::{Split, groups};
use crate::prep::targets::{
    class_counts, default_positive, encode_target, find_class, labelled_rows,
};
use crate::read::{Table, TrainingSchema};

/// Prepares `table` for learning column `target` from all the others.
///
/// It splits 70/30 by class. On the training rows alone it then learns how to impute missing
/// values, encode categories and scale. [`Prep`] takes options.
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
    pub(crate) features: Option<Vec<String>>,
    without: Vec<String>,
    plain: Vec<String>,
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
            features: None,
            without: Vec::new(),
            plain: Vec::new(),
            split: None,
            seed: DEFAULT_SEED,
            positive: None,
            test_table: None,
        }
    }

    /// Learns from these columns only, even if they look like identifiers.
    pub fn features(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.features = Some(owned(names));
        self
    }

    /// Leaves these columns out.
    pub fn without(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.without.extend(owned(names));
        self
    }

    /// Takes these columns as they stand: a date is one number, each different text is one
    /// category, and missing values are only imputed. They get no missing indicator, hour or
    /// weekday. Multi-hot encoding, bag of words and target encoding are not used on them.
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
        let (loaded, table) = (table, &table.for_learning(Some(&self.target))?);
        let schema = TrainingSchema::of(table);
        let target = table.column(&self.target)?;
        let coded = encode_target(target)?;
        let mut notices = Vec::new();
        let labelled = labelled_rows(target, &coded, &mut notices);
        let label_of = |row: usize| coded.codes[row] as usize;
        let labels = Vec::from_iter(labelled.iter().map(|&row| label_of(row)));
        let chosen = self.feature_columns(table, target, &mut notices)?;
        (chosen.iter()).try_for_each(|column| table.usable_column(column.name()).map(drop))?;
        let columns: Vec<Result<_>> = chosen
            .par_iter()
            .map(|column| Ok((column.name().to_string(), FeatureColumn::of(column)?)))
            .collect();
        let columns = columns.into_iter().collect::<Result<Vec<_>>>()?;
        for (_, column) in &columns {
            if let FeatureColumn::Text(column) = column {
                notices.extend(column.merge_notice.clone());
            }
        }

        let group = self.group_column(table)?;
        let classes = &coded.categories;
        let mut separate = None;
        let rows = match (&self.test_table, &self.split) {
            (Some(_), Some(_)) if group.is_none() => return Err(messages::split_and_test_table()),
            (None, Some(split)) if let Some(group) = group => {
                split.divide_groups(group, &labelled, &labels, self.seed, &mut notices)?
            }
            (Some(other), _) => {
                let test = test_rows(other, &schema, target.name(), classes, &mut notices)?;
                let across = |group| {
                    groups::across(group, &labelled, (&test.table, &test.rows), &mut notices)
                };
                let groups = group.map(across).transpose()?;
                separate = Some(test);
                let rows = Rows::new(labelled, Vec::new());
                Rows { groups, ..rows }
            }
            (None, _) => self.divide(loaded, &chosen, &labelled, &labels, classes)?,
        };
        let positive = self.positive_of(classes, &class_counts(&labels, classes.len()))?;
        let mut provenance = table.origin().provenance.clone().seeded(self.seed);
        if let Some(other) = &self.test_table {
            provenance = provenance.and(&other.origin().provenance);
        }
        let source = Source {
            target: target.name().to_string(),
            classes: coded.categories,
            positive,
            schema,
            columns,
            reading_notices: (std::iter::once(loaded).chain(&self.test_table))
                .flat_map(|table| table.notices().to_vec())
                .collect(),
            screened: self.features.is_none(),
            plain: self.plain_columns(table)?,
            seed: self.seed,
            provenance,
        };
        let mut data = Data::fit(Arc::new(source), rows, &label_of, separate, notices)?;
        let leakage = entities::notice(&data, table, self.test_table.as_ref())?;
        data.notices.extend(leakage);
        Ok(data)
    }

    fn group_column<'t>(&self, table: &'t Table) -> Result<Option<&'t Column>> {
        let name = self.split.as_ref().and_then(Split::group_column);
        name.map(|name| table.column(name)).transpose()
    }

    /// The `plain` columns, spelled as in `table`.
    pub(crate) fn plain_columns(&self, table: &Table) -> Result<Vec<String>> {
        let spelled = |name: &String| Ok(table.column(name)?.name().to_string());
        self.plain.iter().map(spelled).collect()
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
            None => Ok(default_positive(classes, counts)),
        }
    }

    pub(crate) fn feature_columns<'t>(
        &self,
        table: &'t Table,
        target: &Column,
        notices: &mut Vec<Notice>,
    ) -> Result<Vec<&'t Column>> {
        let find = |names: &[String]| -> Result<Vec<_>> {
            names.iter().map(|name| table.column(name)).collect()
        };
        let mut excluded = find(&self.without)?;
        let mut chosen = match &self.features {
            Some(names) => find(names)?,
            None => (table.frame().columns().iter())
                .filter(|column| column.name() != target.name())
                .collect(),
        };
        if chosen.iter().any(|column| column.name() == target.name()) {
            return Err(messages::target_is_a_feature(target.name()));
        }
        let time = self.split.as_ref().and_then(Split::time_column);
        if let (Some(time), None) = (time, &self.features) {
            let time = table.column(time)?;
            notices.push(column_left_out(time.name(), DropReason::OrdersTheSplit));
            excluded.push(time);
        }
        if let Some(group) = self.group_column(table)? {
            let name = group.name();
            if name == target.name() {
                return Err(messages::group_is_the_target(name));
            } else if self.features.is_none() {
                notices.push(column_left_out(name, DropReason::NamesTheGroups));
            } else if chosen.iter().any(|column| column.name() == name) {
                return Err(messages::group_is_a_feature(name));
            }
            excluded.push(group);
        }
        // A name given twice counts once.
        let mut met: HashSet<_> = excluded.iter().map(|column| column.name()).collect();
        chosen.retain(|&column| met.insert(column.name()));
        Ok(chosen)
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
            Ok(take(&all, labelled))
        };
        let names = Vec::from_iter(features.iter().map(|column| column.name().to_string()));
        let mut rows = split.divide(labels, classes, &names, &values, self.seed)?;
        for row in rows.train.iter_mut().chain(&mut rows.test) {
            *row = labelled[*row];
        }
        Ok(rows)
    }
}
