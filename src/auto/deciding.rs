//! From probabilities to answers. The rule is set on out-of-fold probabilities.

use ndarray::Array2;

use crate::base::Result;
use crate::eval::{Facts, Metric, Scored, best_threshold, checks};
use crate::model::{Model, decide};

/// How far rare classes may be favoured: each is a power of a class's rarity.
const FAVOURS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

/// What the answers aim at. The AUC needs no answers, so it leaves that to the classes' sizes.
pub(super) fn aim(metric: &Metric, facts: &Facts) -> Metric {
    match facts.positive {
        _ if !metric.needs_scores() => metric.clone(),
        Some(_) if checks::imbalance(facts).is_none() => Metric::Accuracy,
        Some(positive) if positive != facts.majority => Metric::F1,
        Some(_) => Metric::BalancedAccuracy,
        None => Metric::Accuracy,
    }
}

/// A threshold for two classes, or a factor for each of more.
#[derive(Clone, Default)]
pub(super) struct Rule {
    threshold: Option<f64>,
    favour: Vec<f64>,
}

impl Rule {
    /// Calibrated probabilities already give the best accuracy, and tuning would add only noise.
    pub fn best(chances: &Array2<f64>, truth: &[usize], aim: &Metric, facts: &Facts) -> Self {
        let is_plain = matches!(aim, Metric::Accuracy);
        if facts.positive.is_some() {
            let tuned = || best_threshold(&Self::default().answer(chances, truth, facts), aim);
            return Self {
                threshold: (!is_plain).then(tuned).flatten().or(Some(0.5)),
                favour: Vec::new(),
            };
        }
        if is_plain {
            return Self::default();
        }
        let rarity = |&rows: &usize| facts.train_rows() as f64 / rows as f64;
        let rules = FAVOURS.map(|power| {
            let rarities = facts.train_counts.iter().map(rarity);
            let rule = Self {
                threshold: None,
                favour: rarities.map(|rarity| rarity.powf(power)).collect(),
            };
            let score = rule.answer(chances, truth, facts).measure(aim);
            (score.unwrap_or(f64::MIN), rule)
        });
        // The last of equals wins, so the mildest goes last.
        let best = rules.into_iter().rev().max_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(_, rule)| rule).unwrap_or_default()
    }

    pub fn answer(&self, chances: &Array2<f64>, truth: &[usize], facts: &Facts) -> Scored {
        let predicted = decide(chances, self.threshold.zip(facts.positive), &self.favour);
        Scored::new(chances, predicted.to_vec(), truth.to_vec(), facts.positive)
    }

    pub fn given_to(&self, model: Model) -> Result<Model> {
        match self.threshold {
            Some(threshold) => model.with_threshold(threshold),
            None if self.favour.is_empty() => Ok(model),
            None => Ok(model.favouring(self.favour.clone())),
        }
    }
}
