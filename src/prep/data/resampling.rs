//! Other rows from the same data: folds, samples and shuffled labels.

use std::sync::Arc;

use linfa::Dataset;
use ndarray::Array1;

use super::{Data, Examples, check_within, select};
use crate::base::Result;
use crate::prep::{Rows, Scaler, dealing, messages, seeded, strata};

impl Data {
    /// Cuts the training rows into `count` stratified folds, for [`within_train`](Self::within_train).
    /// After a split by group, each group lies in one fold.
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
            return Err(messages::bad_folds(count, self.train_rows()));
        }
        if let Some(lone) = self.train_counts().iter().position(|&rows| rows < 2) {
            return Err(messages::too_rare_for_folds(
                self.target(),
                &self.classes()[lone],
            ));
        }
        let labels = self.train.targets().to_vec();
        match &self.groups {
            Some(groups) => groups.folds(&labels, self.classes(), count, seed),
            None => Ok(strata::folds(&labels, count, seed)),
        }
    }

    /// Divides the training rows again, and fits the encoding on the new training part alone.
    pub fn within_train(&self, rows: &Rows) -> Result<Self> {
        check_within(rows, self.train_rows())?;
        let mut labels = vec![0; self.origin.iter().max().map_or(0, |last| last + 1)];
        for (&row, &label) in self.origin.iter().zip(self.train.targets()) {
            labels[row] = label;
        }
        let in_source = |part: &[usize]| part.iter().map(|&at| self.origin[at]).collect();
        let rows = Rows {
            groups: self.groups.as_ref().map(|groups| groups.within(rows)),
            ..Rows::new(in_source(&rows.train), in_source(&rows.test))
        };
        Self::fit(
            self.source.clone(),
            rows,
            &|row| labels[row],
            None,
            Vec::new(),
        )
    }

    /// A stratified sample of the training rows, with the same features and test rows.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// let fewer = data.sample(200, 1234)?;
    /// assert_eq!((fewer.train_rows(), fewer.test_rows()), (200, data.test_rows()));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn sample(&self, train_rows: usize, seed: u64) -> Result<Self> {
        if !(self.classes().len()..=self.train_rows()).contains(&train_rows) {
            return Err(messages::bad_sample(
                train_rows,
                self.classes().len(),
                self.train_rows(),
            ));
        }
        let labels = self.train.targets().to_vec();
        let rows = match &self.groups {
            Some(groups) => groups.sample(&labels, self.classes().len(), train_rows, seed),
            None => strata::stratified_sample(&labels, train_rows, seed),
        };
        let train = select(&self.train, &rows).with_feature_names(self.features.to_vec());
        Ok(Self {
            scaler: Arc::new(Scaler::fit(train.records())?),
            origin: Arc::new(rows.iter().map(|&at| self.origin[at]).collect()),
            groups: self.groups.as_ref().map(|groups| groups.training_on(&rows)),
            train: Arc::new(train),
            provenance: self.provenance.clone().seeded(seed),
            ..self.clone()
        })
    }

    /// The same rows with their labels dealt at random, so that there is nothing to learn.
    pub fn with_shuffled_labels(&self, seed: u64) -> Result<Self> {
        let mut random = seeded(seed);
        let mut shuffled = |examples: &Examples, of_row: Option<&[u32]>| {
            let labels = dealing::shuffled(&examples.targets().to_vec(), of_row, &mut random);
            let copy = Dataset::new(examples.records().clone(), Array1::from(labels));
            Arc::new(copy.with_feature_names(self.features.to_vec()))
        };
        let mut data = Self {
            train: shuffled(&self.train, self.train_groups()),
            test: shuffled(&self.test, self.test_groups().as_deref()),
            provenance: self.provenance.clone().seeded(seed),
            ..self.clone()
        };
        data.notices.push(messages::labels_shuffled());
        Ok(data)
    }
}
