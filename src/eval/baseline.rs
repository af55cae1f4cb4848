use rand::seq::SliceRandom;

use super::scored::{Scored, ranked_classes};
use super::{Confusion, Facts, Metric};
use crate::prep::seeded;

/// The best way to answer without looking at the features.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Baseline {
    Always(usize),
    /// The true labels, dealt out at random.
    Guess,
}

impl Baseline {
    /// The commonest class, unless `metric` rewards another blind answer more. Always answering
    /// "no" has an F1 of 0, which even a model of pure noise would beat.
    pub fn for_metric(metric: &Metric, facts: &Facts) -> Self {
        if facts.positive.is_none() && matches!(metric, Metric::Precision | Metric::F1) {
            return Self::Guess;
        }
        let classes = facts.classes.len();
        let score = |answer: usize| {
            let rows = facts.train_counts.iter().enumerate();
            let rows = rows.map(|(truth, &rows)| (truth, answer, rows));
            let counts = Confusion::tally(classes, facts.positive, rows);
            metric.of(&counts).unwrap_or(f64::NEG_INFINITY)
        };
        let mut best = (facts.majority, score(facts.majority));
        if matches!(metric, Metric::Custom { .. }) || facts.positive.is_some() {
            for (class, score) in (0..classes).map(|class| (class, score(class))) {
                if score > best.1 {
                    best = (class, score);
                }
            }
        }
        Self::Always(best.0)
    }

    pub fn answer(self, truth: Vec<usize>, facts: &Facts, seed: u64) -> Scored {
        let predicted = match self {
            Self::Always(class) => vec![class; truth.len()],
            Self::Guess => {
                let mut dealt = truth.clone();
                // Another stream than the one that a caller's shuffle with this seed would use.
                dealt.shuffle(&mut seeded(!seed));
                dealt
            }
        };
        let classes = facts.classes.len();
        Scored {
            scores: ranked_classes(classes, facts.positive)
                .map(|class| (class, vec![0.0; truth.len()]))
                .collect(),
            truth,
            predicted,
            classes,
            positive: facts.positive,
            seconds: 0.0,
        }
    }
}
