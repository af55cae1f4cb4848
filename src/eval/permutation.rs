//! How often labels dealt at random would suit a model's answers as well as the true ones do.
//! It assumes no shape for the scores, so it holds on three positive rows and on heavy ties.

use rand::seq::SliceRandom;

use super::scored::{Scored, midranks};
use super::significance::{Estimate, deviation, mean};
use super::{Confusion, Metric};
use crate::base::interrupt::checkpoint;
use crate::prep::{Members, seeded};

const MOST_DEALS: usize = 5_000;
/// Dealing stops once this many deals do as well (Besag and Clifford), which is soon on noise.
const ENOUGH_AS_GOOD: usize = 30;
const FIRST_DEALS: usize = 50;
/// With this many different values, the deals are taken to follow a bell curve.
const SMOOTH_VALUES: usize = 15;
/// So many deviations out, more deals could change no verdict.
const FAR: f64 = 9.0;
const MANY_ROWS: usize = 20_000;
const MANY_UNITS: usize = 200;

/// The two-sided p-value of scoring above chance in `metric`, whose luck is taken to be `widening`
/// times that of the deals.
pub(super) fn above_chance(
    rows: &Scored,
    metric: &Metric,
    groups: Option<&Members>,
    widening: f64,
    seed: u64,
) -> f64 {
    let measure = Measure::new(rows, metric);
    let Some(observed) = measure.of(&rows.truth) else {
        return 1.0;
    };
    // Another stream than those of the split and of shuffled labels.
    let mut random = seeded(seed.rotate_left(32) ^ 0x5eed);
    let mut labels = rows.truth.clone();
    let mut deal = || {
        checkpoint();
        match groups {
            Some(groups) => groups.swap_labels(&rows.truth, &mut labels, &mut random),
            None => labels.shuffle(&mut random),
        }
        // A deal with no value counts against the model.
        measure.of(&labels).unwrap_or(observed)
    };
    let mut deals: Vec<f64> = (0..FIRST_DEALS).map(|_| deal()).collect();
    let bar = mean(&deals) + (observed - mean(&deals)) / widening;
    let is_as_good = |value: f64| value >= bar - 1e-12;
    let mut as_good = deals.iter().filter(|&&value| is_as_good(value)).count();
    let units = groups.map_or(rows.truth.len(), |groups| groups.0.len());
    let is_dear = rows.truth.len() > MANY_ROWS && units >= MANY_UNITS;

    while as_good < ENOUGH_AS_GOOD && deals.len() < MOST_DEALS {
        if [FIRST_DEALS, 4 * FIRST_DEALS].contains(&deals.len()) && is_smooth(&deals) {
            let (lead, spread) = (bar - mean(&deals), deviation(&deals));
            if lead > FAR * spread || (is_dear && lead > 0.0 && deals.len() > FIRST_DEALS) {
                return Estimate::normal(lead, spread).p;
            }
        }
        deals.push(deal());
        as_good += usize::from(is_as_good(deals[deals.len() - 1]));
    }
    let counted = 2.0 * (as_good + 1) as f64 / (deals.len() + 1) as f64;
    if as_good == 0 && is_smooth(&deals) {
        return counted.min(Estimate::normal(bar - mean(&deals), deviation(&deals)).p);
    }
    counted.min(1.0)
}

fn is_smooth(values: &[f64]) -> bool {
    let mut distinct = values.to_vec();
    distinct.sort_unstable_by(f64::total_cmp);
    distinct.dedup();
    distinct.len() >= SMOOTH_VALUES
}

/// A metric of fixed answers, under any labels.
struct Measure<'a> {
    rows: &'a Scored,
    metric: &'a Metric,
    /// For AUC, each scored class with its rows' ranks.
    ranks: Vec<(usize, Vec<f64>)>,
}

impl<'a> Measure<'a> {
    fn new(rows: &'a Scored, metric: &'a Metric) -> Self {
        let scores = rows.scores.iter().filter(|_| metric.needs_scores());
        Self {
            rows,
            metric,
            ranks: scores
                .map(|(class, scores)| (*class, midranks(scores)))
                .collect(),
        }
    }

    fn of(&self, labels: &[usize]) -> Option<f64> {
        let Scored {
            classes, positive, ..
        } = *self.rows;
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
        let areas: Vec<f64> = (sums.into_iter())
            .filter(|&(_, rows)| rows > 0.0 && rows < all)
            .map(|(ranks, rows)| 0.5 + (ranks / rows - 0.5) * all / (all - rows))
            .collect();
        (!areas.is_empty()).then(|| mean(&areas))
    }
}
