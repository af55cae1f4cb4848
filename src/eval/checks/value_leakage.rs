//! Finds the leakage of a numeric target: a column that is nearly a function of it, columns that
//! add up to it, or a column that is filled in only where it is not zero.

use std::collections::{HashMap, HashSet};

use super::{giveaways, messages};
use crate::base::{Notice, SortShort, parallel};
use crate::eval::metrics::{
    LabelledPredictions, Metric, descending_key, deviation, midranks, ratio,
};
use crate::eval::resampling::sample_indices;
use crate::model::{linear, train};
use crate::prep::{Data, RawColumn, take};

/// The share of the variance of the target's ranks that one column must explain.
const SUSPECT_R2: f64 = 0.99;
/// The R² of a linear regression that only rounding keeps from 1.
const EXACT_R2: f64 = 0.9999;
const SAMPLE_ROWS: usize = 2_000;
const MIN_ROWS: usize = 30;
const MAX_LINEAR_FEATURES: usize = 200;
/// A term of the sum has a standardised coefficient of at least this share of the largest.
const MIN_TERM: f64 = 0.02;

pub(super) fn find(data: &Data) -> Option<Notice> {
    let rows = sample_indices(data.train_rows(), SAMPLE_ROWS, data.seed());
    if rows.len() < MIN_ROWS {
        return None;
    }
    let values = take(&data.train.values, &rows);
    let ranks = midranks(&values);
    let is_nonzero = Vec::from_iter(values.iter().map(|&value| usize::from(value != 0.0)));
    let used: HashSet<String> = data.encoder().column_names().into_iter().collect();
    let examine = |column: RawColumn| {
        let own = column.values(&rows);
        let giveaway = giveaways::by_presence(&own, column.categories().is_none(), &is_nonzero, 2);
        let r2 = match column.categories() {
            Some(_) => r2_of_categories(&own, &ranks),
            // A date is known beforehand, however well it predicts.
            None if column.is_date() => 0.0,
            None => r2_of_neighbours(&own, &ranks),
        };
        (column.name.to_owned(), r2, giveaway)
    };
    let mut found = parallel::map(
        data.raw_columns().filter(|it| used.contains(it.name)),
        examine,
    );
    found.retain(|(_, r2, giveaway)| *r2 >= SUSPECT_R2 || giveaway.is_some());
    found.sort_short_by(|a, b| b.1.total_cmp(&a.1));
    let found = Vec::from_iter(
        found
            .iter()
            .map(|(name, r2, giveaway)| (name.as_str(), *r2, *giveaway)),
    );
    messages::leak(&found, &[]).or_else(|| Some(messages::adds_up(&terms_of_a_sum(data)?)))
}

/// Rice's estimate: rows that are neighbours in the column differ only by the noise.
fn r2_of_neighbours(column: &[f64], ranks: &[f64]) -> f64 {
    // Equal values go in a scrambled order, since the table may be sorted by its target.
    let key = |row: usize| {
        (
            descending_key(column[row]),
            (row as u32).wrapping_mul(0x9E37_79B1),
            row,
        )
    };
    let mut order = Vec::from_iter((0..column.len()).map(key));
    order.sort_short_by_key(|it| *it);
    let squares = order
        .windows(2)
        .map(|two| (ranks[two[0].2] - ranks[two[1].2]).powi(2));
    1.0 - squares.sum::<f64>() / (2 * (order.len() - 1)) as f64 / deviation(ranks).powi(2)
}

/// Each row is compared with the last one of its category. Few such pairs say nothing.
fn r2_of_categories(codes: &[f64], ranks: &[f64]) -> f64 {
    let mut last = HashMap::new();
    let pairs = codes.iter().zip(ranks);
    let squares = Vec::from_iter(
        pairs.filter_map(|(code, rank)| Some((rank - last.insert(code.to_bits(), rank)?).powi(2))),
    );
    let r2 =
        1.0 - squares.iter().sum::<f64>() / (2 * squares.len()) as f64 / deviation(ranks).powi(2);
    if ratio(squares.len(), codes.len()) >= 0.5 {
        r2
    } else {
        0.0
    }
}

/// The columns of a linear formula that gives the target exactly, if there is one.
fn terms_of_a_sum(data: &Data) -> Option<Vec<String>> {
    let (rows, features) = (data.train_rows().min(SAMPLE_ROWS), data.features().len());
    (features <= MAX_LINEAR_FEATURES && rows >= 3 * features).then_some(())?;
    let sample = data.sample(rows, data.seed()).ok()?;
    let model = train(&sample, linear()).ok()?;
    let r2 = LabelledPredictions::of(&model, &sample.train)
        .ok()?
        .measure(&Metric::R2)
        .ok()?;
    (r2 >= EXACT_R2).then_some(())?;
    let sizes = model.coefficients().ok()?.standardised().abs();
    let least = MIN_TERM * sizes.fold(0.0, |most, &size| size.max(most));
    let mut columns = data.column_groups();
    columns.retain(|(_, features)| features.clone().any(|at| sizes[(0, at)] >= least));
    Some(columns.into_iter().map(|(name, _)| name).collect())
}
