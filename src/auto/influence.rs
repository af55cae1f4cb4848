//! Which columns a model leans on, and in which direction. It looks at training rows alone.

use std::ops::Range;

use ndarray::{Array2, ArrayView1, Axis, s};
use rand::seq::SliceRandom;

use crate::base::Result;
use crate::base::interrupt::checkpoint;
use crate::eval::sample;
use crate::model::Model;
use crate::prep::{Data, seeded};

const MOST_ROWS: usize = 1_000;
const MOST_COLUMNS: usize = 60;
/// A level that fewer rows have is too noisy to name.
const FEWEST_OF_A_LEVEL: usize = 5;

/// What one column does to the model's answers.
#[derive(Clone)]
pub(crate) struct Influence {
    pub column: String,
    /// How far a row's probabilities move, on average, between two values of other rows.
    pub strength: f64,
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
    /// 0/1 features: the one that most raises the class, and the one that most lowers it.
    Marks(Option<String>, Option<String>),
}

/// Each column with its features. Of a wide table, only those that most differ between classes.
pub(super) fn columns_to_ask(data: &Data) -> Vec<(String, Range<usize>)> {
    let mut columns = data.column_groups();
    if columns.len() > MOST_COLUMNS {
        let (counts, scaler) = (data.train_counts(), data.scaler());
        let separation = |feature: usize| {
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
            let best = features.clone().map(separation).fold(0.0, f64::max);
            std::cmp::Reverse(best.to_bits())
        });
        columns.truncate(MOST_COLUMNS);
    }
    columns
}

/// The strongest first.
pub(super) fn influences(model: &Model, data: &Data) -> Result<Vec<Influence>> {
    let intact = sample(data.train(), MOST_ROWS, data.seed()).records;
    // A model may know its training rows by heart, so two values of other rows are compared.
    let mut random = seeded(data.seed());
    let donors = [(); 2].map(|()| {
        let mut donors: Vec<usize> = (0..intact.nrows()).collect();
        donors.shuffle(&mut random);
        donors
    });
    let mut mixed = intact.clone();
    let mut all = Vec::new();
    for (column, features) in columns_to_ask(data) {
        checkpoint();
        let place = s![.., features.clone()];
        let [values, others] =
            (donors.each_ref()).map(|rows| intact.slice(place).select(Axis(0), rows));
        let mut scores_with = |values: &Array2<f64>| {
            mixed.slice_mut(place).assign(values);
            model.scores(&mixed)
        };
        let pushes = scores_with(&values)? - scores_with(&others)?;
        mixed.slice_mut(place).assign(&intact.slice(place));
        let names = &data.features()[features];
        let classes = data
            .positive()
            .map_or(0..pushes.ncols(), |class| class..class + 1);
        let directions = classes.filter_map(|class| {
            let found = direction(names.iter().zip(values.columns()), pushes.column(class));
            found.map(|(weight, direction)| (weight, class, direction))
        });
        let clearest = directions.max_by(|a, b| a.0.total_cmp(&b.0));
        all.push(Influence {
            column,
            strength: pushes.abs().sum() / (2 * intact.nrows()) as f64,
            direction: clearest.map(|(_, class, direction)| (class, direction)),
        });
    }
    all.sort_by(|a, b| b.strength.total_cmp(&a.strength));
    Ok(all)
}

/// The pushes that some of the rows get from the value that they were lent.
#[derive(Clone, Copy, Default)]
struct Level {
    total: f64,
    rows: usize,
}

impl Level {
    fn mean(self) -> Option<f64> {
        (self.rows >= FEWEST_OF_A_LEVEL).then(|| self.total / self.rows as f64)
    }

    /// The squared push that it accounts for.
    fn weight(self) -> f64 {
        self.mean().map_or(0.0, |mean| mean * self.total)
    }
}

/// The direction that accounts for most of `pushes`, and for how much, unless they follow none.
fn direction<'a>(
    features: impl Iterator<Item = (&'a String, ArrayView1<'a, f64>)>,
    pushes: ArrayView1<f64>,
) -> Option<(f64, Direction)> {
    let (mut found, mut marks) = (Vec::new(), Vec::new());
    for (name, values) in features {
        if values.iter().all(|&value| value == 0.0 || value == 1.0) {
            let [low, _, high] = levels(values, pushes, (0.0, 1.0));
            marks.push((name, high, low));
        } else {
            let levels = levels(values, pushes, thirds(values));
            let weight = levels.iter().map(|level| level.weight()).sum::<f64>();
            found.extend(trend(name, levels).map(|trend| (weight, trend)));
        }
    }
    let strongest = |sign: f64| {
        let that_way = marks.iter().filter(|(_, with, _)| with.total * sign > 0.0);
        let named = that_way.filter(|(_, with, _)| with.mean().is_some());
        let best = named.max_by(|a, b| a.1.weight().total_cmp(&b.1.weight()));
        best.map(|(name, ..)| (*name).clone())
    };
    let weight = match marks[..] {
        [(_, with, without)] => with.weight() + without.weight(),
        _ => marks.iter().map(|(_, with, _)| with.weight()).sum(),
    };
    found.push((weight, Direction::Marks(strongest(1.0), strongest(-1.0))));
    let (weight, best) = found.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    // Half of a push is the other row's doing, and the other columns bend the rest.
    let is_clear = weight > 0.03 * pushes.dot(&pushes);
    (is_clear && !matches!(best, Direction::Marks(None, None))).then_some((weight, best))
}

/// The values up to which a row is low, and from which it is high.
fn thirds(values: ArrayView1<f64>) -> (f64, f64) {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let (low, high) = (sorted[sorted.len() / 3], sorted[sorted.len() * 2 / 3]);
    match low < high {
        true => (low, high),
        // Most rows share a value, which is then the middle.
        false => (low.next_down(), high.next_up()),
    }
}

fn levels(values: ArrayView1<f64>, pushes: ArrayView1<f64>, (low, high): (f64, f64)) -> [Level; 3] {
    let mut levels = [Level::default(); 3];
    for (&value, push) in values.iter().zip(pushes) {
        let level = &mut levels[usize::from(value > low) + usize::from(value >= high)];
        level.total += push;
        level.rows += 1;
    }
    levels
}

fn trend(name: &str, levels: [Level; 3]) -> Option<Direction> {
    let means: Vec<f64> = levels.iter().filter_map(|level| level.mean()).collect();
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
