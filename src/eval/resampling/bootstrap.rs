//! The paired bootstrap: every model is scored on the same resamples of the rows.

use rand::Rng;

use crate::base::interrupt::checkpoint;
use crate::base::parallel;
use crate::eval::metrics::{
    AucSum, LabelledPredictions, Metric, descending_order, deviation, macro_average,
};
use crate::prep::{Members, seeded};

pub(crate) struct Bootstrap {
    /// The metric's values, of shape `(resamples, models)`.
    resamples: Vec<Vec<f64>>,
}

impl Bootstrap {
    /// With `groups`, whole groups are drawn instead of rows.
    pub fn new(
        models: &[&LabelledPredictions],
        metric: &Metric,
        groups: Option<&Members>,
        count: u64,
        seed: u64,
    ) -> Self {
        let rows = models.first().map_or(0, |model| model.rows());
        let sorted: Vec<Vec<SortedRows>> = models
            .iter()
            .map(|model| {
                let wanted = model.scores.iter().filter(|_| metric.needs_scores());
                wanted
                    .map(|(class, scores)| SortedRows::new(scores, &model.truth, *class))
                    .collect()
            })
            .collect();
        let resample = |index: u64| {
            let mut random = seeded(seed.wrapping_add(index));
            let mut weights = vec![0_u32; rows];
            checkpoint();
            match groups {
                Some(Members(groups)) => (0..groups.len())
                    .flat_map(|_| &groups[random.gen_range(0..groups.len())])
                    .for_each(|&row| weights[row] += 1),
                None => (0..rows).for_each(|_| weights[random.gen_range(0..rows)] += 1),
            }
            let measure = |(model, sorted): (&&LabelledPredictions, &Vec<SortedRows>)| {
                if let Some(values) = &model.values {
                    return values.weighted(metric, &weights);
                } else if !metric.needs_scores() {
                    let weights = weights.iter().map(|&weight| weight as usize);
                    return metric.of(&model.weighted_confusion(weights));
                }
                macro_average(sorted.iter().filter_map(|one| one.auc(&weights)))
            };
            models
                .iter()
                .zip(&sorted)
                .map(measure)
                .collect::<Option<Vec<f64>>>()
        };
        Self {
            resamples: parallel::map(0..count, resample)
                .into_iter()
                .flatten()
                .collect(),
        }
    }

    /// The standard error of something computed from the models' values.
    pub fn standard_error(&self, of: impl Fn(&[f64]) -> f64) -> f64 {
        let values: Vec<f64> = self.resamples.iter().map(|values| of(values)).collect();
        if values.len() < 2 {
            return f64::INFINITY;
        }
        deviation(&values)
    }
}

/// Rows in descending order of score, sorted once for all the resamples.
struct SortedRows(Vec<SortedRow>);

struct SortedRow {
    row: usize,
    positive: bool,
    ends_tie: bool,
}

impl SortedRows {
    fn new(scores: &[f64], truth: &[usize], class: usize) -> Self {
        let order = descending_order(scores);
        let sorted = |(at, &(key, row)): (usize, &(i64, usize))| SortedRow {
            row,
            positive: truth[row] == class,
            ends_tie: order.get(at + 1).is_none_or(|next| next.0 != key),
        };
        Self(order.iter().enumerate().map(sorted).collect())
    }

    fn auc(&self, weights: &[u32]) -> Option<f64> {
        let mut area = AucSum::default();
        let mut tie = [0, 0];
        for sorted in &self.0 {
            tie[usize::from(sorted.positive)] += weights[sorted.row] as usize;
            if sorted.ends_tie {
                area.add(tie[1], tie[0]);
                tie = [0, 0];
            }
        }
        area.auc()
    }
}
