//! How evaluations, runs and comparisons show themselves.

mod comparison;
mod costs;
mod curves;
mod diagnostics;
mod evaluation;
mod residuals;
mod runs;
mod splits;
mod standings;
mod subgroups;

pub(crate) use runs::timing_chart;

use polars::prelude::DataFrame;

use crate::base::{Result, Text};
use crate::draw::{Cell, Colour, Series};
use crate::eval::{
    Comparison, Evaluation, GridSearch, Importance, LearningCurve, Metric, Subgroups, TimeByRows,
};
use crate::model::ModelKind;

macro_rules! frame_of_table {
    ($($result:ty),+) => {$(
        impl $result {
            /// The numbers of [`table`](Self::table).
            pub fn frame(&self) -> Result<DataFrame> {
                self.table().frame()
            }
        }
    )+};
}

frame_of_table!(Comparison, Evaluation, Subgroups);
frame_of_table!(GridSearch, Importance, LearningCurve, TimeByRows);

/// Tells apart the lines of several models of one kind: the second is dashed, the third dotted,
/// and later ones take other colours.
#[derive(Clone, Copy)]
struct LineStyle {
    colour: Colour,
    /// The earlier lines of its kind.
    same_kind: usize,
}

impl LineStyle {
    fn new(kind: ModelKind, earlier: impl ExactSizeIterator<Item = ModelKind>) -> Self {
        let place = earlier.len();
        let same_kind = earlier.filter(|&other| other == kind).count();
        Self {
            colour: if same_kind < 3 {
                kind.colour()
            } else {
                Colour::Other(place)
            },
            same_kind,
        }
    }

    fn line(self, name: impl Into<Text>, points: impl IntoIterator<Item = (f64, f64)>) -> Series {
        let line = Series::line(name, points).colour(self.colour);
        match self.same_kind {
            1 => line.dashed(),
            2 => line.dotted(),
            _ => line,
        }
    }
}

/// A score as tables show it.
pub(crate) fn score(value: impl Into<Option<f64>>) -> Cell {
    value.into().map(|value| Cell::fixed(value, 4)).into()
}

/// The same for a metric that may be in the target's units, and so of any size.
pub(crate) fn score_in(metric: &Metric, value: impl Into<Option<f64>>) -> Cell {
    match metric.is_error() {
        true => value.into().map(Cell::brief).into(),
        false => score(value),
    }
}

pub(crate) fn model_header() -> Text {
    text!("Model", "Modelo")
}

pub(crate) fn test_error_header() -> Text {
    text!("Test error", "Error de prueba")
}

pub(crate) fn deviation_header() -> Text {
    text!("Standard deviation", "Desviación estándar")
}

fn fit_header() -> Text {
    text!("Fit", "Ajuste")
}

fn predict_header() -> Text {
    text!("Predict", "Predicción")
}

pub(crate) fn missing_value() -> Text {
    text!("(missing)", "(faltante)")
}

fn loss_names() -> [Text; 2] {
    [
        text!("Log loss", "Pérdida logarítmica"),
        text!("Brier score", "Puntuación de Brier"),
    ]
}
