//! Fits the encoder of a whole table.

use super::selector::EncodingSelector;
use crate::base::interrupt::checkpoint;
use crate::base::{Notice, Result, parallel};
use crate::draw::Provenance;
use crate::prep::common::FeatureColumn;
use crate::prep::common::limits::{MAX_WIDE_CELLS, WIDE};
use crate::prep::common::messages::no_features;
use crate::prep::encoders::{ColumnEncoder, Encoder, Encoding, Target, method_notices};
use crate::prep::screening::{EncodingChoice, Screen, columns_left_out, warnings};
use crate::prep::targets::Targets;
use crate::read::{Table, TrainingSchema};

/// In a matrix that is wide, or has more cells than this (200 MB), a column of more than
/// `FEW_CATEGORIES` is target encoded instead of one-hot encoded.
const MOST_ONE_HOT_CELLS: usize = 25_000_000;
const FEW_CATEGORIES: usize = 100;

/// The columns before any fitting, shared by every fold.
#[derive(Clone)]
pub(crate) struct Source {
    pub(crate) target: String,
    /// Empty for a numeric target.
    pub(crate) classes: Vec<String>,
    /// The classes that only test rows have. Their indices follow those of `classes`.
    pub(crate) unseen_classes: Vec<String>,
    pub(crate) positive: Option<usize>,
    /// The class of the rows whose target is empty.
    pub(crate) missing_label: Option<String>,
    /// With the columns that are not features too, for subgroups.
    pub(crate) table: Table,
    pub(crate) schema: TrainingSchema,
    /// What the reader had to say of the tables.
    pub(crate) reading_notices: Vec<Notice>,
    pub(crate) columns: Vec<(String, FeatureColumn)>,
    /// Whether identifiers, constants and the like are left out.
    pub(crate) screened: bool,
    /// The columns to keep all the same.
    pub(crate) kept: Vec<String>,
    /// The columns to take as they stand.
    pub(crate) plain: Vec<String>,
    pub(crate) seed: u64,
    pub(crate) provenance: Provenance,
}

impl Encoder {
    /// Learns from these training `rows` of `source`, which have these `targets`.
    pub(crate) fn fit(
        source: &Source,
        rows: &[usize],
        targets: &Targets,
    ) -> Result<(Self, Vec<Notice>)> {
        let table_rows = source.columns.first().map_or(0, |(_, first)| match first {
            FeatureColumn::Numbers(column) => column.len(),
            FeatureColumn::Text(column) => column.codes.len(),
        });
        let selector = |name: &String| EncodingSelector {
            screen: Screen {
                strict: source.screened && !source.kept.contains(name),
                plain: &source.plain,
                table_rows,
            },
            rows,
            target: Target {
                targets,
                classes: &source.classes,
                positive: source.positive,
            },
        };
        let selected = parallel::try_map(&source.columns, |(name, column)| {
            checkpoint();
            selector(name).select(name, column)
        });

        let (mut choices, doubts): (Vec<_>, Vec<_>) = selected?.into_iter().unzip();
        let width: usize = choices.iter().flatten().map(Encoding::width).sum();
        if width > WIDE || width.saturating_mul(rows.len()) > MOST_ONE_HOT_CELLS {
            for ((name, column), choice) in source.columns.iter().zip(&mut choices) {
                if let Ok(Encoding::OneHot { categories, .. }) = &choice
                    && let FeatureColumn::Text(column) = column
                    && categories.len() > FEW_CATEGORIES
                    && !selector(name).screen.is_plain(name)
                {
                    *choice = Ok(selector(name).target_encoding(column));
                }
            }
        }
        let names = || source.columns.iter().map(|(name, _)| name);
        let (encoder, mut notices) = Self::of(names().zip(choices.into_iter().map(Ok)))?;
        encoder.check_size(rows.len(), MAX_WIDE_CELLS)?;
        let doubts = names().zip(doubts);
        notices.extend(warnings(
            doubts.filter_map(|(name, doubt)| Some((name.as_str(), doubt?))),
        ));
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
                Err(reason) => left_out.push((reason, name.as_str())),
            }
        }
        let mut notices = columns_left_out(left_out);
        if columns.is_empty() {
            return Err(no_features(&notices));
        }
        notices.extend(method_notices(&columns));
        Ok((Self { columns }, notices))
    }
}
