//! Bootstrap and permutation tests on held-out rows. The independent units are the groups, if there
//! are any, and otherwise the rows.

use std::cell::OnceCell;
use std::f64::consts::SQRT_2;

use statrs::function::factorial::ln_factorial;

use super::estimates::{AucTest, Estimate, mcnemar};
use super::permutation::permutation_test;
use crate::eval::metrics::{LabelledPredictions, Metric};
use crate::eval::resampling::Bootstrap;
use crate::prep::{Members, class_counts, commonest};

/// The baseline's predictions and then each model's, on the same rows.
pub(super) struct PairedTests<'a> {
    rows: &'a [&'a LabelledPredictions],
    groups: Option<Members>,
    metric: &'a Metric,
    /// Whether the rows are the pooled folds of a cross-validation.
    from_folds: bool,
    seed: u64,
    bootstrap: OnceCell<Bootstrap>,
}

impl<'a> PairedTests<'a> {
    pub fn new(
        rows: &'a [&'a LabelledPredictions],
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

    /// The bootstrap standard error of a function of the candidates' scores.
    pub fn standard_error(&self, of: impl Fn(&[f64]) -> f64) -> f64 {
        // Only a standard error is read from the resamples, and 200 give it to within about 5%.
        let many = if self.rows[0].values.is_some() {
            500
        } else {
            20_000
        };
        let few = self.from_folds || self.rows[0].rows() > many;
        let (groups, count) = (self.groups.as_ref(), if few { 200 } else { 1000 });
        let resample = || Bootstrap::new(self.rows, self.metric, groups, count, self.seed);
        self.bootstrap.get_or_init(resample).standard_error(of)
    }

    /// `value` with a t interval on the units that carry the information.
    pub fn estimate(&self, value: f64, of: impl Fn(&[f64]) -> f64) -> Estimate {
        let units = self.informative_units() as f64;
        // Resampling understates the variance of a mean by one unit's worth.
        let error = self.standard_error(of) * self.inflation() * (units / (units - 1.0)).sqrt();
        Estimate::student(value, error, units - 1.0)
    }

    /// The paired test of a difference of `value` between two candidates.
    pub fn difference(&self, a: usize, b: usize, value: f64) -> Estimate {
        let mut estimate = self.estimate(value, |values| values[a] - values[b]);
        // Resampling a handful of rows hides their noise, but no paired test can be surer than
        // the sign test on the rows where the two differ.
        let pairs = self.rows[a].predicted.iter().zip(&self.rows[b].predicted);
        let discordant = match (&self.rows[a].values, &self.rows[b].values) {
            (Some(a), Some(b)) => (a.predicted.iter().zip(&b.predicted))
                .filter(|(a, b)| a != b)
                .count(),
            _ => (pairs.filter(|(a, b)| a != b || self.metric.needs_scores())).count(),
        };
        estimate.p = estimate.p.max(mcnemar(discordant, 0, discordant).p);
        estimate
    }

    /// A difference from the baseline, which is candidate 0, must also pass the permutation test.
    pub fn confirm(&self, a: usize, b: usize, mut estimate: Estimate) -> Estimate {
        if b == 0 {
            estimate.p = self.p_against_baseline(a, || estimate.p);
        }
        estimate
    }

    /// The p-value of a model's being better than the baseline. `paired` gives the paired test's.
    fn p_against_baseline(&self, model: usize, paired: impl FnOnce() -> f64) -> f64 {
        let (rows, groups) = (self.rows[model], self.groups.as_ref());
        let p = permutation_test(rows, self.metric, groups, self.inflation(), self.seed);
        // In these metrics, any prediction that ignores the features scores as the baseline does.
        // So beating chance is beating the baseline.
        let baseline_is_chance = matches!(
            self.metric,
            Metric::Auc | Metric::BalancedAccuracy | Metric::Mcc
        );
        match baseline_is_chance && self.groups.is_none() {
            true => p,
            false => p.max(paired()),
        }
    }

    /// Whether each model orders the rows better than chance. The metric must be AUC.
    pub fn auc_tests(&self) -> Vec<AucTest> {
        let test = |model: usize| {
            let auc = self.rows[model].auc()?;
            let p = self.p_against_baseline(model, || self.difference(model, 0, auc - 0.5).p);
            Some(AucTest { auc, p })
        };
        let all: Option<_> = (1..self.rows.len()).map(test).collect();
        all.unwrap_or_default()
    }

    /// The least p-value that any model could reach: that of one permutation among all possible.
    pub fn min_p(&self) -> f64 {
        let LabelledPredictions { truth, classes, .. } = self.rows[0];
        let mixed = |rows: &Vec<usize>| rows.iter().any(|&row| truth[row] != truth[rows[0]]);
        let counts = match &self.groups {
            _ if self.rows[0].values.is_some() => vec![1; self.informative_units()],
            None => class_counts(truth, *classes),
            Some(_) if self.informative_units() < 2 => return 1.0,
            Some(Members(groups)) if groups.iter().any(mixed) => return 0.0,
            Some(Members(groups)) => {
                class_counts(groups.iter().map(|rows| &truth[rows[0]]), *classes)
            }
        };
        let ln_permutations = |units: usize| ln_factorial(units as u64);
        let equivalent: f64 = counts.iter().map(|&units| ln_permutations(units)).sum();
        2.0 * (equivalent - ln_permutations(counts.iter().sum())).exp()
    }

    /// Two rows in different folds each help to predict the other, which doubles the variance.
    fn inflation(&self) -> f64 {
        if self.from_folds { SQRT_2 } else { 1.0 }
    }

    /// The groups, or else the rows. Every metric but accuracy depends most on the rarer classes.
    /// For those metrics, units that hold only the commonest class are not counted.
    fn informative_units(&self) -> usize {
        let LabelledPredictions { truth, classes, .. } = self.rows[0];
        if self.rows[0].values.is_some() {
            return (self.groups.as_ref()).map_or(self.rows[0].rows(), |groups| groups.0.len());
        }
        let common = commonest(&class_counts(truth, *classes));
        let informs =
            |row: &usize| matches!(self.metric, Metric::Accuracy) || truth[*row] != common;
        match &self.groups {
            Some(Members(all)) => all.iter().filter(|rows| rows.iter().any(informs)).count(),
            None => (0..truth.len()).filter(informs).count(),
        }
    }
}
