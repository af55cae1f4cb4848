//! The hypotheses that a ranking tests, and so which p-values are adjusted together.

use super::estimates::holm;
use super::{AucTest, Difference, Ranking};
use crate::eval::metrics::Metric;
use crate::prep::Task;

/// The hypotheses to test.
#[derive(Clone, Debug)]
pub(crate) struct Hypotheses {
    /// What ranks the models, and what they must beat the baseline in.
    pub metric: Metric,
    /// Whether each model's AUC is also tested against one half.
    pub tests_auc: bool,
    /// A model chosen before these rows were seen, by its place among the results. It leads whatever
    /// they show. Its tests against the baseline are not adjusted for the other models.
    pub leader: Option<usize>,
    /// The studies' protocol: one adjustment over all the pairs.
    pub all_pairs: bool,
}

impl Hypotheses {
    /// `metric` decides alone, unless it is recall or a saving. No model finds more than a baseline
    /// that answers the positive class, and very unequal costs have the same effect.
    pub fn by(metric: Metric) -> Self {
        Self {
            tests_auc: matches!(metric, Metric::Recall | Metric::Saving { .. }),
            metric,
            leader: None,
            all_pairs: false,
        }
    }

    /// For a metric that the user did not name, which may miss what a model has learned.
    pub fn by_default(metric: Metric) -> Self {
        Self {
            tests_auc: !metric.needs_scores() && metric.task() == Task::Classification,
            ..Self::by(metric)
        }
    }

    pub fn of_studies() -> Self {
        Self {
            all_pairs: true,
            ..Self::by(Metric::Accuracy)
        }
    }

    /// How many tests against the baseline share the 5%, with these many models.
    pub(super) fn baseline_tests(&self, models: usize) -> usize {
        let tested = if self.leader.is_some() { 1 } else { models };
        tested * (1 + usize::from(self.tests_auc))
    }
}

impl Ranking {
    /// Adjusts the raw p-values by Holm's method, a family at a time. The tests that the verdict
    /// rests on are adjusted among themselves. Any other is adjusted over all those of its sort.
    pub(super) fn adjust(&mut self, hypotheses: &Hypotheses) {
        let raw_auc_tests = self.auc_tests.clone();
        if hypotheses.all_pairs {
            return self.adjust_family(|_| true, &[], |_| false);
        }
        let baseline = self.baseline_place();
        let has_baseline = |pair: &Difference| pair.involves(baseline);
        self.adjust_family(has_baseline, &raw_auc_tests, |_| true);
        if let Some(chosen) = self.chosen {
            let is_its_own = |pair: &Difference| has_baseline(pair) && pair.involves(chosen);
            self.adjust_family(is_its_own, &raw_auc_tests, |result| {
                Some(result) == hypotheses.leader
            });
        }
        let leader = self.leader();
        self.adjust_family(|pair| !has_baseline(pair), &[], |_| false);
        let has_leader = |pair: &Difference| !has_baseline(pair) && pair.involves(leader);
        self.adjust_family(has_leader, &[], |_| false);
    }

    fn adjust_family(
        &mut self,
        has_pair: impl Fn(&Difference) -> bool,
        raw_auc_tests: &[AucTest],
        has_auc_test: impl Fn(usize) -> bool,
    ) {
        let pairs = (self.differences.iter_mut().filter(|pair| has_pair(pair)))
            .map(|pair| (pair.estimate.p, &mut pair.adjusted_p));
        let auc_tests = (raw_auc_tests.iter().zip(&mut self.auc_tests).enumerate())
            .filter(|(result, _)| has_auc_test(*result))
            .map(|(_, (raw, test))| (raw.p, &mut test.p));
        let (raw, adjusted): (Vec<f64>, Vec<&mut f64>) = pairs.chain(auc_tests).unzip();
        for (adjusted, p) in adjusted.into_iter().zip(holm(&raw)) {
            *adjusted = p;
        }
    }
}
