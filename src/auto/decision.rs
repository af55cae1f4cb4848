//! The decision rule, which turns probabilities into classes. It is tuned on out-of-fold
//! probabilities, of shape rows × classes.

use ndarray::{Array2, s};

use crate::base::Result;
use crate::eval::{
    DataSummary, LabelledPredictions, Metric, ValuePredictions, best_threshold, checks,
};
use crate::model::{Model, decide};
use crate::prep::{Data, Targets};

/// The class factors to try are the inverse class frequencies, raised to each of these powers.
const POWERS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

/// A smaller difference in the metric is a tie. For a numeric target it is a share of the error.
const MIN_IMPROVEMENT: f64 = 0.002;

/// A threshold for two classes, or a factor for each of more.
#[derive(Clone, Default)]
pub(super) struct DecisionRule {
    threshold: Option<f64>,
    class_factors: Vec<f64>,
}

impl DecisionRule {
    pub fn apply_to(&self, model: Model) -> Result<Model> {
        match self.threshold {
            Some(threshold) => model.with_threshold(threshold),
            None if self.class_factors.is_empty() => Ok(model),
            None => Ok(model.with_class_factors(self.class_factors.clone())),
        }
    }
}

/// How out-of-fold predictions are scored.
pub(super) struct Scoring {
    pub metric: Metric,
    /// What the rule is tuned for. The AUC ignores the rule, so the class sizes then decide.
    pub threshold_metric: Metric,
    summary: DataSummary,
    /// The validation rows of each fold, if the folds follow time.
    periods: Vec<usize>,
}

impl Scoring {
    pub fn new(metric: Metric, data: &Data, periods: Vec<usize>) -> Self {
        let summary = DataSummary::of(data);
        let threshold_metric = match summary.positive {
            _ if !metric.needs_scores() => metric.clone(),
            Some(_) if checks::imbalance(&summary).is_none() => Metric::Accuracy,
            Some(positive) if positive != summary.majority => Metric::F1,
            Some(_) => Metric::BalancedAccuracy,
            None => Metric::Accuracy,
        };
        let f_score = summary.positive.and(metric.for_thresholds());
        Self {
            metric: f_score.unwrap_or(metric),
            threshold_metric,
            summary,
            periods,
        }
    }

    /// Whether `own` ties with the score `other`, or beats it.
    pub fn is_as_good(&self, own: Option<f64>, other: Option<f64>) -> bool {
        let margin = |score: f64| match self.metric {
            Metric::R2 => 2.0 * MIN_IMPROVEMENT * (1.0 - score),
            _ if self.metric.is_error() => MIN_IMPROVEMENT * score,
            _ => MIN_IMPROVEMENT,
        };
        own.map(|own| self.metric.signed(own) + margin(own))
            >= other.map(|it| self.metric.signed(it))
    }

    /// The best rule for these probabilities, and the metric under it. A number needs no rule.
    pub fn tune(
        &self,
        probabilities: &Array2<f64>,
        targets: &Targets,
    ) -> (DecisionRule, Option<f64>) {
        if self.summary.centre.is_some() {
            let (truth, predicted) = (targets.values.clone(), probabilities.column(0).to_vec());
            let errors = ValuePredictions { truth, predicted }.errors();
            return (DecisionRule::default(), errors.score(&self.metric));
        }
        let (positive, labels) = (self.summary.positive, &targets.labels);
        let predict = |rule: &DecisionRule| {
            let classes = decide(
                probabilities,
                rule.threshold.zip(positive),
                &rule.class_factors,
            );
            LabelledPredictions::new(probabilities, classes.to_vec(), labels.to_vec(), positive)
        };
        let rule = self.best_rule(predict);
        let pooled = || predict(&rule).measure(&self.metric).ok();
        let score = self
            .mean_over_periods(probabilities, labels)
            .or_else(pooled);
        (rule, score)
    }

    /// The mean AUC of the folds in time, weighted by their rows. Pooled rows would also rank one
    /// period against another, and some candidate gets that right by luck.
    fn mean_over_periods(&self, probabilities: &Array2<f64>, labels: &[usize]) -> Option<f64> {
        let (mut end, mut sum, mut rows) = (0, 0.0, 0);
        for size in self.periods.iter().filter(|_| self.metric.needs_scores()) {
            let period = end..labels.len().min(end + size);
            end = period.end;
            let scores = probabilities.slice(s![period.clone(), ..]).to_owned();
            let (own, positive) = (labels[period].to_vec(), self.summary.positive);
            let count = own.len();
            // The AUC reads no predicted class.
            let measure = || {
                LabelledPredictions::new(&scores, own.clone(), own, positive).measure(&self.metric)
            };
            if let Some(Ok(auc)) = (count > 0).then(measure) {
                sum += auc * count as f64;
                rows += count;
            }
        }
        (rows > 0).then(|| sum / rows as f64)
    }

    /// Calibrated probabilities already give the best accuracy, and tuning would add only noise.
    fn best_rule(&self, predict: impl Fn(&DecisionRule) -> LabelledPredictions) -> DecisionRule {
        let (metric, summary) = (&self.threshold_metric, &self.summary);
        let is_accuracy = matches!(metric, Metric::Accuracy);
        let mut rule = DecisionRule::default();
        if summary.positive.is_some() {
            let tuned = (!is_accuracy).then(|| best_threshold(&predict(&rule), metric));
            rule.threshold = tuned.flatten().or(Some(0.5));
        } else if !is_accuracy {
            let rules = POWERS.map(|power| {
                let factor = |&rows: &usize| (summary.train_rows as f64 / rows as f64).powf(power);
                let rule = DecisionRule {
                    threshold: None,
                    class_factors: summary.train_counts.iter().map(factor).collect(),
                };
                (predict(&rule).measure(metric).unwrap_or(f64::MIN), rule)
            });
            // The last of equals wins, so the smallest power goes last.
            let best = rules.into_iter().rev().max_by(|a, b| a.0.total_cmp(&b.0));
            rule = best.map_or(rule, |(_, best)| best);
        }
        rule
    }
}
