//! What a verdict asks, and so which p-values are adjusted together.

use super::significance::{LEVEL, holm};
use super::{Difference, Judgement, Metric};

/// What a [`Judgement`] is to settle.
#[derive(Clone, Debug)]
pub(crate) struct Questions {
    /// What ranks the models, and what they must beat the baseline in.
    pub metric: Metric,
    /// Whether it also asks if a model orders the rows better than chance.
    pub ordering: bool,
    /// A model chosen before these rows were seen, by its place among the results. It leads whatever
    /// they show, and the others take no part in the question of its skill.
    pub leader: Option<usize>,
    /// The studies' protocol: one adjustment over all the pairs, whatever is asked.
    pub all_pairs: bool,
}

impl Questions {
    /// `metric` decides alone.
    pub fn by(metric: Metric) -> Self {
        Self {
            metric,
            ordering: false,
            leader: None,
            all_pairs: false,
        }
    }

    /// For a metric that nobody asked for, which may be blind to what a model has learned.
    pub fn by_default(metric: Metric) -> Self {
        Self {
            ordering: !metric.needs_scores(),
            ..Self::by(metric)
        }
    }

    pub fn of_studies() -> Self {
        Self {
            all_pairs: true,
            ..Self::by(Metric::Accuracy)
        }
    }

    /// How many tests of skill share the 5%, with these many models.
    pub(super) fn of_skill(&self, models: usize) -> usize {
        let asked = if self.leader.is_some() { 1 } else { models };
        asked * (1 + usize::from(self.ordering))
    }
}

/// A model's AUC, and the p-value of its being above one half.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ordering {
    pub auc: f64,
    pub p: f64,
}

impl Ordering {
    pub fn is_real(self) -> bool {
        self.auc > 0.5 && self.p < LEVEL
    }
}

impl Judgement {
    /// Adjusts the raw p-values by Holm's method, a family at a time. A test that the verdict does
    /// not rest on is adjusted over all those of its sort, and never raises one that it does.
    pub(super) fn adjust(&mut self, questions: &Questions) {
        let raw_orderings = self.orderings.clone();
        if questions.all_pairs {
            return self.adjust_family(|_| true, &[], |_| false);
        }
        let baseline = self.baseline_place();
        let is_of_skill = |pair: &Difference| pair.involves(baseline);
        self.adjust_family(is_of_skill, &raw_orderings, |_| true);
        if let Some(chosen) = self.chosen {
            let is_its_own = |pair: &Difference| is_of_skill(pair) && pair.involves(chosen);
            self.adjust_family(is_its_own, &raw_orderings, |result| {
                Some(result) == questions.leader
            });
        }
        let leader = self.leader();
        self.adjust_family(|pair| !is_of_skill(pair), &[], |_| false);
        self.adjust_family(
            |pair| !is_of_skill(pair) && pair.involves(leader),
            &[],
            |_| false,
        );
    }

    fn adjust_family(
        &mut self,
        has_pair: impl Fn(&Difference) -> bool,
        raw_orderings: &[Ordering],
        has_ordering: impl Fn(usize) -> bool,
    ) {
        let pairs = (self.differences.iter_mut().filter(|pair| has_pair(pair)))
            .map(|pair| (pair.estimate.p, &mut pair.adjusted_p));
        let orderings = (raw_orderings.iter().zip(&mut self.orderings).enumerate())
            .filter(|(result, _)| has_ordering(*result))
            .map(|(_, (raw, ordering))| (raw.p, &mut ordering.p));
        let (raw, adjusted): (Vec<f64>, Vec<&mut f64>) = pairs.chain(orderings).unzip();
        for (adjusted, p) in adjusted.into_iter().zip(holm(&raw)) {
            *adjusted = p;
        }
    }
}
