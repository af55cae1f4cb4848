//! Classical tests and intervals: McNemar, the corrected resampled t, Mann-Whitney, Wilson and Holm.

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};
use statrs::function::factorial::ln_binomial;

use crate::base::SortShort;
use crate::eval::metrics::{Confusion, deviation, mean};

/// The significance level: a difference is called real when its p-value is below this.
pub(crate) const ALPHA: f64 = 0.05;

/// A value with its 95% interval, and the two-sided p-value of its being zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    pub value: f64,
    pub interval: (f64, f64),
    pub p: f64,
}

impl Estimate {
    pub fn normal(value: f64, error: f64) -> Self {
        Self::from_error(value, error, &Normal::standard())
    }

    /// The same estimate of minus the value.
    pub fn negated(self) -> Self {
        Self {
            value: 0.0 - self.value,
            interval: (0.0 - self.interval.1, 0.0 - self.interval.0),
            p: self.p,
        }
    }

    /// With no degree of freedom, nothing is known.
    pub fn student(value: f64, error: f64, freedom: f64) -> Self {
        match StudentsT::new(0.0, 1.0, freedom) {
            Ok(_) if freedom > 10_000.0 => Self::normal(value, error),
            Ok(distribution) => Self::from_error(value, error, &distribution),
            Err(_) => Self::normal(value, f64::INFINITY),
        }
    }

    fn from_error(value: f64, error: f64, distribution: &impl ContinuousCDF<f64, f64>) -> Self {
        let margin = distribution.inverse_cdf(1.0 - ALPHA / 2.0) * error;
        let statistic = value.abs() / error;
        let p = match statistic {
            _ if statistic.is_nan() => 1.0,
            f64::INFINITY => 0.0,
            _ => (2.0 * distribution.sf(statistic)).min(1.0),
        };
        Self {
            value,
            interval: (value - margin, value + margin),
            p,
        }
    }
}

/// A model's AUC, and the p-value of its being above one half.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AucTest {
    pub auc: f64,
    pub p: f64,
}

impl AucTest {
    /// The normal approximation of the Mann-Whitney test, for when only counts are known. It takes
    /// the largest variance: no ties, and the classes' AUCs perfectly correlated.
    pub fn from_counts(auc: f64, counts: &Confusion) -> Self {
        let all = counts.rows() as f64;
        let sizes = counts.classes().map(|class| class.support as f64);
        let errors: Vec<f64> = (sizes.filter(|&rows| rows > 0.0))
            .map(|rows| ((all + 1.0) / (12.0 * rows * (all - rows))).sqrt())
            .collect();
        let p = Estimate::normal((auc - 0.5).max(0.0), mean(&errors)).p;
        Self { auc, p }
    }

    pub fn is_real(self) -> bool {
        self.auc > 0.5 && self.p < ALPHA
    }
}

/// McNemar's exact test of a difference in accuracy, from the rows that only one side got right.
pub(crate) fn mcnemar(only_first: usize, only_second: usize, rows: usize) -> Estimate {
    let (discordant, rows) = (only_first + only_second, rows.max(1) as f64);
    let excess = only_first as f64 - only_second as f64;
    let error = (discordant as f64 - excess * excess / rows).max(0.0).sqrt() / rows;
    Estimate {
        p: (2.0 * binomial_cdf(only_first.min(only_second), discordant)).min(1.0),
        ..Estimate::normal(excess / rows, error)
    }
}

/// The binomial distribution function at a probability of one half, for up to half of the trials.
// statrs' binomial distribution loses accuracy near the middle at hundreds of thousands of trials.
fn binomial_cdf(successes: usize, trials: usize) -> f64 {
    let ln_term =
        ln_binomial(trials as u64, successes as u64) - trials as f64 * std::f64::consts::LN_2;
    let mut term = ln_term.exp();
    let mut tail = term;
    for successes in (1..=successes).rev() {
        term *= successes as f64 / (trials - successes + 1) as f64;
        tail += term;
        if term <= tail * f64::EPSILON {
            break;
        }
    }
    tail
}

/// Nadeau and Bengio's corrected resampled t. Splits of one table share training rows, so the
/// variance of their mean gains a term: the `ratio` of test rows to training rows.
pub(crate) fn corrected_t(values: &[f64], ratio: f64) -> Estimate {
    floored_t(values, ratio, 0.0)
}

/// The same, for values whose variance is known to be at least `floor`. Only the part above it is
/// estimated, which gives more degrees of freedom (Satterthwaite).
pub(crate) fn floored_t(values: &[f64], ratio: f64, floor: f64) -> Estimate {
    let (count, variance) = (values.len() as f64, deviation(values).powi(2));
    let factor = if floor > 0.0 {
        (variance.max(floor) / (variance - floor).max(0.0)).powi(2)
    } else {
        1.0
    };
    let error = (variance.max(floor) * (1.0 / count + ratio)).sqrt();
    Estimate::student(mean(values), error, (count - 1.0) * factor)
}

/// Holm's adjustment of p-values for having made all these tests.
pub(crate) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_short_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let mut adjusted = vec![0.0; p_values.len()];
    let mut highest = 0.0_f64;
    for (rank, test) in order.into_iter().enumerate() {
        highest = highest.max((p_values.len() - rank) as f64 * p_values[test]);
        adjusted[test] = highest.min(1.0);
    }
    adjusted
}

/// Wilson's 95% interval for a share.
pub(crate) fn wilson(part: usize, whole: usize) -> (f64, f64) {
    wilson_of(part as f64, whole.max(1) as f64)
}

/// The same for an effective number of rows, which need not be whole.
pub(super) fn wilson_of(part: f64, whole: f64) -> (f64, f64) {
    let z = Normal::standard().inverse_cdf(1.0 - ALPHA / 2.0);
    let centre = part + z * z / 2.0;
    let margin = z * (part * (whole - part) / whole + z * z / 4.0).sqrt();
    let scale = whole + z * z;
    // Rounding must not put an end on the wrong side of a share of 0 or 1.
    let (low, high) = ((centre - margin) / scale, (centre + margin) / scale);
    (low.min(part / whole), high.max(part / whole))
}
