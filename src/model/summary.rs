//! What a model knows of its training rows and of its test, besides what it learned.
//!
//! A live model works it out when it is first needed. A file of format 3 holds it. Older files and
//! models fitted inside Spark have none.

use super::kinds::Classifier;
use super::messages;
use super::summary_parts::{LeafRows, TestScore, TrainingSummary};
use super::trained::{Model, Parts};
use crate::base::{Notice, Result};
use crate::prep::Data;
use crate::prep::Records;

impl Model {
    /// The data that it learned from, unless it was loaded from a file.
    pub(crate) fn data(&self) -> Option<&Data> {
        self.0.report.training_rows.data()
    }

    pub(crate) fn summary(&self) -> Result<Option<&TrainingSummary>> {
        let (None, Some(data)) = (self.0.summary.get(), self.data()) else {
            return Ok(self.0.summary.get());
        };
        Ok(Some(self.0.summary.set(TrainingSummary {
            target: data.target_summary(),
            table_hash: data.table_hash(),
            columns: data.column_summaries()?,
            means: data.scaler().means().to_vec(),
        })))
    }

    pub(crate) fn leaf_rows(&self) -> &[u32] {
        let counted = |data: &Data| LeafRows(self.0.classifier.leaf_rows(data.train.records()));
        let known = self.0.leaf_rows.get();
        let rows = known.or_else(|| Some(self.0.leaf_rows.set(counted(self.data()?))));
        rows.map_or(&[], |rows| &rows.0)
    }

    /// Which calls it cannot serve, if it has no summary of its training rows.
    #[doc(hidden)]
    pub fn missing_summary(&self) -> Option<Notice> {
        (self.0.summary.get().is_none() && self.data().is_none()).then(messages::summary_missing)
    }
}

impl Classifier {
    fn leaf_rows(&self, records: &Records) -> Vec<u32> {
        match self {
            Self::Boosting(boosted) => boosted.leaf_rows(records),
            Self::Forest(forest) => forest.leaf_rows(records),
            Self::Blend(blend) => {
                Vec::from_iter(blend.members.iter().map(|one| one.leaf_rows(records))).concat()
            }
            _ => Vec::new(),
        }
    }

    fn leaf_count(&self) -> usize {
        match self {
            Self::Boosting(boosted) => boosted.leaf_count(),
            Self::Forest(forest) => forest.leaf_count(),
            Self::Blend(blend) => blend.members.iter().map(Self::leaf_count).sum(),
            _ => 0,
        }
    }
}

impl Parts {
    pub(super) fn summary_is_consistent(&self) -> bool {
        let classes = self.classes.len();
        let is_count = |rows: &usize| u32::try_from(*rows).is_ok();
        let fits = |summary: &TrainingSummary| {
            summary.target.counts.len() == classes
                && summary.target.centre.is_some() == (classes == 0)
                && summary.target.counts.iter().all(is_count)
                && summary.means.len() == self.features.len()
                && summary.columns.is_consistent(&self.encoder)
                && self.leaf_rows.get().map(|it| it.0.len()) == Some(self.classifier.leaf_count())
        };
        let is_square = |score: &TestScore| {
            let size = score.confusion.len();
            let is_row = |row: &Vec<usize>| row.len() == size && row.iter().all(is_count);
            size >= classes && score.confusion.iter().all(is_row) && score.rows_per_group >= 1.0
        };
        // No release saved a regressor without them.
        let is_whole =
            classes > 0 || (self.summary.get().is_some() && self.intervals.get().is_some());
        is_whole
            && self.summary.get().is_none_or(fits)
            && self.test_score.get().is_none_or(is_square)
    }
}
