//! The rows of a table that a trained model is given, and the summary that they are compared with.

use std::ops::Range;

use super::dataset::Data;
use super::messages;
use super::test_table::{Centre, TargetSummary};
use crate::base::{ErrorKind, Notice, Result};
use crate::prep::common::{FeatureColumn, MISSING, find_column, numbers};
use crate::prep::drift::ColumnSummaries;
use crate::prep::encoders::{Encoder, Grid, MissingAndUnseen, Records};
use crate::prep::resampling::rows_per_group;
use crate::read::Table;
use crate::read::messages::too_many_rows_to_predict;

/// The stored values of one batch of rows.
const BATCH_CELLS: usize = 4_000_000;

/// The columns that an encoder needs, before encoding.
pub(crate) struct NewRows<'a> {
    encoder: &'a Encoder,
    table_name: String,
    pub(super) columns: Vec<(String, FeatureColumn)>,
    pub(super) rows: Vec<usize>,
}

impl<'a> NewRows<'a> {
    pub(crate) fn new(encoder: &'a Encoder, table: &Table, rows: Vec<usize>) -> Result<Self> {
        Ok(Self {
            encoder,
            table_name: table.name().to_owned(),
            columns: encoder.read(table)?,
            rows,
        })
    }

    /// The records, with notices of their missing values and unseen categories.
    pub(crate) fn encode(&self) -> Result<(Records<'static>, Vec<Notice>)> {
        let encoded = self.encoder.encode(&self.columns, &self.rows, None);
        // The advice of training, to leave columns out, cannot be followed with a trained model.
        let (records, counts) = encoded.map_err(|error| match error.kind() {
            ErrorKind::Limit => too_many_rows_to_predict(&self.table_name, self.rows.len()),
            _ => error,
        })?;
        Ok((records, self.notices(&counts)?))
    }

    /// The same for any number of rows. `each` is given one batch after another, and its rows.
    pub(crate) fn encode_in_batches(
        &self,
        each: &mut dyn FnMut(&Records, Range<usize>) -> Result<()>,
    ) -> Result<Vec<Notice>> {
        let size = (BATCH_CELLS / self.encoder.stored_width().max(1)).max(1);
        let mut totals = Vec::from_iter(self.columns.iter().map(|_| MissingAndUnseen::default()));
        for (rows, first) in self.rows.chunks(size).zip((0..).step_by(size)) {
            let (records, counts) = self.encoder.encode(&self.columns, rows, None)?;
            (totals.iter_mut().zip(counts)).for_each(|(total, later)| total.add(later));
            each(&records, first..first + rows.len())?;
        }
        self.notices(&totals)
    }

    fn notices(&self, counts: &[MissingAndUnseen]) -> Result<Vec<Notice>> {
        let mut notices = self.encoder.notices(counts, false);
        let mut empty = self.rows.clone();
        for (_, column) in &self.columns {
            match column {
                _ if empty.is_empty() => break,
                FeatureColumn::Numbers(column) => {
                    let values = numbers(column)?;
                    empty.retain(|&row| values[row].is_nan());
                }
                FeatureColumn::Text(column) => empty.retain(|&row| column.codes[row] == MISSING),
            }
        }
        // With one column, the notice of its missing values has said so.
        if !empty.is_empty() && self.columns.len() > 1 {
            notices.push(messages::rows_without_values(&empty));
        }
        Ok(notices)
    }

    pub(crate) fn drift(&self, trained: &ColumnSummaries) -> Result<Option<Notice>> {
        trained.drift(self.encoder, &self.columns, &self.rows)
    }

    /// For partial dependence on the encoder's column `at`.
    pub(crate) fn grids(&self, at: usize) -> Result<Vec<Grid>> {
        let start = self.encoder.groups()[at].1.start;
        self.encoder.columns[at].grids(start, &self.columns[at].1, &self.rows)
    }
}

impl Data {
    /// The same on the training rows.
    pub(crate) fn grids(&self, at: usize) -> Result<Vec<Grid>> {
        let (encoder, start) = (&self.encoder.columns[at], self.column_groups()[at].1.start);
        let column = find_column(&self.source.columns, &encoder.column)?;
        encoder.grids(start, column, &self.origin)
    }

    /// Of a numeric target, in the training rows.
    pub(crate) fn centre(&self) -> Option<Centre> {
        self.is_regression().then(|| Centre::of(&self.train.values))
    }

    pub(crate) fn target_summary(&self) -> TargetSummary {
        TargetSummary {
            counts: self.train_counts(),
            centre: self.centre(),
            plain: self.source.plain.contains(&self.source.target),
            missing_label: self.source.missing_label.clone(),
        }
    }

    pub(crate) fn column_summaries(&self) -> Result<ColumnSummaries> {
        let size = rows_per_group(self.resampler.groups());
        ColumnSummaries::of(&self.encoder, &self.source.columns, &self.origin, size)
    }
}
