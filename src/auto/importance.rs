//! Permutation importance on the training rows, and the partial dependence of the main columns.

use std::ops::Range;

use ndarray::{Array2, Axis, s};
use rand::seq::SliceRandom;

use crate::base::interrupt::checkpoint;
use crate::base::{Result, SortShort};
use crate::eval::sample;
use crate::inspect::PartialDependence;
use crate::model::Model;
use crate::prep::{Data, class_counts, seeded};

const MAX_ROWS: usize = 1_000;
const MAX_COLUMNS: usize = 60;
const MAX_MAIN_COLUMNS: usize = 6;
/// A column whose importance is below this fraction of the greatest is not a main one.
const MIN_RELATIVE_IMPORTANCE: f64 = 0.1;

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
            let values = data.train().records().column(feature);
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

/// How far a row's probabilities or its prediction move, on average, between two values of other rows. The strongest
/// column comes first.
pub(super) fn importances(model: &Model, data: &Data) -> Result<Vec<(String, f64)>> {
    let original = sample(&data.train, MAX_ROWS, data.seed()).dataset.records;
    // A model may have memorised its training rows, so two permutations are compared.
    let mut random = seeded(data.seed());
    let permutations = [(); 2].map(|()| {
        let mut rows: Vec<usize> = (0..original.nrows()).collect();
        rows.shuffle(&mut random);
        rows
    });
    let mut permuted = original.clone();
    let mut all = Vec::new();
    for (column, features) in inspected_columns(data) {
        checkpoint();
        let place = s![.., features.clone()];
        let [values, others] =
            (permutations.each_ref()).map(|rows| original.slice(place).select(Axis(0), rows));
        let mut scores_with = |values: &Array2<f64>| {
            permuted.slice_mut(place).assign(values);
            model.scores(&permuted)
        };
        let effects = scores_with(&values)? - scores_with(&others)?;
        permuted.slice_mut(place).assign(&original.slice(place));
        // What one class gains, the others lose, so that would count twice.
        let counted = model.outputs().min(2) * original.nrows();
        all.push((column, effects.abs().sum() / counted as f64));
    }
    all.sort_short_by(|a, b| b.1.total_cmp(&a.1));
    Ok(all)
}

pub(super) fn main_effects(
    model: &Model,
    data: &Data,
    importances: &[(String, f64)],
) -> Result<Vec<PartialDependence>> {
    let (columns, mut effects) = (data.encoder().column_names(), Vec::new());
    for (name, importance) in importances.iter().take(MAX_MAIN_COLUMNS) {
        if *importance >= MIN_RELATIVE_IMPORTANCE * importances[0].1
            && let Some(column) = columns.iter().position(|column| column == name)
        {
            effects.push(PartialDependence::on_training_rows(model, data, column)?);
        }
    }
    Ok(effects)
}
