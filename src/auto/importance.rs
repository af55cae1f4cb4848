//! Permutation importance on the training rows, and the direction of each column's effect.
//!
//! A column is permuted twice. Its effects are the difference between the two sets of
//! probabilities, of shape rows × classes.

use std::ops::Range;

use ndarray::{Array2, ArrayView1, Axis, s};
use rand::seq::SliceRandom;

use crate::base::Result;
use crate::base::interrupt::checkpoint;
use crate::eval::sample;
use crate::model::Model;
use crate::prep::{Data, seeded};

const MAX_ROWS: usize = 1_000;
const MAX_COLUMNS: usize = 60;
/// A bin with fewer rows is too noisy to name.
const MIN_BIN_ROWS: usize = 5;

/// What one column does to the model's answers.
#[derive(Clone)]
pub(crate) struct ColumnImportance {
    pub column: String,
    /// How far a row's probabilities move, on average, between two values of other rows.
    pub importance: f64,
    /// For the positive class, or else the class whose direction is the clearest.
    pub direction: Option<(usize, Direction)>,
}

/// Where a class is likelier. Each holds the name of a feature.
#[derive(Clone)]
pub(crate) enum Direction {
    Higher(String),
    Lower(String),
    Middle(String),
    Extremes(String),
    /// Whether the class is likelier where the column is missing, or where it has a value.
    Missing(bool),
    /// 0/1 features: the one that most raises the class, and the one that most lowers it.
    Indicators(Option<String>, Option<String>),
}

/// Each column with its features. Of a wide table, only those that most differ between classes.
pub(super) fn inspected_columns(data: &Data) -> Vec<(String, Range<usize>)> {
    let mut columns = data.column_groups();
    if columns.len() > MAX_COLUMNS {
        let (counts, scaler) = (data.train_counts(), data.scaler());
        let class_separation = |feature: usize| {
            let mut sums = vec![0.0; counts.len()];
            let (mean, factor) = scaler.shift_and_factor(feature);
            let values = data.train().records().column(feature);
            for (value, &class) in values.iter().zip(data.train().targets()) {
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

/// The strongest first.
pub(super) fn importances(model: &Model, data: &Data) -> Result<Vec<ColumnImportance>> {
    let original = sample(data.train(), MAX_ROWS, data.seed()).records;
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
        let names = &data.features()[features];
        let classes = data
            .positive()
            .map_or(0..effects.ncols(), |class| class..class + 1);
        let indicator = format!("{column}=(missing)");
        let directions = classes.filter_map(|class| {
            let found = match names.iter().position(|name| *name == indicator) {
                Some(at) => direction_with_missing(names, &values, at, effects.column(class)),
                None => direction(names.iter().zip(values.columns()), effects.column(class)),
            };
            found.map(|(explained, direction)| (explained, class, direction))
        });
        let clearest = directions.max_by(|a, b| a.0.total_cmp(&b.0));
        all.push(ColumnImportance {
            column,
            importance: effects.abs().sum() / (2 * original.nrows()) as f64,
            direction: clearest.map(|(_, class, direction)| (class, direction)),
        });
    }
    all.sort_by(|a, b| b.importance.total_cmp(&a.importance));
    Ok(all)
}

/// The effects in the rows whose permuted value lies in one range.
#[derive(Clone, Copy, Default)]
struct Bin {
    total: f64,
    rows: usize,
}

impl Bin {
    fn mean(self) -> Option<f64> {
        (self.rows >= MIN_BIN_ROWS).then(|| self.total / self.rows as f64)
    }

    /// The sum of squares that its mean explains.
    fn explained(self) -> f64 {
        self.mean().map_or(0.0, |mean| mean * self.total)
    }
}

/// Whether the value is missing may matter more than the value. An imputed median is no middle
/// value, so the values are judged on the other rows alone.
fn direction_with_missing(
    names: &[String],
    values: &Array2<f64>,
    indicator: usize,
    effects: ArrayView1<f64>,
) -> Option<(f64, Direction)> {
    let is_missing = values.column(indicator);
    let [present, _, missing] = bin_effects(is_missing, effects, (0.0, 1.0));
    let explained = present.explained() + missing.explained();
    let by_missing = (missing.mean().is_some() && is_clear(explained, effects)).then(|| {
        (
            explained,
            Direction::Missing(missing.mean() > present.mean()),
        )
    });
    let by_value = present.mean().and_then(|mean| {
        let rows = Vec::from_iter((0..effects.len()).filter(|&row| is_missing[row] == 0.0));
        let (values, effects) = (
            values.select(Axis(0), &rows),
            effects.select(Axis(0), &rows),
        );
        direction(names.iter().zip(values.columns()), (effects - mean).view())
    });
    (by_value.into_iter().chain(by_missing)).max_by(|a, b| a.0.total_cmp(&b.0))
}

/// Half of an effect comes from the second permutation, and interactions blur the rest.
fn is_clear(explained: f64, effects: ArrayView1<f64>) -> bool {
    explained > 0.03 * effects.dot(&effects)
}

/// The direction that explains most of `effects`, and its sum of squares. None, if none is clear.
fn direction<'a>(
    features: impl Iterator<Item = (&'a String, ArrayView1<'a, f64>)>,
    effects: ArrayView1<f64>,
) -> Option<(f64, Direction)> {
    let (mut found, mut indicators) = (Vec::new(), Vec::new());
    for (name, values) in features {
        if values.iter().all(|&value| value == 0.0 || value == 1.0) {
            let [low, _, high] = bin_effects(values, effects, (0.0, 1.0));
            indicators.push((name, high, low));
        } else {
            let bins = bin_effects(values, effects, tertiles(values));
            let explained = bins.iter().map(|bin| bin.explained()).sum::<f64>();
            found.extend(trend(name, bins).map(|trend| (explained, trend)));
        }
    }
    let strongest = |sign: f64| {
        let that_way = (indicators.iter()).filter(|(_, with, _)| with.total * sign > 0.0);
        let named = that_way.filter(|(_, with, _)| with.mean().is_some());
        let best = named.max_by(|a, b| a.1.explained().total_cmp(&b.1.explained()));
        best.map(|(name, ..)| (*name).clone())
    };
    let explained = match indicators[..] {
        [(_, with, without)] => with.explained() + without.explained(),
        _ => indicators.iter().map(|(_, with, _)| with.explained()).sum(),
    };
    found.push((
        explained,
        Direction::Indicators(strongest(1.0), strongest(-1.0)),
    ));
    let (explained, best) = found.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    let names_nothing = matches!(best, Direction::Indicators(None, None));
    (is_clear(explained, effects) && !names_nothing).then_some((explained, best))
}

/// The values up to which a row is low, and from which it is high.
fn tertiles(values: ArrayView1<f64>) -> (f64, f64) {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let (low, high) = (sorted[sorted.len() / 3], sorted[sorted.len() * 2 / 3]);
    match low < high {
        true => (low, high),
        // Most rows share a value, which is then the middle.
        false => (low.next_down(), high.next_up()),
    }
}

fn bin_effects(
    values: ArrayView1<f64>,
    effects: ArrayView1<f64>,
    (low, high): (f64, f64),
) -> [Bin; 3] {
    let mut bins = [Bin::default(); 3];
    for (&value, effect) in values.iter().zip(effects) {
        let bin = &mut bins[usize::from(value > low) + usize::from(value >= high)];
        bin.total += effect;
        bin.rows += 1;
    }
    bins
}

fn trend(name: &str, bins: [Bin; 3]) -> Option<Direction> {
    let means: Vec<f64> = bins.iter().filter_map(|bin| bin.mean()).collect();
    let bends = |low: f64, middle: f64, high: f64| {
        (middle - low.max(high)).max(low.min(high) - middle) > (high - low).abs() / 2.0
    };
    let direction = match means[..] {
        [low, middle, high] if bends(low, middle, high) && middle > low => Direction::Middle,
        [low, middle, high] if bends(low, middle, high) => Direction::Extremes,
        [low, .., high] if high > low => Direction::Higher,
        [_, .., _] => Direction::Lower,
        _ => return None,
    };
    Some(direction(name.to_owned()))
}
