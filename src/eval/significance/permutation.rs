//! A permutation test: how often do permuted labels suit a model's predictions as well as the true ones?
//! It assumes no distribution for the scores, so it holds on three positive rows and on heavy ties.

use rand::seq::SliceRandom;

use super::estimates::Estimate;
use crate::base::interrupt::checkpoint;
use crate::eval::metrics::{
    Confusion, LabelledPredictions, Metric, ValuePredictions, deviation, macro_average, mean,
    midranks,
};
use crate::prep::{Members, seeded};

const MAX_PERMUTATIONS: usize = 5_000;
/// The test stops once this many permutations do as well (Besag and Clifford): soon, on noise.
const ENOUGH_AS_GOOD: usize = 30;
const MIN_PERMUTATIONS: usize = 50;
/// With this many different values, the null distribution is taken to be normal.
const SMOOTH_VALUES: usize = 15;
/// Beyond this z-score, more permutations could change no verdict.
const DECISIVE_Z: f64 = 9.0;
const MANY_ROWS: usize = 20_000;
const MANY_UNITS: usize = 200;

/// The two-sided p-value of scoring above chance in `metric`. The score's standard error is taken
/// to be `inflation` times that of the permutations.
pub(super) fn permutation_test(
    rows: &LabelledPredictions,
    metric: &Metric,
    groups: Option<&Members>,
    inflation: f64,
    seed: u64,
) -> f64 {
    let statistic = Statistic::new(rows, metric);
    // A numeric target is permuted through its rows' positions.
    let truth = &match rows.values {
        Some(_) => Vec::from_iter(0..rows.rows()),
        None => rows.truth.clone(),
    };
    let Some(observed) = statistic.of(truth) else {
        return 1.0;
    };
    // Another stream than those of the split and of shuffled labels.
    let mut random = seeded(seed.rotate_left(32) ^ 0x5eed);
    let mut labels = truth.clone();
    let mut permute = || {
        checkpoint();
        match groups {
            Some(groups) => groups.swap_labels(truth, &mut labels, &mut random),
            None => labels.shuffle(&mut random),
        }
        // A permutation with no value counts against the model.
        statistic.of(&labels).unwrap_or(observed)
    };
    // The null distribution: the score under each permutation.
    let mut null: Vec<f64> = (0..MIN_PERMUTATIONS).map(|_| permute()).collect();
    let cutoff = mean(&null) + (observed - mean(&null)) / inflation;
    let is_as_good = |value: f64| value >= cutoff - 1e-12;
    let mut as_good = null.iter().filter(|&&value| is_as_good(value)).count();
    let units = groups.map_or(truth.len(), |groups| groups.0.len());
    let is_costly = truth.len() > MANY_ROWS && units >= MANY_UNITS;

    while as_good < ENOUGH_AS_GOOD && null.len() < MAX_PERMUTATIONS {
        if [MIN_PERMUTATIONS, 4 * MIN_PERMUTATIONS].contains(&null.len()) && is_smooth(&null) {
            let (excess, spread) = (cutoff - mean(&null), deviation(&null));
            if excess > DECISIVE_Z * spread
                || (is_costly && excess > 0.0 && null.len() > MIN_PERMUTATIONS)
            {
                return Estimate::normal(excess, spread).p;
            }
        }
        null.push(permute());
        as_good += usize::from(is_as_good(null[null.len() - 1]));
    }
    let empirical = 2.0 * (as_good + 1) as f64 / (null.len() + 1) as f64;
    if as_good == 0 && is_smooth(&null) {
        return empirical.min(Estimate::normal(cutoff - mean(&null), deviation(&null)).p);
    }
    empirical.min(1.0)
}

fn is_smooth(values: &[f64]) -> bool {
    let mut distinct = values.to_vec();
    distinct.sort_unstable_by(f64::total_cmp);
    distinct.dedup();
    distinct.len() >= SMOOTH_VALUES
}

/// A metric of fixed predictions, under any labels.
struct Statistic<'a> {
    rows: &'a LabelledPredictions,
    metric: &'a Metric,
    /// For AUC, each scored class with its rows' ranks.
    ranks: Vec<(usize, Vec<f64>)>,
    /// The deviation of a numeric target.
    unit: f64,
}

impl<'a> Statistic<'a> {
    fn new(rows: &'a LabelledPredictions, metric: &'a Metric) -> Self {
        let scores = rows.scores.iter().filter(|_| metric.needs_scores());
        Self {
            rows,
            metric,
            unit: rows.values.as_ref().map_or(1.0, |it| deviation(&it.truth)),
            ranks: scores
                .map(|(class, scores)| (*class, midranks(scores)))
                .collect(),
        }
    }

    fn of(&self, labels: &[usize]) -> Option<f64> {
        if let Some(values) = &self.rows.values {
            let pairs = labels.iter().zip(&values.predicted);
            let rows = pairs.map(|(&row, &predicted)| (1.0, values.truth[row], predicted));
            // R² orders the permutations of the rows as the RMSE does.
            let error = if let Metric::Mae = self.metric {
                Metric::Mae
            } else {
                Metric::Rmse
            };
            return Some(-ValuePredictions::measure_rows(&error, rows)? / self.unit)
                .filter(|it| it.is_finite());
        }
        let (classes, positive) = (self.rows.classes, self.rows.positive);
        if !self.metric.needs_scores() {
            let cells = labels.iter().zip(&self.rows.predicted);
            let cells = cells.map(|(&truth, &predicted)| (truth, predicted, 1));
            return self.metric.of(&Confusion::tally(classes, positive, cells));
        }
        let first = self.ranks.first()?.0;
        let mut sums = vec![(0.0, 0.0); classes];
        for (row, &class) in labels.iter().enumerate() {
            if let Some((_, ranks)) = self.ranks.get(class.wrapping_sub(first)) {
                sums[class] = (sums[class].0 + ranks[row], sums[class].1 + 1.0);
            }
        }
        let all = labels.len() as f64;
        let areas = (sums.into_iter())
            .filter(|&(_, rows)| rows > 0.0 && rows < all)
            .map(|(ranks, rows)| 0.5 + (ranks / rows - 0.5) * all / (all - rows));
        macro_average(areas)
    }
}
