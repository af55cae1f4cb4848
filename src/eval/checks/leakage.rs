//! Finds target leakage: a column that predicts the target almost perfectly by itself, or that
//! gives a class away.
//!
//! A column's score is the leave-one-out balanced accuracy of a vote within bins of its values.

use std::collections::HashMap;
use std::ops::Range;

use super::{giveaways, messages};
use crate::base::{Notice, SortShort, parallel};
use crate::eval::metrics::{descending_key, ratio};
use crate::eval::resampling::sample_indices;
use crate::prep::{Data, RawColumn};

const SUSPECT_SCORE: f64 = 0.95;
const SAMPLE_ROWS: usize = 2_000;
const GIVEAWAY_ROWS: usize = 5_000;
const MIN_ROWS: usize = 30;
const MIN_BIN_ROWS: usize = 5;

pub(super) fn find<'a>(data: &'a Data) -> Vec<Notice> {
    let mut notices = Vec::new();
    if let Some(sample) = Sample::of(data) {
        let features: HashMap<String, Range<usize>> = data.column_groups().into_iter().collect();
        let used = |column: RawColumn<'a>| Some((column, features.get(column.name)?.clone()));
        let columns = Vec::from_iter(data.raw_columns().filter_map(used));
        let rows = sample_indices(data.train_rows(), GIVEAWAY_ROWS, data.seed());
        let labels = Vec::from_iter(rows.iter().map(|&row| data.train.labels()[row]));
        let examine = |(column, features): (RawColumn<'a>, Range<usize>)| {
            let (values, categories) = (column.values(&rows), column.categories());
            let giveaway = giveaways::find(&values, categories, &labels, data.classes());
            let score = sample.score_column(data, column, features);
            (column.name, score, giveaway)
        };
        let mut found = parallel::map(columns, examine);
        found.retain(|(_, score, giveaway)| *score >= SUSPECT_SCORE || giveaway.is_some());
        found.sort_short_by(|a, b| b.1.total_cmp(&a.1));
        notices.extend(messages::leak(&found, data.classes()));
    }
    // No statistic can tell when a value becomes known, but the bank data's authors say so.
    let has = |name: &str| data.features().iter().any(|feature| feature == name);
    if data.target() == "y" && ["duration", "pdays", "previous"].into_iter().all(has) {
        notices.push(messages::call_duration());
    }
    notices
}

/// Training rows, as many of each class as there are up to an equal share.
struct Sample {
    rows: Vec<usize>,
    labels: Vec<usize>,
    class_sizes: Vec<usize>,
}

impl Sample {
    fn of(data: &Data) -> Option<Self> {
        let mut by_class = vec![Vec::new(); data.classes().len()];
        for (row, &class) in data.train.labels().iter().enumerate() {
            by_class[class].push(row);
        }
        by_class.retain(|rows| rows.len() >= MIN_BIN_ROWS);
        let share = (SAMPLE_ROWS / by_class.len().max(1)).max(4 * MIN_BIN_ROWS);
        let (mut rows, mut labels, mut class_sizes) = (Vec::new(), Vec::new(), Vec::new());
        for (class, members) in by_class.iter().enumerate() {
            let drawn = sample_indices(members.len(), share, data.seed());
            rows.extend(drawn.iter().map(|&at| members[at]));
            labels.resize(rows.len(), class);
            class_sizes.push(drawn.len());
        }
        (class_sizes.len() > 1 && rows.len() >= MIN_ROWS).then_some(Self {
            rows,
            labels,
            class_sizes,
        })
    }

    /// How well the features made from one column of the table tell the classes apart.
    fn score_column(&self, data: &Data, column: RawColumn, features: Range<usize>) -> f64 {
        let bin_size = (self.rows.len() / (25 * self.class_sizes.len())).max(MIN_BIN_ROWS);
        let mut category = vec![0; self.rows.len()];
        let mut best = 0.0_f64;
        for feature in features.clone() {
            let values = Vec::from_iter(
                self.rows
                    .iter()
                    .map(|&row| data.train.records()[(row, feature)]),
            );
            if values.iter().all(|&value| value == 0.0 || value == 1.0) {
                for (category, value) in category.iter_mut().zip(values) {
                    *category += value as i64 * (feature as i64 + 1);
                }
            } else {
                let score = self.score(values.into_iter().map(descending_key), bin_size);
                // A season or a weekday is known beforehand, however well it predicts.
                if column.is_date() && feature > features.start && score >= SUSPECT_SCORE {
                    return 0.0;
                }
                best = best.max(score);
            }
        }
        // A multi-hot encoding loses the order of a cell's parts.
        if column.categories().is_some() {
            let whole_cells = column.values(&self.rows).into_iter().map(descending_key);
            best = best.max(self.score(whole_cells, 1));
        }
        best.max(self.score(category.into_iter(), 1))
    }

    /// Bins rows with neighbouring keys, and predicts each row's class from the others in its bin.
    /// Returns the balanced accuracy of those predictions.
    fn score(&self, keys: impl Iterator<Item = i64>, bin_size: usize) -> f64 {
        let mut sorted: Vec<(i64, usize)> = keys.zip(self.labels.iter().copied()).collect();
        sorted.sort_unstable_by_key(|row| row.0);
        let (mut recalls, mut start, mut end) = (0.0, 0, 0);
        let mut after_big_tie = false;
        for tie in sorted.chunk_by(|a, b| a.0 == b.0) {
            // Bins end where the class changes, so that none straddles a clean boundary.
            let full = end - start >= bin_size && sorted[end - 1].1 != tie[0].1;
            let big_tie = tie.len() >= bin_size;
            if full || big_tie || after_big_tie {
                recalls += self.recall_within(&sorted[start..end]);
                start = end;
            }
            end += tie.len();
            after_big_tie = big_tie;
        }
        (recalls + self.recall_within(&sorted[start..])) / self.class_sizes.len() as f64
    }

    /// The share of its class that the bin's majority holds, if it still wins with one row left out.
    fn recall_within(&self, bin: &[(i64, usize)]) -> f64 {
        let mut counts = vec![0; self.class_sizes.len()];
        for &(_, class) in bin {
            counts[class] += 1;
        }
        let share = |class: usize| ratio(counts[class], self.class_sizes[class]);
        let classes = || 0..counts.len();
        let winner = classes().max_by(|&a, &b| share(a).total_cmp(&share(b)));
        let holds = |&winner: &usize| {
            let without_one = ratio(counts[winner].saturating_sub(1), self.class_sizes[winner]);
            classes().all(|other| other == winner || share(other) < without_one)
        };
        winner.filter(holds).map_or(0.0, share)
    }
}
