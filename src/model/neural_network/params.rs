//! The settings that were given, and those that follow from the size of the table.

use serde::{Deserialize, Serialize};

/// The first layers are twice as wide from this many rows, with this many outputs.
const WIDE_FROM: (usize, usize) = (5_000, 6);
pub(super) const SMOOTHING: f64 = 0.1;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct NetworkSpec {
    pub(super) hidden: Option<Vec<usize>>,
    pub(super) knots: Option<usize>,
    pub(super) epochs: Option<usize>,
    pub(super) batch: Option<usize>,
    pub(super) rate: Option<f64>,
    pub(super) reg: Option<f64>,
    pub(super) smoothing: Option<f64>,
    pub(super) patience: Option<usize>,
    /// For `auto`: the fit reports its best epoch as usual, but has the weights of this one.
    #[serde(skip)]
    pub(super) kept_epoch: Option<usize>,
}

/// The settings, with every default filled in.
pub(super) struct Params {
    pub(super) hidden: Vec<usize>,
    pub(super) knots: usize,
    pub(super) epochs: usize,
    pub(super) batch: usize,
    pub(super) rate: f64,
    pub(super) reg: f64,
    pub(super) smoothing: f64,
    pub(super) patience: usize,
}

impl NetworkSpec {
    pub(super) fn params(&self, rows: usize, outputs: usize) -> Params {
        let width = if rows >= WIDE_FROM.0 && outputs >= WIDE_FROM.1 {
            128
        } else {
            64
        };
        let epochs = self.epochs.unwrap_or((800_000 / rows).clamp(4, 100));
        let patience = self.patience.unwrap_or((epochs / 12).max(3));
        Params {
            hidden: self.hidden.clone().unwrap_or(vec![width, width, 64]),
            knots: self.knots.unwrap_or(0),
            epochs,
            batch: self.batch.unwrap_or((2 * rows.isqrt()).clamp(32, 256)),
            rate: self.rate.unwrap_or(0.007),
            reg: self.reg.unwrap_or(0.02),
            // Only validation rows can undo the caution that smoothing teaches.
            smoothing: self
                .smoothing
                .unwrap_or(if patience > 0 { SMOOTHING } else { 0.0 }),
            patience,
        }
    }
}
