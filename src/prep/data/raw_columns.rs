//! The table's own values behind the features, for the checks on a score.

use std::sync::Arc;

use polars::prelude::DataType;

use super::dataset::Data;
use crate::base::sort_rows;
use crate::prep::common::{FeatureColumn, numbers, quantile_edges, sorted_present};
use crate::prep::encoders::{Encoder, Encoding, Records};
use crate::prep::resampling::take;
use crate::prep::targets::bin_values;

/// A column before any encoding. It may have been left out of the features.
#[derive(Clone, Copy)]
pub(crate) struct RawColumn<'a> {
    pub(crate) name: &'a str,
    column: &'a FeatureColumn,
    origin: &'a [usize],
}

impl<'a> RawColumn<'a> {
    pub(crate) fn is_date(&self) -> bool {
        matches!(self.column, FeatureColumn::Numbers(column)
            if matches!(column.dtype(), DataType::Date | DataType::Datetime(..)))
    }

    /// `None` for numbers and dates.
    pub(crate) fn categories(&self) -> Option<&'a [String]> {
        match self.column {
            FeatureColumn::Numbers(_) => None,
            FeatureColumn::Text(column) => Some(&column.categories),
        }
    }

    /// The values of these training `rows`, NaN where missing. A category gives its index.
    pub(crate) fn values(&self, rows: &[usize]) -> Vec<f64> {
        let rows = take(self.origin, rows);
        match self.column {
            // `prep` has refused a column that cannot be read.
            FeatureColumn::Numbers(column) => {
                numbers(column).map_or_else(|_| vec![f64::NAN; rows.len()], |all| take(&all, &rows))
            }
            FeatureColumn::Text(column) => {
                let index = |code: u32| match (code as usize) < column.categories.len() {
                    true => f64::from(code),
                    false => f64::NAN,
                };
                rows.iter().map(|&row| index(column.codes[row])).collect()
            }
        }
    }
}

impl Data {
    pub(crate) fn raw_columns(&self) -> impl Iterator<Item = RawColumn<'_>> {
        self.source.columns.iter().map(|(name, column)| RawColumn {
            name,
            column,
            origin: &self.origin,
        })
    }

    /// Whether the rows of one table were divided with no regard to time or groups.
    pub(crate) fn is_split_at_random(&self) -> bool {
        let one_table = !self.test_origin.is_empty() && !self.tests_on_training_rows;
        one_table && !self.ordered && self.groups.is_none()
    }

    /// The classes of the training rows and of the test rows. A numeric target gives two: its
    /// lower and its upper half, or as near to that as ties allow.
    pub(crate) fn classes_or_halves(&self) -> [Vec<usize>; 2] {
        let middle = quantile_edges(&sorted_present(&self.train.values), 2);
        [&self.train, &self.test].map(|rows| match self.is_regression() {
            true => bin_values(&rows.values, &middle),
            false => rows.labels().to_vec(),
        })
    }

    /// The training rows in the order of the table.
    pub(crate) fn in_table_order(&self) -> Vec<usize> {
        let mut rows = Vec::from_iter(0..self.train_rows());
        sort_rows(&mut rows, &|row| self.origin[row] as i64);
        rows
    }

    /// Data whose `within_train` leaves this column out.
    pub(crate) fn ignoring(&self, column: &str) -> Self {
        let mut data = self.clone();
        let source = Arc::make_mut(&mut data.source);
        source.columns.retain(|(name, _)| name != column);
        data
    }

    pub(crate) fn is_target_encoded(&self, column: usize) -> bool {
        matches!(self.encoder.columns[column].encoding, Encoding::Target(_))
    }

    /// The features of a target-encoded `column` in the training rows, as test rows would get them:
    /// without cross-fitting.
    pub(crate) fn encoded_as_tested(&self, column: usize) -> Option<Records<'static>> {
        let columns = vec![
            self.is_target_encoded(column)
                .then(|| self.encoder.columns[column].clone())?,
        ];
        let encoded = Encoder { columns }.encode(&self.source.columns, &self.origin, None);
        Some(encoded.ok()?.0)
    }
}
