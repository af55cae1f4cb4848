//! What the answers on held-out rows can show, given how many independent units they hold.

use std::cell::OnceCell;
use std::f64::consts::SQRT_2;

use statrs::function::factorial::ln_factorial;

use super::bootstrap::Bootstrap;
use super::permutation::above_chance;
use super::questions::Ordering;
use super::scored::Scored;
use super::significance::{Estimate, mcnemar};
use super::{Evaluation, Metric};
use crate::prep::{Members, class_counts, commonest};

/// The baseline's answers and then each model's, on the same rows.
pub(super) struct Evidence<'a> {
    rows: &'a [&'a Scored],
    groups: Option<Members>,
    metric: &'a Metric,
    /// Whether the rows are the pooled folds of a cross-validation.
    from_folds: bool,
    seed: u64,
    bootstrap: OnceCell<Bootstrap>,
}

impl<'a> Evidence<'a> {
    pub fn new(
        rows: &'a [&'a Scored],
        groups: Option<&[u32]>,
        metric: &'a Metric,
        from_folds: bool,
        seed: u64,
    ) -> Self {
        Self {
            rows,
            groups: groups.map(Members::of),
            metric,
            from_folds,
            seed,
            bootstrap: OnceCell::new(),
        }
    }

    /// The standard error, from the luck of these rows alone, of a function of the entrants' scores.
    pub fn error(&self, of: impl Fn(&[f64]) -> f64) -> f64 {
        // Only a standard error is read from the resamples, and 200 give it to within about 5%.
        let few = self.from_folds || self.rows[0].truth.len() > 20_000;
        let (groups, count) = (self.groups.as_ref(), if few { 200 } else { 1000 });
        let resample = || Bootstrap::new(self.rows, self.metric, groups, count, self.seed);
        self.bootstrap.get_or_init(resample).error(of)
    }

    /// `value` with a t interval on the units that carry the information.
    pub fn estimate(&self, value: f64, of: impl Fn(&[f64]) -> f64) -> Estimate {
        let units = self.telling_units() as f64;
        // Resampling understates the variance of a mean by one unit's worth.
        let error = self.error(of) * self.widening() * (units / (units - 1.0)).sqrt();
        Estimate::student(value, error, units - 1.0)
    }

    /// The paired test of one entrant's lead of `value` over another.
    pub fn lead(&self, a: usize, b: usize, value: f64) -> Estimate {
        let mut estimate = self.estimate(value, |values| values[a] - values[b]);
        // Resampling a handful of rows hides their noise, but no paired test can be surer than
        // the sign test on the rows where the two differ.
        let answers = self.rows[a].predicted.iter().zip(&self.rows[b].predicted);
        let disputed = (answers.filter(|(a, b)| a != b || self.metric.needs_scores())).count();
        estimate.p = estimate.p.max(mcnemar(disputed, 0, disputed).p);
        estimate
    }

    /// The p-value of a model's lead over the baseline, of which `paired` gives the paired test's.
    pub fn skill(&self, model: usize, paired: impl FnOnce() -> f64) -> f64 {
        let (rows, groups) = (self.rows[model], self.groups.as_ref());
        let shuffled = above_chance(rows, self.metric, groups, self.widening(), self.seed);
        // In these, every blind answer scores as the baseline does, so beating chance is beating it.
        let level = matches!(
            self.metric,
            Metric::Auc | Metric::BalancedAccuracy | Metric::Mcc
        );
        match level && self.groups.is_none() {
            true => shuffled,
            false => shuffled.max(paired()),
        }
    }

    /// Whether each model orders the rows better than chance. For evidence by AUC.
    pub fn orderings(&self) -> Vec<Ordering> {
        let ordering = |model: usize| {
            let auc = self.rows[model].auc()?;
            let p = self.skill(model, || self.lead(model, 0, auc - 0.5).p);
            Some(Ordering { auc, p })
        };
        let all: Option<_> = (1..self.rows.len()).map(ordering).collect();
        all.unwrap_or_default()
    }

    /// The least p-value that any model could reach: one deal of the labels in all that there are.
    pub fn least_p(&self) -> f64 {
        let Scored { truth, classes, .. } = self.rows[0];
        let mixed = |rows: &Vec<usize>| rows.iter().any(|&row| truth[row] != truth[rows[0]]);
        let counts = match &self.groups {
            None => class_counts(truth, *classes),
            Some(_) if self.telling_units() < 2 => return 1.0,
            Some(Members(groups)) if groups.iter().any(mixed) => return 0.0,
            Some(Members(groups)) => {
                class_counts(groups.iter().map(|rows| &truth[rows[0]]), *classes)
            }
        };
        let orders = |units: usize| ln_factorial(units as u64);
        let alike: f64 = counts.iter().map(|&units| orders(units)).sum();
        2.0 * (alike - orders(counts.iter().sum())).exp()
    }

    /// Two rows in different folds each help to predict the other, so their luck counts twice.
    fn widening(&self) -> f64 {
        if self.from_folds { SQRT_2 } else { 1.0 }
    }

    /// The groups, or else the rows. Beyond accuracy, a score is only as sure as its rarer classes
    /// make it, so units that hold nothing but the commonest class are not counted.
    fn telling_units(&self) -> usize {
        let Scored { truth, classes, .. } = self.rows[0];
        let common = commonest(&class_counts(truth, *classes));
        let tells = |row: &usize| matches!(self.metric, Metric::Accuracy) || truth[*row] != common;
        match &self.groups {
            Some(groups) => groups
                .0
                .iter()
                .filter(|rows| rows.iter().any(tells))
                .count(),
            None => (0..truth.len()).filter(tells).count(),
        }
    }
}

/// For rows that were scored elsewhere: Mann and Whitney's normal curve, as wide as it is with no
/// ties and with every class's AUC moving together.
pub(super) fn ordering_from_counts(evaluation: &Evaluation) -> Option<Ordering> {
    let (auc, all) = (evaluation.auc()?, evaluation.counts.rows() as f64);
    let sizes = evaluation.counts.classes().map(|class| class.actual as f64);
    let errors: Vec<f64> = (sizes.filter(|&rows| rows > 0.0))
        .map(|rows| ((all + 1.0) / (12.0 * rows * (all - rows))).sqrt())
        .collect();
    let p = Estimate::normal((auc - 0.5).max(0.0), super::mean(&errors)).p;
    Some(Ordering { auc, p })
}
