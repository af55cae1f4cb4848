use ndarray::Array2;
use rand::seq::SliceRandom;

use super::{Confusion, DataSummary, LabelledPredictions, Metric, TotalCosts, ValuePredictions};
use crate::model::Costs;
use crate::prep::{Targets, seeded};

/// The best way to predict without the features, as scikit-learn's `DummyClassifier` and
/// `DummyRegressor` do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Baseline {
    Always(usize),
    /// The true labels, permuted at random.
    Guess,
    /// The blind policy that costs least on the rows being scored.
    Cheapest(Costs),
    Mean(f64),
    /// Of all constant answers, it has the lowest MAE.
    Median(f64),
}

impl Baseline {
    /// The commonest class, unless `metric` rewards another strategy more. Always predicting "no"
    /// has an F1 of 0, which even a model of pure noise would beat.
    pub fn for_metric(metric: &Metric, summary: &DataSummary) -> Self {
        if let Some(centre) = summary.centre {
            return match metric {
                Metric::Mae => Self::Median(centre.median),
                _ => Self::Mean(centre.mean),
            };
        } else if let Some(costs) = metric.costs() {
            return Self::Cheapest(costs);
        } else if summary.positive.is_none() && matches!(metric, Metric::Precision | Metric::F1) {
            return Self::Guess;
        }
        let classes = summary.train_counts.len();
        let score = |predicted: usize| {
            let rows = summary.train_counts.iter().enumerate();
            let rows = rows.map(|(truth, &rows)| (truth, predicted, rows));
            let counts = Confusion::tally(classes, summary.positive, rows);
            metric.of(&counts).unwrap_or(f64::NEG_INFINITY)
        };
        let mut best = (summary.majority, score(summary.majority));
        if matches!(metric, Metric::Custom { .. }) || summary.positive.is_some() {
            for (class, score) in (0..classes).map(|class| (class, score(class))) {
                if score > best.1 {
                    best = (class, score);
                }
            }
        }
        Self::Always(best.0)
    }

    pub fn predict(self, rows: &Targets, summary: &DataSummary, seed: u64) -> LabelledPredictions {
        let truth = rows.labels.clone();
        let predicted = match self {
            Self::Mean(value) | Self::Median(value) => {
                return LabelledPredictions::of_values(ValuePredictions::constant(
                    rows.values.clone(),
                    value,
                ));
            }
            Self::Always(class) => vec![class; truth.len()],
            Self::Cheapest(costs) => {
                let rows = truth.iter().map(|&class| (class, class, 1));
                let counts = Confusion::tally(summary.classes.len(), summary.positive, rows);
                let class = TotalCosts::of(&counts, costs).map_or(0, |it| it.blind_class);
                vec![class; truth.len()]
            }
            Self::Guess => {
                let mut permuted = truth.clone();
                // Another stream than the one that a caller's shuffle with this seed would use.
                permuted.shuffle(&mut seeded(!seed));
                permuted
            }
        };
        let scores = Array2::zeros((truth.len(), summary.train_counts.len()));
        LabelledPredictions::new(&scores, predicted, truth, summary.positive)
    }
}
