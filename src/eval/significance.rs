use statrs::distribution::{ContinuousCDF, Normal, StudentsT};
use statrs::function::factorial::ln_binomial;

/// A difference is called real when its p-value is below this. Intervals cover the rest.
pub(crate) const LEVEL: f64 = 0.05;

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

    /// With no degree of freedom, nothing is known.
    pub fn student(value: f64, error: f64, freedom: f64) -> Self {
        match StudentsT::new(0.0, 1.0, freedom) {
            Ok(_) if freedom > 10_000.0 => Self::normal(value, error),
            Ok(shape) => Self::from_error(value, error, &shape),
            Err(_) => Self::normal(value, f64::INFINITY),
        }
    }

    fn from_error(value: f64, error: f64, shape: &impl ContinuousCDF<f64, f64>) -> Self {
        let reach = shape.inverse_cdf(1.0 - LEVEL / 2.0) * error;
        let statistic = value.abs() / error;
        let p = match statistic {
            _ if statistic.is_nan() => 1.0,
            f64::INFINITY => 0.0,
            _ => (2.0 * shape.sf(statistic)).min(1.0),
        };
        Self {
            value,
            interval: (value - reach, value + reach),
            p,
        }
    }
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    // Summed as distances from the first value, so that equal values give exactly that value.
    let first = values.first().copied().unwrap_or(f64::NAN);
    first + values.iter().map(|value| value - first).sum::<f64>() / values.len() as f64
}

/// The sample standard deviation; 0 for a single value.
pub(crate) fn deviation(values: &[f64]) -> f64 {
    let mean = mean(values);
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (squares / values.len().saturating_sub(1).max(1) as f64).sqrt()
}

/// McNemar's exact test of a difference in accuracy, from the rows that only one side got right.
pub(crate) fn mcnemar(only_first: usize, only_second: usize, rows: usize) -> Estimate {
    let (disputed, rows) = (only_first + only_second, rows.max(1) as f64);
    let lead = only_first as f64 - only_second as f64;
    let error = (disputed as f64 - lead * lead / rows).max(0.0).sqrt() / rows;
    Estimate {
        p: (2.0 * coin_tail(only_first.min(only_second), disputed)).min(1.0),
        ..Estimate::normal(lead / rows, error)
    }
}

/// The chance of at most `heads` in `tosses` of a fair coin, for `heads` up to half of them.
// statrs' binomial distribution loses accuracy near the middle at hundreds of thousands of tosses.
fn coin_tail(heads: usize, tosses: usize) -> f64 {
    let ln_term = ln_binomial(tosses as u64, heads as u64) - tosses as f64 * std::f64::consts::LN_2;
    let mut term = ln_term.exp();
    let mut tail = term;
    for heads in (1..=heads).rev() {
        term *= heads as f64 / (tosses - heads + 1) as f64;
        tail += term;
        if term <= tail * f64::EPSILON {
            break;
        }
    }
    tail
}

/// Nadeau and Bengio's corrected resampled t. Splits of one table share training rows, so the
/// variance of their mean gains a term: `overlap` is test rows over training rows.
pub(crate) fn corrected_t(values: &[f64], overlap: f64) -> Estimate {
    floored_t(values, overlap, 0.0)
}

/// The same, for values whose variance is known to be at least `floor`. Only the part above it is
/// estimated, which gives more degrees of freedom (Satterthwaite).
pub(crate) fn floored_t(values: &[f64], overlap: f64, floor: f64) -> Estimate {
    let (count, seen) = (values.len() as f64, deviation(values).powi(2));
    let gain = if floor > 0.0 {
        (seen.max(floor) / (seen - floor).max(0.0)).powi(2)
    } else {
        1.0
    };
    let error = (seen.max(floor) * (1.0 / count + overlap)).sqrt();
    Estimate::student(mean(values), error, (count - 1.0) * gain)
}

/// Holm's adjustment of p-values for having made all these tests.
pub(crate) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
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
    let z = Normal::standard().inverse_cdf(1.0 - LEVEL / 2.0);
    let (part, whole) = (part as f64, whole.max(1) as f64);
    let centre = part + z * z / 2.0;
    let reach = z * (part * (whole - part) / whole + z * z / 4.0).sqrt();
    let scale = whole + z * z;
    ((centre - reach) / scale, (centre + reach) / scale)
}
