//! Permutation importance on the training rows, and the partial dependence of the main columns.

use std::ops::Range;
use std::time::Instant;

use rand::seq::SliceRandom;

use crate::base::interrupt::checkpoint;
use crate::base::{Result, SortShort};
use crate::eval::sample;
use crate::inspect::PartialDependence;
use crate::model::Model;
use crate::prep::{Data, class_counts, seeded};

const MAX_ROWS: usize = 1_000;
/// A wide table or a short budget gets fewer rows, down to these.
const MIN_ROWS: usize = 50;
const MAX_CELLS: usize = 300_000;
const MAX_COLUMNS: usize = 60;
const MAX_MAIN_COLUMNS: usize = 6;
/// A column whose importance is below this fraction of the greatest is not a main one.
const MIN_RELATIVE_IMPORTANCE: f64 = 0.1;

/// What was found of the columns, in how many seconds, and whether the budget ended it.
#[derive(Clone)]
pub(crate) struct Inspected<T> {
    pub(crate) found: Vec<T>,
    pub(crate) seconds: f64,
    pub(crate) is_cut: bool,
}

/// Inspects one item after another. With a `limit` in seconds, it starts none that would pass it.
fn within<A, T>(
    started: Instant,
    limit: Option<f64>,
    items: Vec<A>,
    mut inspect: impl FnMut(A) -> Result<T>,
) -> Result<Inspected<T>> {
    let (count, mut found, mut last) = (items.len(), Vec::new(), 0.0);
    let spent = || started.elapsed().as_secs_f64();
    for item in items {
        let before = spent();
        if limit.is_some_and(|limit| before + last > limit) {
            break;
        }
        checkpoint();
        found.push(inspect(item)?);
        last = spent() - before;
    }
    Ok(Inspected {
        is_cut: found.len() < count,
        seconds: spent(),
        found,
    })
}

/// Each column with its features. Of a wide table, only those that most differ between classes,
/// or between the quantiles of a numeric target.
fn inspected_columns(data: &Data) -> Vec<(String, Range<usize>)> {
    let mut columns = data.column_groups();
    if columns.len() > MAX_COLUMNS {
        let (strata, scaler) = (data.train.targets().strata(), data.scaler());
        let counts = class_counts(&strata, strata.iter().max().map_or(0, |last| last + 1));
        let class_separation = |feature: usize| {
            let mut sums = vec![0.0; counts.len()];
            let (mean, factor) = scaler.shift_and_factor(feature);
            let values = data.train.records().column(feature);
            for (value, &class) in values.iter().zip(&strata) {
                sums[class] += (value - mean) * factor;
            }
            let classes = sums.iter().zip(&counts);
            classes
                .map(|(sum, &rows)| sum * sum / rows.max(1) as f64)
                .sum::<f64>()
        };
        // The bits of a number that is not negative sort as it does.
        columns.sort_by_cached_key(|(_, features)| {
            let best = features.clone().map(class_separation).fold(0.0, f64::max);
            std::cmp::Reverse(best.to_bits())
        });
        columns.truncate(MAX_COLUMNS);
    }
    columns
}

/// How far a row's probabilities or its prediction move, on average, between two values of other
/// rows. The strongest column comes first. A prediction takes `row_seconds`.
pub(super) fn importances(
    model: &Model,
    data: &Data,
    limit: Option<f64>,
    row_seconds: f64,
) -> Result<Inspected<(String, f64)>> {
    let (started, columns) = (Instant::now(), inspected_columns(data));
    let affordable = limit.map_or(f64::MAX, |limit| {
        limit / (3.0 * columns.len() as f64 * row_seconds)
    });
    let rows = (MAX_CELLS / data.encoder().stored_width()).min(affordable as usize);
    let drawn = sample(&data.train, rows.clamp(MIN_ROWS, MAX_ROWS), data.seed());
    let (original, in_order) = (drawn.records(), Vec::from_iter(0..drawn.rows()));
    // A model may have memorised its training rows, so two permutations are compared.
    let mut random = seeded(data.seed());
    let permutations = [(); 2].map(|()| {
        let mut rows = in_order.clone();
        rows.shuffle(&mut random);
        rows
    });
    let mut permuted = original.clone();
    let mut all = within(started, limit, columns, |(column, features)| {
        let mut scores_with = |rows: &[usize]| {
            permuted.copy_from(original, features.clone(), rows);
            model.scores_of(&permuted)
        };
        let effects = scores_with(&permutations[0])? - scores_with(&permutations[1])?;
        permuted.copy_from(original, features, &in_order);
        // What one class gains, the others lose, so that would count twice.
        let counted = model.outputs().min(2) * original.nrows();
        Ok((column, effects.abs().sum() / counted as f64))
    })?;
    all.found.sort_short_by(|a, b| b.1.total_cmp(&a.1));
    Ok(all)
}

pub(super) fn main_effects(
    model: &Model,
    data: &Data,
    importances: &[(String, f64)],
    limit: Option<f64>,
    row_seconds: f64,
) -> Result<Inspected<PartialDependence>> {
    let (started, columns) = (Instant::now(), data.encoder().column_names());
    let main = (importances.iter().take(MAX_MAIN_COLUMNS))
        .filter(|(_, importance)| *importance >= MIN_RELATIVE_IMPORTANCE * importances[0].1)
        .filter_map(|(name, _)| columns.iter().position(|column| column == name));
    // Each column is tried at about 20 values.
    let affordable = limit.map_or(f64::MAX, |limit| {
        limit / (30.0 * MAX_MAIN_COLUMNS as f64 * row_seconds)
    });
    let rows = (MAX_CELLS / data.encoder().stored_width())
        .min(affordable as usize)
        .max(MIN_ROWS);
    within(started, limit, main.collect(), |column| {
        PartialDependence::on_training_rows(model, data, column, rows)
    })
}
