//! Finds the pairs of categorical columns that say most beyond what each says alone.

use polars::prelude::PlHashMap;

use crate::base::interrupt::checkpoint;
use crate::base::{SortShort, parallel};
use crate::prep::mix_hash;

/// Those with most categories are paired.
const MAX_COLUMNS: usize = 16;

/// The rows that share a key form a cell.
pub(super) struct Cells {
    /// Each cell's key.
    pub(super) keys: Vec<u64>,
    /// Each row's cell.
    pub(super) of_row: Vec<u32>,
}

/// A row's key in a combination of `columns`. `keys` has shape columns × rows.
pub(super) fn key_of(keys: &[Vec<u64>], columns: &[usize], row: usize) -> u64 {
    (columns.iter()).fold(!0, |hash, &column| mix_hash(hash, keys[column][row]))
}

impl Cells {
    pub(super) fn of(keys: &[Vec<u64>], columns: &[usize]) -> Self {
        checkpoint();
        let (mut known, mut in_order) = (PlHashMap::<u64, u32>::default(), Vec::new());
        let cell = |row: usize| {
            let key = key_of(keys, columns, row);
            *known.entry(key).or_insert_with(|| {
                in_order.push(key);
                in_order.len() as u32 - 1
            })
        };
        let of_row = (0..keys[0].len()).map(cell).collect();
        Self {
            keys: in_order,
            of_row,
        }
    }

    /// The sum of `value` in each cell.
    pub(super) fn sums(&self, value: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.keys.len()];
        (self.of_row.iter().enumerate()).for_each(|(row, &cell)| sums[cell as usize] += value(row));
        sums
    }
}

/// The columns alone, and their pairs from the best to the worst. `outcomes` has shape outputs × rows.
pub(super) fn ranked(keys: &[Vec<u64>], outcomes: &[Vec<f32>]) -> [Vec<Vec<usize>>; 2] {
    let mut alone =
        Vec::from_iter((0..keys.len()).map(|column| (column, Cells::of(keys, &[column]))));
    alone.sort_short_by_key(|(_, cells)| std::cmp::Reverse(cells.keys.len()));
    alone.truncate(MAX_COLUMNS);
    let pairs = (0..alone.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let scored = parallel::map(pairs, |(a, b)| {
        let ((a, first), (b, second)) = (&alone[a], &alone[b]);
        let both = Cells::of(keys, &[*a, *b]);
        // One column may only group the categories of the other.
        let is_new = both.keys.len() > first.keys.len().max(second.keys.len());
        let agreement = |outcome: &Vec<f32>| agreement(&both, [first, second], outcome);
        is_new.then(|| (outcomes.iter().map(agreement).sum::<f64>(), vec![*a, *b]))
    });
    let mut scored = Vec::from_iter(scored.into_iter().flatten());
    scored.sort_short_by(|a, b| b.0.total_cmp(&a.0));
    [
        alone.iter().map(|it| vec![it.0]).collect(),
        scored.into_iter().map(|it| it.1).collect(),
    ]
}

/// How far the residuals of the rows in a cell agree, in standard errors. The residuals are those
/// that the two columns' own means leave.
fn agreement(both: &Cells, alone: [&Cells; 2], outcome: &[f32]) -> f64 {
    let mean = outcome.iter().map(|&it| f64::from(it)).sum::<f64>() / outcome.len() as f64;
    let mut residuals = Vec::from_iter(outcome.iter().map(|&it| f64::from(it) - mean));
    for cells in alone {
        let (sums, counts) = (cells.sums(|row| residuals[row]), cells.sums(|_| 1.0));
        for (residual, &cell) in residuals.iter_mut().zip(&cells.of_row) {
            // Without its own row, which would make the rows of a small cell disagree.
            *residual -= (sums[cell as usize] - *residual) / (counts[cell as usize] + 4.0);
        }
    }
    let [sums, squares] = [1, 2].map(|power| both.sums(|row| residuals[row].powi(power)));
    let counts = both.sums(|_| 1.0);
    let (mut products, mut variance) = (0.0, f64::MIN_POSITIVE);
    for ((sum, square), count) in sums.iter().zip(&squares).zip(counts) {
        let own = (sum * sum - square) / count;
        products += own;
        variance += own * own;
    }
    products / variance.sqrt()
}
