//! Checks that a setting lies in its range.

use super::messages::bad_hidden;
use crate::base::Result;
use crate::base::messages::{below, not_positive, outside};

const MAX_HIDDEN_LAYERS: usize = 16;
pub(super) const MAX_NEURONS: usize = 1_024;

pub(super) fn hidden_layers(sizes: &[usize]) -> Result<()> {
    let fits = |size| (1..=MAX_NEURONS).contains(size);
    match (1..=MAX_HIDDEN_LAYERS).contains(&sizes.len()) && sizes.iter().all(fits) {
        true => Ok(()),
        false => Err(bad_hidden(sizes, MAX_HIDDEN_LAYERS, MAX_NEURONS)),
    }
}

pub(super) fn positive(name: &str, value: Option<f64>) -> Result<()> {
    let bad = value.filter(|&value| !value.is_finite() || value <= 0.0);
    bad.map_or(Ok(()), |value| Err(not_positive(name, value)))
}

pub(super) fn not_negative(name: &str, value: Option<f64>) -> Result<()> {
    let bad = value.filter(|&value| !value.is_finite() || value < 0.0);
    bad.map_or(Ok(()), |value| Err(below(name, 0, value)))
}

pub(super) fn at_least(name: &str, value: Option<usize>, least: usize) -> Result<()> {
    let bad = value.filter(|&value| value < least);
    bad.map_or(Ok(()), |value| Err(below(name, least, value)))
}

pub(super) fn number_within(name: &str, value: Option<f64>, low: f64, high: f64) -> Result<()> {
    let bad = value.filter(|value| !(low..=high).contains(value));
    bad.map_or(Ok(()), |value| Err(outside(name, low, high, value)))
}

pub(super) fn count_within(
    name: &str,
    value: Option<usize>,
    low: usize,
    high: usize,
) -> Result<()> {
    let value = value.map(|value| value as f64);
    number_within(name, value, low as f64, high as f64)
}
