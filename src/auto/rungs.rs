//! The rungs of successive halving: ever larger samples of the first fold, and then the folds.

use super::effort::Effort;
use super::messages;
use crate::base::Result;
use crate::eval::sample_indices;
use crate::prep::{Data, Folding, Rows, take};

const FOLDS: usize = 5;
/// The first sample has about this many cells for each class after the first.
const FIRST_SAMPLE_CELLS: usize = 100_000;
const SAMPLE_GROWTH: usize = 8;
const MAX_VALIDATION_ROWS: usize = 30_000;
/// With this many validation rows outside the majority class, another fold would change nothing.
const ENOUGH_MINORITY_ROWS: usize = 2_000;
/// A number tells more than a class does, so fewer rows are enough.
const ENOUGH_NUMERIC_ROWS: usize = 1_200;

pub(super) struct Rung {
    pub rows: Rows,
    /// False for a sample of the first fold.
    pub is_fold: bool,
}

pub(super) fn rungs(data: &Data, effort: Effort) -> Result<(Vec<Rung>, Folding)> {
    let (labels, classes) = (data.train.labels(), data.classes().len().max(2));
    let all = data.resampler().folds(FOLDS);
    let mut folds = all.iter().peekable();
    let first = folds
        .peek()
        .ok_or_else(|| messages::too_few_rows(data.train_rows()))?;

    let mut rungs = Vec::new();
    let cells = data.features().len() * (classes - 1);
    let mut size = (FIRST_SAMPLE_CELLS / cells)
        .clamp(500, 2_000)
        .max(10 * classes);
    while 3 * size <= first.train().len() {
        // Rows from many groups rank the candidates better than a few whole groups do.
        let rows = data.resampler().of_rows(first.train()).with_groups(None);
        let train = take(first.train(), &rows.sample(size));
        let rows = Rows::new(train, subsample(first.test(), 2 * size, data.seed()));
        rungs.push(Rung {
            rows,
            is_fold: false,
        });
        size *= SAMPLE_GROWTH;
    }
    let (majority, mut minority) = (data.majority(), 0);
    let enough = if data.is_regression() {
        ENOUGH_NUMERIC_ROWS
    } else {
        ENOUGH_MINORITY_ROWS
    };
    for fold in folds {
        let test = subsample(fold.test(), MAX_VALIDATION_ROWS, data.seed());
        minority += test
            .iter()
            .filter(|&&row| labels.get(row) != Some(&majority))
            .count();
        rungs.push(Rung {
            rows: Rows::new(fold.train().to_vec(), test),
            is_fold: true,
        });
        if minority >= enough * effort.choose(1, 2) {
            break;
        }
    }
    Ok((rungs, all.folding()))
}

fn subsample(rows: &[usize], most: usize, seed: u64) -> Vec<usize> {
    let most = most.min(MAX_VALIDATION_ROWS);
    take(rows, &sample_indices(rows.len(), most, seed))
}
