//! How evaluations, runs and comparisons show themselves.

mod comparison;
mod curves;
mod evaluation;
mod explorations;
mod runs;
mod standings;

pub(crate) use runs::timing_chart;

use crate::{Cell, Text};

/// A score as tables show it.
pub(crate) fn score(value: impl Into<Option<f64>>) -> Cell {
    value.into().map(|value| Cell::fixed(value, 4)).into()
}

pub(crate) fn model_header() -> Text {
    text!("Model", "Modelo")
}

pub(crate) fn test_error_header() -> Text {
    text!("Test error", "Error de prueba")
}

fn fit_header() -> Text {
    text!("Fit", "Ajuste")
}

fn predict_header() -> Text {
    text!("Predict", "Predicción")
}
