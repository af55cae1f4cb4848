//! Fits the encoder of a whole table.

use rayon::prelude::*;

use super::selector::EncodingSelector;
use super::source::Source;
use crate::base::interrupt::checkpoint;
use crate::base::{Notice, Result};
use crate::prep::common::FeatureColumn;
use crate::prep::common::limits::{MAX_WIDE_CELLS, WIDE};
use crate::prep::common::messages::{abridged, no_features};
use crate::prep::encoders::{ColumnEncoder, Encoder, Encoding};
use crate::prep::screening::{EncodingChoice, column_left_out};

/// In a matrix that is wide, or has more cells than this (200 MB), a column of more than
/// `FEW_CATEGORIES` is target encoded instead of one-hot encoded.
const MOST_ONE_HOT_CELLS: usize = 25_000_000;
const FEW_CATEGORIES: usize = 100;

impl Encoder {
    /// Learns from these training `rows` of `source`, which have these `labels`.
    pub(crate) fn fit(
        source: &Source,
        rows: &[usize],
        labels: &[usize],
    ) -> Result<(Self, Vec<Notice>)> {
        let selector = EncodingSelector::new(source, rows, labels);
        let selected = source.columns.par_iter().map(|(name, column)| {
            checkpoint();
            selector.select(name, column)
        });
        let selected: Result<Vec<_>> = selected.collect::<Vec<_>>().into_iter().collect();
        let (mut choices, warnings): (Vec<_>, Vec<_>) = selected?.into_iter().unzip();
        let width: usize = choices.iter().flatten().map(Encoding::width).sum();
        if width > WIDE || width.saturating_mul(rows.len()) > MOST_ONE_HOT_CELLS {
            for ((name, column), choice) in source.columns.iter().zip(&mut choices) {
                if let Ok(Encoding::OneHot { categories, .. }) = &choice
                    && let FeatureColumn::Text(column) = column
                    && categories.len() > FEW_CATEGORIES
                    && !selector.screen.is_plain(name)
                {
                    *choice = Ok(selector.target_encoding(column));
                }
            }
        }
        let names = source.columns.iter().map(|(name, _)| name);
        let (encoder, mut notices) = Self::of(names.zip(choices.into_iter().map(Ok)))?;
        encoder.check_size(rows.len(), MAX_WIDE_CELLS)?;
        notices.extend(abridged(warnings.into_iter().flatten()));
        Ok((encoder, notices))
    }

    /// Keeps the columns that have an encoding, and says which it left out or transformed.
    pub(crate) fn of<'a>(
        choices: impl Iterator<Item = (&'a String, Result<EncodingChoice>)>,
    ) -> Result<(Self, Vec<Notice>)> {
        let (mut columns, mut left_out) = (Vec::new(), Vec::new());
        for (name, choice) in choices {
            match choice? {
                Ok(encoding) => columns.push(ColumnEncoder {
                    column: name.clone(),
                    encoding,
                }),
                Err(reason) => left_out.push(column_left_out(name, reason)),
            }
        }
        if columns.is_empty() {
            return Err(no_features(&left_out));
        }
        let encoder = Self { columns };
        let notices = abridged(left_out.into_iter().chain(encoder.method_notices()));
        Ok((encoder, notices))
    }
}
