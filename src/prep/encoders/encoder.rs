//! Every column's encoding side by side, as scikit-learn's `ColumnTransformer`.
//!
//! The result is a matrix of shape `(rows, features)`.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::counts::MissingAndUnseen;
use super::encoding::{ColumnEncoder, Encoding, Variable};
use super::messages::{missing_and_unseen, too_wide};
use super::records::Records;
use crate::base::{Notice, Result, parallel};
use crate::prep::common::limits::{MAX_CELLS, MAX_FEATURES, WIDE};
use crate::prep::common::messages::not_a_feature;
use crate::prep::common::{Categorical, FeatureColumn};
use crate::prep::resampling::Resampler;
use crate::prep::targets::Targets;
use crate::read::Table;

/// Saved with each model, so its fields are part of the file format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Encoder {
    pub(crate) columns: Vec<ColumnEncoder>,
}

/// An encoded table, with each column's missing and unseen values.
pub(crate) type Encoded = (Records<'static>, Vec<MissingAndUnseen>);

impl Encoder {
    /// A name that another feature has already gets a number.
    pub(crate) fn features(&self) -> Vec<String> {
        let mut named = Vec::new();
        for column in &self.columns {
            let fixed = (0..).map(|at| at < column.encoding.fixed_names());
            named.extend(column.features().into_iter().zip(fixed));
        }
        let fixed = named.iter().filter(|(_, fixed)| *fixed);
        let mut taken: HashSet<String> = fixed.map(|(name, _)| name.clone()).collect();
        let unique = |(wanted, fixed): (String, bool)| {
            let (mut name, mut copy) = (wanted.clone(), 1);
            while !fixed && !taken.insert(name.clone()) {
                copy += 1;
                name = format!("{wanted} #{copy}");
            }
            name
        };
        named.into_iter().map(unique).collect()
    }

    /// The table's columns that it needs.
    pub(crate) fn column_names(&self) -> Vec<String> {
        self.columns.iter().map(|one| one.column.clone()).collect()
    }

    /// Each column with the features that it became.
    pub(crate) fn groups(&self) -> Vec<(String, Range<usize>)> {
        let mut end = 0;
        let group = |column: &ColumnEncoder| {
            let start = end;
            end += column.encoding.width();
            (column.column.clone(), start..end)
        };
        self.columns.iter().map(group).collect()
    }

    /// How the features belong together.
    pub(crate) fn variables(&self) -> Vec<Variable> {
        (self.columns.iter().zip(self.groups()))
            .flat_map(|(column, (_, features))| column.encoding.variables(features.start))
            .collect()
    }

    /// The categories of each one-hot or target-encoded column that has more than two.
    pub(crate) fn category_counts(&self) -> Vec<usize> {
        let encodings = self.columns.iter().map(|one| &one.encoding);
        let categorical = encodings.filter(|it| it.is_coded() || matches!(it, Encoding::Target(_)));
        categorical
            .map(|encoding| encoding.categories().len())
            .collect()
    }

    /// The number of features.
    pub(crate) fn width(&self) -> usize {
        self.columns.iter().map(|one| one.encoding.width()).sum()
    }

    /// The column that gives the most features.
    pub(crate) fn widest(&self) -> &str {
        let widest = self.columns.iter().max_by_key(|one| one.encoding.width());
        widest.map_or("", |one| &one.column)
    }

    /// The values that are stored for each row. A one-hot column has one.
    pub(crate) fn stored_width(&self) -> usize {
        let stored = |(width, is_one_hot)| if is_one_hot { 1 } else { width };
        self.shapes().into_iter().map(stored).sum()
    }

    fn shapes(&self) -> Vec<(usize, bool)> {
        let shape = |one: &ColumnEncoder| (one.encoding.width(), one.encoding.is_coded());
        self.columns.iter().map(shape).collect()
    }

    pub(crate) fn check_size(&self, rows: usize, most_if_wide: usize) -> Result<()> {
        let (width, stored) = (self.width(), self.stored_width());
        let most_cells = if stored > WIDE {
            most_if_wide
        } else {
            MAX_CELLS
        };
        match width > MAX_FEATURES || stored.saturating_mul(rows) > most_cells {
            true => Err(too_wide(rows, width, self.widest())),
            false => Ok(()),
        }
    }

    /// What to say of the missing and unseen values of the training rows, or of rows to predict.
    pub(crate) fn notices(&self, counts: &[MissingAndUnseen], training: bool) -> Vec<Notice> {
        match training {
            true => self.notices_of_split(counts, &[]),
            false => self.notices_of_split(&[], counts),
        }
    }

    /// The same for training and test rows together.
    pub(crate) fn notices_of_split(
        &self,
        train: &[MissingAndUnseen],
        test: &[MissingAndUnseen],
    ) -> Vec<Notice> {
        missing_and_unseen(&self.columns, train, test)
    }

    pub(crate) fn is_consistent(&self) -> bool {
        (self.columns.iter()).all(|column| column.encoding.is_consistent())
    }

    /// The columns of another table that it needs, found by name.
    pub(in crate::prep) fn read(&self, table: &Table) -> Result<Vec<(String, FeatureColumn)>> {
        let read = |encoder: &ColumnEncoder| {
            let column = table.column(&encoder.column)?;
            let values = match encoder.encoding.reads_numbers() {
                true => FeatureColumn::Numbers(column.clone()),
                false => FeatureColumn::Text(Categorical::of(column)?),
            };
            Ok((encoder.column.clone(), values))
        };
        self.columns.iter().map(read).collect()
    }

    /// Only the training rows come with their labels and their resampler.
    pub(crate) fn encode(
        &self,
        columns: &[(String, FeatureColumn)],
        rows: &[usize],
        training: Option<(&Targets, &Resampler)>,
    ) -> Result<Encoded> {
        self.check_size(rows.len(), MAX_CELLS)?;
        let by_name: HashMap<_, _> = columns.iter().map(|(name, data)| (name, data)).collect();
        let shapes = self.shapes();
        let mut records = Records::zeros(rows.len(), &shapes);
        let jobs = self.columns.iter().zip(records.blocks(&shapes));
        let counts = parallel::try_map(jobs, |(encoder, block)| {
            let found = by_name.get(&encoder.column);
            let values = *found.ok_or_else(|| not_a_feature(&encoder.column))?;
            encoder.transform(values, rows, training, block)
        })?;
        Ok((records, counts))
    }
}
