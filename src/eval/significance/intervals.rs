//! 95% intervals from counts alone, for subgroups and for a score that was saved with a model.
//!
//! They are Wilson's, so that a recall of 0 out of 14 still has a width. A mean over classes takes
//! the mean of their limits, which is wider than it need be. The mean error of a numeric target gets
//! a t interval on the scale of its logarithm, since errors are skewed.

use super::estimates::{Estimate, wilson_of};
use crate::eval::metrics::{Confusion, Metric, mean};
use crate::model::Errors;

/// The results on some rows, without the rows.
#[derive(Clone)]
pub(crate) struct Counted {
    pub counts: Confusion,
    pub auc: Option<f64>,
    pub errors: Option<Errors>,
    pub rows_per_group: f64,
}

impl Counted {
    pub fn rows(&self) -> usize {
        self.errors.map_or(self.counts.rows(), |errors| errors.rows)
    }

    /// `None` also for a precision or a recall of no rows.
    pub fn score(&self, metric: &Metric) -> Option<f64> {
        if let Some(errors) = self.errors {
            return errors.score(metric);
        }
        let is_of_nothing = self
            .shares(metric)
            .is_some_and(|all| all.iter().all(|it| it.1 == 0.0));
        match metric {
            _ if is_of_nothing => None,
            Metric::Auc => self.auc,
            _ => metric.of(&self.counts),
        }
    }

    /// MCC, R², savings and custom metrics have none.
    pub fn interval(&self, metric: &Metric) -> Option<(f64, f64)> {
        let score = self.score(metric)?;
        if let Some(errors) = self.errors {
            let ((mean, deviation), power) = match metric {
                Metric::Rmse => (errors.squared, 0.5),
                Metric::Mae => (errors.absolute, 1.0),
                _ => return None,
            };
            let units = errors.rows as f64 / self.rows_per_group;
            let relative = deviation / mean.max(f64::MIN_POSITIVE) / units.sqrt();
            let factor = (power * Estimate::student(0.0, relative, units - 1.0).interval.1).exp();
            return factor
                .is_finite()
                .then_some((score / factor, score * factor));
        }
        let limits = |(share, rows): (f64, f64)| match rows / self.rows_per_group {
            0.0 => (0.0, 1.0),
            rows => wilson_of(share * rows, rows),
        };
        // F1 rises with the Jaccard index, which is a share.
        let scaled = |it: f64| match metric {
            Metric::F1 => 2.0 * it / (1.0 + it),
            _ => it,
        };
        let all = self.shares(metric)?.into_iter().map(limits);
        let (lows, highs): (Vec<_>, Vec<_>) = all.map(|it| (scaled(it.0), scaled(it.1))).unzip();
        Some((mean(&lows), mean(&highs)))
    }

    /// The shares that the metric averages, each with the rows that it is a share of.
    fn shares(&self, metric: &Metric) -> Option<Vec<(f64, f64)>> {
        let (counts, all) = (&self.counts, self.counts.rows());
        if let Metric::Accuracy = metric {
            return Some(vec![(counts.accuracy(), all as f64)]);
        }
        let mut shares = Vec::new();
        let classes: Vec<_> = match metric {
            Metric::BalancedAccuracy => counts.classes().filter(|it| it.support > 0).collect(),
            _ => counts.scored_classes().collect(),
        };
        for class in classes {
            let share = |rows: usize| {
                (
                    class.true_positives as f64 / rows.max(1) as f64,
                    rows as f64,
                )
            };
            shares.push(match metric {
                Metric::Recall | Metric::BalancedAccuracy => share(class.support),
                Metric::Precision => share(class.predicted),
                Metric::F1 => share(class.support + class.predicted - class.true_positives),
                Metric::Auc if class.support == 0 => continue,
                Metric::Auc => effective_pairs(self.auc?, class.support, all - class.support),
                _ => return None,
            });
        }
        let has_interval = !matches!(
            metric,
            Metric::Mcc | Metric::Saving { .. } | Metric::Custom { .. }
        );
        has_interval.then_some(shares)
    }

    /// Whether this score is worse than that of `other` beyond chance, by Newcombe's interval for a
    /// difference. `widening` allows for other tests.
    pub fn is_worse(&self, other: &Self, metric: &Metric, widening: f64) -> bool {
        let compare = || {
            let (ours, theirs) = (self.score(metric)?, other.score(metric)?);
            let (own, others) = (self.interval(metric)?, other.interval(metric)?);
            let margin = match metric.is_error() {
                true => (ours - own.0).hypot(others.1 - theirs),
                false => (own.1 - ours).hypot(theirs - others.0),
            };
            Some(metric.signed(theirs - ours) > widening * margin)
        };
        compare().unwrap_or(false)
    }
}

/// The AUC, and the number of independent pairs that would give it Hanley and McNeil's variance.
fn effective_pairs(auc: f64, positives: usize, negatives: usize) -> (f64, f64) {
    let (positives, negatives) = (positives as f64, negatives as f64);
    let shared =
        (positives - 1.0) * (1.0 - auc) / (2.0 - auc) + (negatives - 1.0) * auc / (1.0 + auc);
    (auc, positives * negatives / (1.0 + shared))
}
