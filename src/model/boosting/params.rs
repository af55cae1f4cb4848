//! The settings that were given, and those that follow from the size of the table.

use serde::{Deserialize, Serialize};

use crate::model::binning::MAX_BINS;

/// A small table gets a sequence of trees for each of this many folds.
const SMALL_FOLDS: usize = 5;
const ROWS_PER_BIN: usize = 8;
/// Of all the features together. Each leaf has a histogram, so a wide table gets coarser bins.
const HISTOGRAM_BINS: usize = 200_000;
/// In rounds times the learning rate.
const PATIENCE: f64 = 1.5;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct BoostingSpec {
    pub(crate) rounds: Option<usize>,
    pub(crate) rate: Option<f64>,
    pub(crate) leaves: Option<usize>,
    pub(crate) depth: Option<usize>,
    pub(crate) min_leaf: Option<usize>,
    pub(crate) reg: Option<f64>,
    pub(crate) row_share: Option<f64>,
    pub(crate) column_share: Option<f64>,
    pub(crate) noise: Option<f64>,
    pub(crate) patience: Option<usize>,
}

/// The settings, with every default filled in.
pub(super) struct Params {
    pub(super) rounds: usize,
    pub(super) learning_rate: f64,
    pub(super) leaves: usize,
    pub(super) depth: usize,
    pub(super) min_leaf: usize,
    pub(super) l2: f64,
    pub(super) row_share: f64,
    pub(super) column_share: f64,
    pub(super) noise: f64,
    pub(super) patience: usize,
    pub(super) bins: usize,
    /// The rows are assigned to this many folds, and each member validates on one of them.
    pub(super) folds: usize,
    pub(super) members: usize,
}

impl BoostingSpec {
    /// `counts` has the rows of each class, and is empty for a numeric target.
    pub(super) fn params(&self, rows: usize, counts: &[usize], variables: usize) -> Params {
        let size = rows as f64;
        let usual_rate = (0.1 * (size / 20_000.0).powf(0.25)).clamp(0.08, 0.25);
        let rate = self.rate.unwrap_or(usual_rate);
        let usual_rounds = match self.patience {
            Some(0) => 100.0,
            _ => (2e7 / size).clamp(120.0, 1000.0) * (usual_rate / rate).clamp(1.0, 10.0),
        };
        // A tenth of a small table, or of a rare class, is too little to say when to stop.
        let cells = rows * if counts.len() <= 2 { 1 } else { counts.len() };
        let uncommon = rows - counts.iter().max().unwrap_or(&0);
        let is_small = cells <= 50_000 && (rows <= 10_000 || uncommon < 1_000);
        let max_bins = (rows / ROWS_PER_BIN).min(HISTOGRAM_BINS / variables.max(1));
        // A numeric row has a hessian of 1, where an undecided row of two classes has a quarter.
        let (l2, column_share, most_noise) = match counts {
            [] => (4.0, 0.7, 0.5),
            _ => (1.0, 0.5, 3.0),
        };
        Params {
            rounds: self.rounds.unwrap_or(usual_rounds as usize),
            learning_rate: rate,
            leaves: self.leaves.unwrap_or((rows.isqrt() / 2).clamp(8, 31)),
            depth: self.depth.unwrap_or(usize::MAX),
            min_leaf: self.min_leaf.unwrap_or(3),
            l2: self.reg.unwrap_or(l2),
            row_share: self.row_share.unwrap_or((60_000.0 / size).clamp(0.25, 0.8)),
            column_share: self.column_share.unwrap_or(column_share),
            noise: self
                .noise
                .unwrap_or((3_000.0 / size).clamp(0.5, most_noise)),
            patience: self
                .patience
                .unwrap_or((PATIENCE / rate).clamp(10.0, 200.0) as usize),
            bins: max_bins.clamp(32, MAX_BINS),
            folds: if is_small {
                SMALL_FOLDS
            } else {
                (rows / 20_000).clamp(10, 50)
            },
            members: if is_small { SMALL_FOLDS } else { 1 },
        }
    }
}
