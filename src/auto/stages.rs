//! The rows of each stage of the race: ever larger samples, then the folds.

use super::messages;
use crate::base::Result;
use crate::eval::positions;
use crate::prep::{Data, Rows, class_counts, stratified_sample};

const FOLDS: usize = 5;
/// The first sample has about this many cells for each class after the first.
const FIRST_SAMPLE_CELLS: usize = 100_000;
const SAMPLE_GROWTH: usize = 8;
const MOST_HELD_ROWS: usize = 30_000;
/// With this many held-out rows outside the commonest class, another fold would change nothing.
const ENOUGH_UNCOMMON_ROWS: usize = 2_000;

/// How the training rows are cut into folds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Folding {
    Stratified,
    Grouped,
    /// Each fold trains on the rows before those that it holds out.
    InTime,
}

impl Folding {
    pub(super) fn of(data: &Data) -> Self {
        match data.train_groups() {
            _ if data.is_ordered() => Self::InTime,
            Some(_) => Self::Grouped,
            None => Self::Stratified,
        }
    }
}

pub(super) struct Stage {
    pub rows: Rows,
    /// Counted from 1. A sample of the first fold has none.
    pub fold: Option<usize>,
}

pub(super) fn stages(data: &Data) -> Result<Vec<Stage>> {
    let labels = data.train().targets().to_vec();
    let folds = match Folding::of(data) {
        Folding::InTime => in_time(labels.len()),
        _ => data.loose_folds(FOLDS, data.seed()),
    };
    let classes = data.classes().len();
    let mut folds = (folds.iter())
        .map(|fold| with_every_class(fold, &labels, classes))
        .filter(|fold| !fold.test().is_empty())
        .peekable();
    let first = folds
        .peek()
        .ok_or_else(|| messages::too_few_rows(labels.len()))?;

    let mut stages = Vec::new();
    let cells = data.features().len() * (classes - 1);
    let mut size = (FIRST_SAMPLE_CELLS / cells)
        .clamp(500, 2_000)
        .max(10 * classes);
    while 3 * size <= first.train().len() {
        let own: Vec<usize> = first.train().iter().map(|&row| labels[row]).collect();
        let train = among(first.train(), stratified_sample(&own, size, data.seed()));
        let rows = Rows::new(train, thinned(first.test(), 2 * size, data.seed()));
        stages.push(Stage { rows, fold: None });
        size *= SAMPLE_GROWTH;
    }
    let (majority, mut uncommon) = (data.majority(), 0);
    for (fold, number) in folds.zip(1..) {
        let test = thinned(fold.test(), MOST_HELD_ROWS, data.seed());
        uncommon += test.iter().filter(|&&row| labels[row] != majority).count();
        stages.push(Stage {
            rows: Rows::new(fold.train().to_vec(), test),
            fold: Some(number),
        });
        if uncommon >= ENOUGH_UNCOMMON_ROWS {
            break;
        }
    }
    Ok(stages)
}

/// The later half of the rows in blocks, the latest first.
fn in_time(rows: usize) -> Vec<Rows> {
    let edge = |block: usize| rows - rows * block / (2 * FOLDS);
    let fold = |block: usize| {
        let (from, to) = (edge(block + 1), edge(block));
        Rows::new((0..from).collect(), (from..to).collect())
    };
    (0..FOLDS).map(fold).collect()
}

/// A model must see every class. One that the fold would hide lends it a row, so a class of one
/// row is always trained on and never held out.
fn with_every_class(fold: &Rows, labels: &[usize], classes: usize) -> Rows {
    let own: Vec<usize> = fold.train().iter().map(|&row| labels[row]).collect();
    let counts = class_counts(&own, classes);
    let unseen = (0..classes).filter(|&class| counts[class] == 0);
    let lent: Vec<usize> = unseen
        .filter_map(|class| labels.iter().position(|&label| label == class))
        .collect();
    let test = fold.test().iter().filter(|row| !lent.contains(row));
    Rows::new([fold.train(), &lent].concat(), test.copied().collect())
}

fn thinned(rows: &[usize], most: usize, seed: u64) -> Vec<usize> {
    among(rows, positions(rows.len(), most.min(MOST_HELD_ROWS), seed))
}

fn among(rows: &[usize], places: Vec<usize>) -> Vec<usize> {
    places.into_iter().map(|at| rows[at]).collect()
}
