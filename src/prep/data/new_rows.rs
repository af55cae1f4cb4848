//! The rows of a table that a trained model is given, and the summary that they are compared with.

use std::ops::Range;

use super::dataset::Data;
use super::messages;
use super::test_table::{Centre, TargetSummary};
use crate::base::{ErrorKind, Notice, Result};
use crate::prep::common::{FeatureColumn, MISSING, find_column, numbers};
use crate::prep::drift::{ColumnSummaries, DriftTest};
use crate::prep::encoders::{Encoder, Grid, MissingAndUnseen, Records};
use crate::prep::resampling::rows_per_group;
use crate::read::Table;
use crate::read::messages::too_many_rows_to_predict;

/// The stored values of one batch of rows.
const BATCH_CELLS: usize = 4_000_000;
const NAMED_ROWS: usize = 5;

/// What an encoder could not take as it was, over any number of batches.
pub(crate) struct RowCounts<'a> {
    encoder: &'a Encoder,
    columns: Vec<MissingAndUnseen>,
    /// The rows with no value in any column, and the first few of them.
    empty_rows: usize,
    first_empty: Vec<usize>,
}

impl<'a> RowCounts<'a> {
    pub(crate) fn new(encoder: &'a Encoder) -> Self {
        let columns = encoder.columns.iter().map(|_| MissingAndUnseen::default());
        Self {
            encoder,
            columns: columns.collect(),
            empty_rows: 0,
            first_empty: Vec::new(),
        }
    }

    fn add(&mut self, later: Vec<MissingAndUnseen>) {
        (self.columns.iter_mut().zip(later)).for_each(|(total, later)| total.add(later));
    }

    pub(crate) fn notices(&self) -> Vec<Notice> {
        let mut notices = self.encoder.notices(&self.columns, false);
        // With one column, the notice of its missing values has said so.
        if self.empty_rows > 0 && self.columns.len() > 1 {
            notices.push(messages::rows_without_values(
                self.empty_rows,
                &self.first_empty,
            ));
        }
        notices
    }
}

/// The columns that an encoder needs, before encoding.
pub(crate) struct NewRows<'a> {
    encoder: &'a Encoder,
    table_name: String,
    rows_before: usize,
    pub(super) columns: Vec<(String, FeatureColumn)>,
    pub(super) rows: Vec<usize>,
}

impl<'a> NewRows<'a> {
    pub(crate) fn new(encoder: &'a Encoder, table: &Table, rows: Vec<usize>) -> Result<Self> {
        Ok(Self {
            encoder,
            table_name: table.name().to_owned(),
            rows_before: table.origin().rows_before,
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
        let mut totals = RowCounts::new(self.encoder);
        totals.add(counts);
        self.count_empty_rows(&mut totals)?;
        Ok((records, totals.notices()))
    }

    /// The same for any number of rows. `each` is given one batch after another, and its rows.
    pub(crate) fn encode_in_batches(
        &self,
        totals: &mut RowCounts,
        each: &mut dyn FnMut(&Records, Range<usize>) -> Result<()>,
    ) -> Result<()> {
        let size = (BATCH_CELLS / self.encoder.stored_width().max(1)).max(1);
        for (rows, first) in self.rows.chunks(size).zip((0..).step_by(size)) {
            let (records, counts) = self.encoder.encode(&self.columns, rows, None)?;
            totals.add(counts);
            each(&records, first..first + rows.len())?;
        }
        self.count_empty_rows(totals)
    }

    fn count_empty_rows(&self, totals: &mut RowCounts) -> Result<()> {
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
        totals.empty_rows += empty.len();
        let named = empty.iter().take(NAMED_ROWS - totals.first_empty.len());
        totals
            .first_empty
            .extend(named.map(|row| self.rows_before + row));
        Ok(())
    }

    pub(crate) fn add_to(&self, test: &mut DriftTest) -> Result<()> {
        test.add(&self.columns, &self.rows)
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
