/// A ratio of nothing to nothing is 0.
pub(crate) fn ratio(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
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

/// The plain mean of the classes' scores, or `None` if no class has one.
pub(crate) fn macro_average(scores: impl IntoIterator<Item = f64>) -> Option<f64> {
    let scores = Vec::from_iter(scores);
    (!scores.is_empty()).then(|| mean(&scores))
}
