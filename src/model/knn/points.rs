//! Rows as points in the space where distances are measured.

use serde::{Deserialize, Serialize};

use crate::model::numerics::tiles::is_binary;
use crate::prep::Records;
use crate::prep::Scaler;

/// No coordinate goes beyond this, so that squared distances fit in single precision.
const MAX_COORDINATE: f64 = 1e15;

/// The training rows, feature by feature. Part of the file format.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct Points(pub(super) Vec<Dimension>);

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Dimension {
    /// Standardised.
    Number {
        mean: f64,
        factor: f64,
        values: Vec<f32>,
    },
    /// The rows where a 0/1 feature is 1. Standardising would make a rare category outweigh all else.
    #[serde(rename = "flag")]
    Indicator { ones: Vec<u32> },
}

fn clamped(value: f64) -> f32 {
    value.clamp(-MAX_COORDINATE, MAX_COORDINATE) as f32
}

impl Dimension {
    /// Where a value in the feature's own units lies.
    pub(super) fn coordinate(&self, value: f64) -> f32 {
        clamped(match self {
            Self::Number { mean, factor, .. } => (value - mean) * factor,
            Self::Indicator { .. } => value,
        })
    }

    /// Gives `visit` each training row and its coordinate, but for an indicator's zeros.
    pub(super) fn for_each(&self, mut visit: impl FnMut(usize, f32)) {
        match self {
            Self::Number { values, .. } => (0..).zip(values).for_each(|(row, &at)| visit(row, at)),
            Self::Indicator { ones } => ones.iter().for_each(|&row| visit(row as usize, 1.0)),
        }
    }
}

impl Points {
    pub(super) fn new(records: &Records, scaler: &Scaler) -> Self {
        let dimension = |feature: usize, column: &[f64]| {
            let (mean, factor) = scaler.shift_and_factor(feature);
            if factor > 0.0 && is_binary(column) {
                let ones = (0..).zip(column).filter(|(_, value)| **value == 1.0);
                let ones = ones.map(|(row, _)| row).collect();
                return Dimension::Indicator { ones };
            }
            let standardised = |value: &f64| clamped((value - mean) * factor);
            Dimension::Number {
                mean,
                factor,
                values: column.iter().map(standardised).collect(),
            }
        };
        let columns = (0..).zip(records.columns());
        Self(columns.map(|(at, column)| dimension(at, &column)).collect())
    }

    pub(super) fn has_shape(&self, rows: usize, features: usize) -> bool {
        let sound = |dimension: &Dimension| match dimension {
            Dimension::Number {
                mean,
                factor,
                values,
            } => {
                let in_range = |value: &f32| value.abs() <= MAX_COORDINATE as f32;
                (mean + factor).is_finite() && values.len() == rows && values.iter().all(in_range)
            }
            Dimension::Indicator { ones } => {
                ones.is_sorted_by(|a, b| a < b) && ones.iter().all(|&row| (row as usize) < rows)
            }
        };
        self.0.len() == features && self.0.iter().all(sound)
    }
}
