use super::rows::Rows;

/// Which rule made some folds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Folding {
    /// As scikit-learn's `StratifiedKFold`.
    Stratified,
    /// As its `StratifiedGroupKFold`.
    Grouped,
    /// As its `TimeSeriesSplit`: each fold trains on the rows before its own. Fold 0 is the latest.
    InTime,
}

/// The fold that each row validates. No fold is empty.
pub(crate) struct Folds {
    /// Shape `(rows,)`. A row with `count` or more always trains.
    fold_of: Vec<usize>,
    count: usize,
    folding: Folding,
}

impl Folds {
    /// Takes the first `count` parts as folds, and renumbers them if some are empty.
    pub(super) fn new(mut part_of: Vec<usize>, count: usize, folding: Folding) -> Self {
        let mut used = vec![false; count];
        for &part in part_of.iter().filter(|&&part| part < count) {
            used[part] = true;
        }
        let kept: Vec<usize> = (0..count).filter(|&part| used[part]).collect();
        if kept.len() < count {
            for part in &mut part_of {
                *part = kept.binary_search(part).unwrap_or(count);
            }
        }
        Self {
            fold_of: part_of,
            count: kept.len(),
            folding,
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    pub(crate) fn folding(&self) -> Folding {
        self.folding
    }

    pub(crate) fn validates(&self, fold: usize, row: usize) -> bool {
        self.fold_of[row] == fold
    }

    pub(crate) fn trains(&self, fold: usize, row: usize) -> bool {
        match self.folding {
            Folding::InTime => self.fold_of[row] > fold,
            _ => self.fold_of[row] != fold,
        }
    }

    /// Each fold's training rows, and its validation rows as the test rows.
    pub(crate) fn iter(&self) -> impl Iterator<Item = Rows> {
        let all = || 0..self.fold_of.len();
        (0..self.count).map(move |fold| Rows {
            ordered: self.folding == Folding::InTime,
            ..Rows::new(
                all().filter(|&row| self.trains(fold, row)).collect(),
                all().filter(|&row| self.validates(fold, row)).collect(),
            )
        })
    }
}
