//! The units and the limits of a numeric target.

use serde::{Deserialize, Serialize};

use crate::prep::Centre;

/// A value is a floor or a ceiling if at least this many rows, and this share of them, have it.
const PILE_ROWS: usize = 10;
const PILE_SHARE: f64 = 0.01;
/// It must also be this many times as common as the value next to it.
const PILE_RATIO: usize = 3;

/// Every solver fits the standardised target, so no default depends on its units. Part of the
/// file format.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct TargetScale {
    pub(crate) mean: f64,
    pub(crate) deviation: f64,
}

impl TargetScale {
    pub(crate) const IDENTITY: Self = Self {
        mean: 0.0,
        deviation: 1.0,
    };

    pub(crate) fn of(values: &[f64]) -> Self {
        if values.is_empty() {
            return Self::IDENTITY;
        }
        let mean = Centre::of(values).mean;
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        let deviation = (squares / values.len() as f64).sqrt();
        let deviation = if deviation > 0.0 { deviation } else { 1.0 };
        Self { mean, deviation }
    }

    pub(crate) fn standardise(self, value: f64) -> f64 {
        (value - self.mean) / self.deviation
    }

    pub(crate) fn restore(self, standardised: f64) -> f64 {
        self.mean + self.deviation * standardised
    }
}

/// What no prediction may pass. Part of the file format.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Limits {
    low: Option<f64>,
    high: Option<f64>,
}

impl Limits {
    /// A target that never changes sign is limited by zero. One whose rows pile up at an extreme,
    /// as marks do at 100, is limited there.
    pub(super) fn of(values: &[f64]) -> Option<Self> {
        let limit = |sign: f64| {
            let signed = || values.iter().map(|value| sign * value);
            let count = |wanted: f64| signed().filter(|&value| value == wanted).count();
            let least = signed().fold(f64::MAX, f64::min);
            let next = signed().filter(|&it| it > least).fold(f64::MAX, f64::min);
            let enough = PILE_ROWS.max((PILE_SHARE * values.len() as f64) as usize);
            match count(least) >= enough.max(PILE_RATIO * count(next)) {
                true => Some(sign * least),
                false => (least >= 0.0).then_some(0.0),
            }
        };
        (!values.is_empty()).then(|| Self {
            low: limit(1.0),
            high: limit(-1.0),
        })
    }

    pub(crate) fn clamp(self, value: f64) -> f64 {
        let raised = self.low.map_or(value, |low| value.max(low));
        self.high.map_or(raised, |high| raised.min(high))
    }
}
