use rand::Rng;
use rayon::prelude::*;

use super::Metric;
use super::ranking::{Area, falling_key};
use super::scored::Scored;
use super::significance::{deviation, mean};
use crate::base::interrupt::checkpoint;
use crate::prep::{Members, seeded};

/// A metric for several models on the same resamples of the same rows.
pub(super) struct Bootstrap {
    /// For each resample, each model's value.
    resamples: Vec<Vec<f64>>,
}

impl Bootstrap {
    /// With `groups`, whole groups are drawn instead of rows.
    pub fn new(
        models: &[&Scored],
        metric: &Metric,
        groups: Option<&Members>,
        count: u64,
        seed: u64,
    ) -> Self {
        let rows = models.first().map_or(0, |model| model.truth.len());
        let sorted: Vec<Vec<Sorted>> = models
            .iter()
            .map(|model| {
                let wanted = model.scores.iter().filter(|_| metric.needs_scores());
                wanted
                    .map(|(class, scores)| Sorted::new(scores, &model.truth, *class))
                    .collect()
            })
            .collect();
        let resample = |index: u64| {
            let mut random = seeded(seed.wrapping_add(index));
            let mut times = vec![0_u32; rows];
            checkpoint();
            match groups {
                Some(Members(groups)) => (0..groups.len())
                    .flat_map(|_| &groups[random.gen_range(0..groups.len())])
                    .for_each(|&row| times[row] += 1),
                None => (0..rows).for_each(|_| times[random.gen_range(0..rows)] += 1),
            }
            let measure = |(model, sorted): (&&Scored, &Vec<Sorted>)| {
                if !metric.needs_scores() {
                    let times = times.iter().map(|&times| times as usize);
                    return metric.of(&model.weighted_confusion(times));
                }
                let areas: Vec<f64> = sorted.iter().filter_map(|one| one.auc(&times)).collect();
                (!areas.is_empty()).then(|| mean(&areas))
            };
            models.iter().zip(&sorted).map(measure).collect()
        };
        Self {
            resamples: (0..count).into_par_iter().filter_map(resample).collect(),
        }
    }

    /// The standard error of something computed from the models' values.
    pub fn error(&self, of: impl Fn(&[f64]) -> f64) -> f64 {
        let values: Vec<f64> = self.resamples.iter().map(|values| of(values)).collect();
        if values.len() < 2 {
            return f64::INFINITY;
        }
        deviation(&values)
    }
}

/// Rows in falling order of score, sorted once for all the resamples.
struct Sorted(Vec<Place>);

struct Place {
    row: usize,
    positive: bool,
    ends_tie: bool,
}

impl Sorted {
    fn new(scores: &[f64], truth: &[usize], class: usize) -> Self {
        let mut order: Vec<(i64, usize)> =
            scores.iter().map(|&s| falling_key(s)).zip(0..).collect();
        order.sort_unstable();
        let place = |(at, &(key, row)): (usize, &(i64, usize))| Place {
            row,
            positive: truth[row] == class,
            ends_tie: order.get(at + 1).is_none_or(|next| next.0 != key),
        };
        Self(order.iter().enumerate().map(place).collect())
    }

    fn auc(&self, times: &[u32]) -> Option<f64> {
        let mut area = Area::default();
        let mut tie = [0, 0];
        for place in &self.0 {
            tie[usize::from(place.positive)] += times[place.row] as usize;
            if place.ends_tie {
                area.add(tie[1], tie[0]);
                tie = [0, 0];
            }
        }
        area.auc()
    }
}
