//! Checks that a setting lies in its range.

use crate::base::messages::{below, not_positive, outside};
use crate::base::{Error, Result};

fn refuse<T: Copy>(
    value: Option<T>,
    allowed: impl Fn(T) -> bool,
    error: impl Fn(T) -> Error,
) -> Result<()> {
    value
        .filter(|&value| !allowed(value))
        .map_or(Ok(()), |value| Err(error(value)))
}

pub(super) fn positive(name: &str, value: Option<f64>) -> Result<()> {
    refuse(
        value,
        |value| value.is_finite() && value > 0.0,
        |value| not_positive(name, value),
    )
}

pub(super) fn not_negative(name: &str, value: Option<f64>) -> Result<()> {
    refuse(
        value,
        |value| value.is_finite() && value >= 0.0,
        |value| below(name, 0, value),
    )
}

pub(super) fn at_least(name: &str, value: Option<usize>, least: usize) -> Result<()> {
    refuse(
        value,
        |value| value >= least,
        |value| below(name, least, value),
    )
}

pub(super) fn number_within(name: &str, value: Option<f64>, low: f64, high: f64) -> Result<()> {
    refuse(
        value,
        |value| (low..=high).contains(&value),
        |value| outside(name, low, high, value),
    )
}

pub(super) fn count_within(
    name: &str,
    value: Option<usize>,
    low: usize,
    high: usize,
) -> Result<()> {
    number_within(
        name,
        value.map(|value| value as f64),
        low as f64,
        high as f64,
    )
}
