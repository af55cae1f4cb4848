//! Other rows from the same data: folds, samples and shuffled labels.

use std::collections::HashSet;
use std::sync::Arc;

use super::dataset::{Data, check_within};
use super::examples::Examples;
use super::messages;
use crate::base::Result;
use crate::base::messages::outside;
use crate::draw::record_seed;
use crate::prep::common::seeded;
use crate::prep::encoders::Scaler;
use crate::prep::fitting::Source;
use crate::prep::resampling::{
    Folding, Grouping, Resampler, Rows, count_groups, permute_labels, permute_rows, take,
};
use crate::prep::targets::{Targets, class_counts};

impl Data {
    /// Divides the training rows into `count` stratified folds, for [`within_train`](Self::within_train).
    /// After a split by group, each group lies in one fold.
    ///
    /// After a split in time, the folds are blocks of the later half of the rows, and each trains on
    /// the rows before it. They are stratified only if the times do not allow `count` such blocks.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// let mut held_out = 0;
    /// for fold in data.folds(5, 1234)? {
    ///     held_out += data.within_train(&fold)?.test_rows();
    /// }
    /// assert_eq!(held_out, data.train_rows());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn folds(&self, count: usize, seed: u64) -> Result<Vec<Rows>> {
        if !(2..=self.train_rows()).contains(&count) {
            return Err(outside("folds", 2, self.train_rows(), count));
        }
        if let Some(lone) = self.train_counts().iter().position(|&rows| rows < 2) {
            let label = &self.classes()[lone];
            return Err(messages::too_rare_for_folds(self.target(), label));
        }
        if let Some(groups) = &self.groups {
            self.check_groups_for_folds(groups, count)?;
        }
        let resampler = self.resampler.clone().with_seed(seed);
        let folds = (self.folds_in_time(count))
            .unwrap_or_else(|| resampler.with_times(None).folds(count).iter().collect());
        Ok(folds)
    }

    /// Whether [`folds`](Self::folds) must shuffle rows that the split kept in order.
    pub(crate) fn folds_ignore_order(&self, count: usize) -> bool {
        self.is_ordered() && self.folds_in_time(count).is_none()
    }

    /// Only if the times allow `count` folds, and no fold validates a single class or value.
    fn folds_in_time(&self, count: usize) -> Option<Vec<Rows>> {
        let folds = self.is_ordered().then(|| self.resampler.folds(count))?;
        let key = |row: usize| self.train.target_key(row);
        let varies = |rows: &[usize]| rows.iter().any(|&row| key(row) != key(rows[0]));
        let usable: Vec<Rows> = folds.iter().filter(|fold| varies(&fold.test)).collect();
        (folds.folding() == Folding::InTime && usable.len() == count).then_some(usable)
    }

    fn check_groups_for_folds(&self, groups: &Grouping, folds: usize) -> Result<()> {
        let (column, count) = (&groups.column, count_groups(&groups.train));
        if count < folds {
            return Err(messages::too_few_groups(column, count, folds));
        }
        let held: HashSet<_> = self.train.labels().iter().zip(&*groups.train).collect();
        let held: Vec<usize> = held.into_iter().map(|(&class, _)| class).collect();
        let groups_of_class = class_counts(&held, self.classes().len());
        match groups_of_class.iter().position(|&groups| groups < 2) {
            Some(lone) => Err(messages::class_in_one_group(column, &self.classes()[lone])),
            None => Ok(()),
        }
    }

    /// Divides the training rows again, and fits the encoding on the new training part alone.
    pub fn within_train(&self, rows: &Rows) -> Result<Self> {
        check_within(rows, self.train_rows())?;
        let within = |groups: &Grouping| Grouping::of(&groups.column, &groups.train, rows);
        let rows = Rows {
            groups: self.groups.as_ref().map(within),
            ordered: rows.ordered,
            times: self.resampler.times_of(&rows.train),
            ..Rows::new(
                take(&self.origin, &rows.train),
                take(&self.origin, &rows.test),
            )
        };
        self.refit(&rows)
    }

    /// Divides the training and test rows anew, in the same proportions, and fits the encoding
    /// again. Also gives each new test row's group or, without groups, a number for the row.
    pub(crate) fn split_again(&self, seed: u64) -> Result<(Self, Vec<u32>)> {
        if self.ordered {
            return Err(messages::splits_in_time());
        } else if self.test_origin.is_empty() || self.tests_on_training_rows {
            return Err(messages::splits_need_one_table());
        }
        record_seed(seed);
        let origin = [&self.origin[..], &self.test_origin].concat();
        let labels = self.train.targets().and(&self.test.targets()).strata();
        let groups = (self.groups.as_ref()).map(|it| [&it.train[..], &it.test].concat());
        let resampler = Resampler::new(&labels, seed).with_groups(groups.clone().map(Arc::from));
        let divided = resampler.holdout(self.train_rows() as f64 / labels.len() as f64);
        let grouping = self.group_column().zip(groups.as_ref());
        let rows = Rows {
            groups: grouping.map(|(column, groups)| Grouping::of(column, groups, &divided)),
            seed: Some(seed),
            ..Rows::new(take(&origin, &divided.train), take(&origin, &divided.test))
        };
        let units = groups.unwrap_or_else(|| (0..labels.len() as u32).collect());
        Ok((self.refit(&rows)?, take(&units, &divided.test)))
    }

    /// `rows` are positions in the source.
    fn refit(&self, rows: &Rows) -> Result<Self> {
        let known = [&self.origin[..], &self.test_origin].concat();
        let targets = self
            .train
            .targets()
            .and(&self.test.targets())
            .placed_at(&known);
        let fit = |source| Self::fit(source, rows.clone(), &targets, None, Vec::new());
        // In one period or in a small sample, every column may be constant or look like a key.
        fit(self.source.clone()).or_else(|_| {
            let mut source = Source::clone(&self.source);
            source.screened = false;
            fit(Arc::new(source))
        })
    }

    /// A stratified sample of the training rows, with the same features and test rows. The encoding
    /// stays the one learned from all the training rows.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// let fewer = data.sample(200, 1234)?;
    /// assert_eq!((fewer.train_rows(), fewer.test_rows()), (200, data.test_rows()));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn sample(&self, train_rows: usize, seed: u64) -> Result<Self> {
        let (fewest, most) = (self.classes().len().max(2), self.train_rows());
        if !(fewest..=most).contains(&train_rows) {
            return Err(outside("train_rows", fewest, most, train_rows));
        }
        let rows = self.resampler.clone().with_seed(seed).sample(train_rows);
        let train = self.train.select(&rows);
        Ok(Self {
            scaler: Arc::new(Scaler::of(train.records())?),
            origin: Arc::new(take(&self.origin, &rows)),
            resampler: self.resampler.of_rows(&rows),
            groups: self.groups.as_ref().map(|groups| groups.training_on(&rows)),
            train: Arc::new(train),
            provenance: self.provenance.clone().seeded(seed),
            checks: Arc::default(),
            ..self.clone()
        })
    }

    /// The same rows with their labels permuted at random, so that there is nothing to learn.
    pub fn with_shuffled_labels(&self, seed: u64) -> Result<Self> {
        let mut random = seeded(seed);
        let mut shuffled = |examples: &Examples, of_row: Option<&[u32]>| {
            let targets = match self.is_regression() {
                true => {
                    (examples.targets()).take(&permute_rows(examples.rows(), of_row, &mut random))
                }
                false => Targets::of_labels(permute_labels(examples.labels(), of_row, &mut random)),
            };
            Arc::new(Examples::new(examples.records().clone(), targets))
        };
        let mut data = Self {
            train: shuffled(&self.train, self.resampler.groups()),
            test: shuffled(&self.test, self.test_groups().as_deref()),
            provenance: self.provenance.clone().seeded(seed),
            checks: Arc::default(),
            ..self.clone()
        };
        let is_dependent = self.ordered || self.groups.is_some();
        if !(self.is_regression() && is_dependent) {
            data.resampler = data.resampler.with_strata(&data.train.targets().strata());
        }
        data.notices.push(messages::labels_shuffled());
        Ok(data)
    }
}
