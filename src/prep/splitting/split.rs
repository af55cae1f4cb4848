use std::sync::Arc;

use polars::prelude::Column;

use super::{groups, messages, spark};
use crate::base::{Notice, Result};
use crate::prep::common::messages::not_a_feature;
use crate::prep::common::{Features, position_of, unique};
use crate::prep::resampling::{Grouping, Resampler, Rows, count_groups};
use crate::prep::targets::{Labels, find_class};

/// How to divide rows into training and test rows. `share` is the part that trains.
///
/// ```
/// # use cotejo::prelude::*;
/// let table = wine()?.head(1000);
/// let data = Prep::new("quality").split(Split::in_order(0.8)).run(&table)?;
/// assert_eq!((data.train_rows(), data.test_rows()), (800, 200));
/// # Ok::<(), Error>(())
/// ```
#[doc(alias = "train_test_split")]
#[derive(Clone, Debug, PartialEq)]
pub struct Split {
    method: Method,
    share: f64,
    first_class: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
enum Method {
    Stratified,
    Random,
    InOrder,
    ByTime(String),
    ByGroup(String),
    Spark(Vec<usize>),
    None,
}

impl Default for Split {
    fn default() -> Self {
        Self::stratified(0.7)
    }
}

impl Split {
    fn new(method: Method, share: f64) -> Self {
        Self {
            method,
            share,
            first_class: None,
        }
    }

    /// At random, keeping each class's share on both sides.
    pub fn stratified(share: f64) -> Self {
        Self::new(Method::Stratified, share)
    }

    /// At random, ignoring the classes.
    pub fn random(share: f64) -> Self {
        Self::new(Method::Random, share)
    }

    /// The first rows train and the last rows test.
    pub fn in_order(share: f64) -> Self {
        Self::new(Method::InOrder, share)
    }

    /// The earliest rows by `column` train. Rows of one moment stay on one side.
    pub fn by_time(column: &str, share: f64) -> Self {
        Self::new(Method::ByTime(column.to_owned()), share)
    }

    /// Rows with one value of `column`, such as a patient's visits, stay on one side, here and in
    /// every fold. The classes keep their shares as far as whole groups allow. The column is not
    /// a feature, and intervals and tests count groups instead of rows.
    ///
    /// With a [`test_table`](crate::Prep::test_table), it only names the groups.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let visits = Table::new(df!(
    ///     "patient" => ["a", "a", "b", "b", "c", "c", "d", "d"],
    ///     "pulse" => [61.5, 63.0, 88.5, 90.0, 58.0, 60.5, 95.0, 92.5],
    ///     "ill" => ["no", "no", "yes", "yes", "no", "no", "yes", "yes"],
    /// )?)?;
    /// let data = Prep::new("ill").split(Split::by_group("patient", 0.5)).run(&visits)?;
    /// assert_eq!(data.features(), ["pulse"]);
    /// assert_eq!(data.test_rows(), 4);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn by_group(column: &str, share: f64) -> Self {
        Self::new(Method::ByGroup(column.to_owned()), share)
    }

    /// Spark 2.4's `randomSplit`, on a file that Spark divided into partitions of these many rows.
    pub fn spark(share: f64, partition_rows: &[usize]) -> Self {
        Self::new(Method::Spark(partition_rows.to_vec()), share)
    }

    /// For [`spark`](Self::spark): the label that sorts first, when it is not the alphabet's.
    pub fn first_class(mut self, label: &str) -> Self {
        self.first_class = Some(label.to_owned());
        self
    }

    /// Every row both trains and tests, so the scores are too optimistic.
    pub fn none() -> Self {
        Self::new(Method::None, 0.5)
    }

    /// Divides the rows of assembled features.
    pub fn rows(&self, features: &Features, labels: &Labels, seed: u64) -> Result<Rows> {
        labels.check_rows(features)?;
        let values = |name: &str| {
            let at = position_of(features.names(), name).ok_or_else(|| not_a_feature(name))?;
            Ok(features.matrix().column(at).to_vec())
        };
        let indices = labels.indices().to_vec();
        self.divide(&indices, labels.classes(), features.names(), &values, seed)
    }

    pub(crate) fn time_column(&self) -> Option<&str> {
        match &self.method {
            Method::ByTime(column) => Some(column),
            _ => None,
        }
    }

    pub(crate) fn group_column(&self) -> Option<&str> {
        match &self.method {
            Method::ByGroup(column) => Some(column),
            _ => None,
        }
    }

    /// Divides these `rows` of a table, whose `labels` they are, by its column of groups.
    /// Whole groups train until they hold about the share of each class.
    pub(crate) fn divide_groups(
        &self,
        column: &Column,
        rows: &[usize],
        labels: &[usize],
        seed: u64,
        notices: &mut Vec<Notice>,
    ) -> Result<Rows> {
        self.check()?;
        crate::draw::record_seed(seed);
        let of_row = groups::groups_in(column, rows, notices)?;
        if count_groups(&of_row) < 2 {
            return Err(messages::one_group(column.name()));
        }
        let resampler = Resampler::new(labels, seed).with_groups(Some(of_row.as_slice().into()));
        let mut divided = resampler.holdout(self.share);
        divided.groups = Some(Grouping::of(column.name(), &of_row, &divided));
        for row in divided.train.iter_mut().chain(&mut divided.test) {
            *row = rows[*row];
        }
        divided.seed = Some(seed);
        Ok(divided)
    }

    /// The share and whether it is stratified, for a split that one draw for each row can make.
    pub(crate) fn by_draws(&self) -> Result<Option<(f64, bool)>> {
        self.check()?;
        let drawn = matches!(self.method, Method::Stratified | Method::Random);
        Ok(drawn.then_some((self.share, self.method == Method::Stratified)))
    }

    fn check(&self) -> Result<()> {
        if !(self.share > 0.0 && self.share < 1.0) {
            return Err(messages::bad_share(self.share));
        }
        if self.first_class.is_some() && !matches!(self.method, Method::Spark(_)) {
            return Err(messages::first_class_needs_spark());
        }
        Ok(())
    }

    /// `values` reads a column by name, for the methods that sort.
    pub(crate) fn divide(
        &self,
        labels: &[usize],
        classes: &[String],
        features: &[String],
        values: &dyn Fn(&str) -> Result<Vec<f64>>,
        seed: u64,
    ) -> Result<Rows> {
        self.check()?;
        crate::draw::record_seed(seed);
        let count = labels.len();
        let holdout = |strata: &[usize], times: Option<Arc<[u32]>>| {
            let resampler = Resampler::new(strata, seed).with_times(times);
            resampler.holdout(self.share)
        };
        let rows = match &self.method {
            Method::Stratified => holdout(labels, None),
            Method::Random => holdout(&vec![0; count], None),
            Method::InOrder => holdout(labels, Some((0..count as u32).collect())),
            Method::ByTime(column) => {
                let times = values(column)?;
                if let Some(row) = times.iter().position(|time| time.is_nan()) {
                    return Err(messages::missing_time(column, row + 1));
                } else if times.iter().all(|&time| time == times[0]) {
                    return Err(messages::one_time(column));
                }
                holdout(labels, Some(ranks(&times)))
            }
            Method::ByGroup(name) => {
                let column = Column::new(name.into(), values(name)?);
                let all = Vec::from_iter(0..count);
                self.divide_groups(&column, &all, labels, seed, &mut Vec::new())?
            }
            Method::Spark(partitions) => {
                let total = partitions.iter().copied().fold(0, usize::saturating_add);
                if total != count {
                    return Err(messages::bad_partitions(count, total));
                }
                let first = self.first_class.as_ref();
                let first = first.map(|label| find_class(classes, label)).transpose()?;
                let rank = |&label: &usize| {
                    if Some(label) == first {
                        -1.0
                    } else {
                        label as f64
                    }
                };
                let mut keys = vec![labels.iter().map(rank).collect()];
                for feature in features {
                    keys.push(values(feature)?);
                }
                spark::split(&keys, partitions, self.share, seed)
            }
            Method::None => Rows::new((0..count).collect(), (0..count).collect()),
        };
        let seed = Some(seed);
        Ok(Rows { seed, ..rows })
    }
}

/// Each time's rank, with equal times alike.
fn ranks(times: &[f64]) -> Arc<[u32]> {
    let sorted = unique(times);
    let rank = |time: &f64| sorted.partition_point(|earlier| earlier < time) as u32;
    times.iter().map(rank).collect()
}
