//! Correlations as a shaded grid.

use ndarray::Array2;
use plotters::prelude::{Color, RGBColor, Rectangle};
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Drawn};
use super::colour::{BORDER, GRID, rgb, tint};
use super::font::Font;
use super::grid;
use crate::base::{SortShort, Text};
use crate::draw::number;

/// Both are light enough for dark figures.
const POSITIVE: RGBColor = rgb(0x5FA2D6);
const NEGATIVE: RGBColor = rgb(0xE8894A);
const SMALLEST_FIGURE: f64 = 7.0;

#[derive(Clone)]
pub(super) struct HeatMap {
    pub(super) names: Vec<String>,
    /// Each panel's title, and its values from -1 to 1, of shape `(names, names)`.
    pub(super) panels: Vec<(Text, Array2<f64>)>,
}

impl HeatMap {
    pub(super) fn draw(&self, canvas: &mut Canvas) -> Drawn {
        let names = Vec::from_iter(self.names.iter().map(String::as_str));
        for (at, (title, values)) in self.panels.iter().enumerate() {
            canvas.bottom += if at > 0 { 16.0 } else { 0.0 };
            let ((left, top), (width, height)) =
                grid::draw_names(canvas, &names, &Text::default(), title)?;
            let corner = |column, row| (left + width * column as f64, top + height * row as f64);
            let fitting = (width - 3.0) / Font::sized(1.0).width("-0.00");
            let size = fitting.min(0.6 * height).min(14.0).floor();
            for ((row, column), &value) in values.indexed_iter() {
                let shade = match value {
                    ..0.0 => tint(NEGATIVE, -value),
                    0.0.. => tint(POSITIVE, value),
                    _ => GRID,
                };
                let (from, to) = (corner(column, row), corner(column + 1, row + 1));
                canvas.draw(Rectangle::new([from, to], shade.filled()))?;
                if size >= SMALLEST_FIGURE {
                    let middle = (from.0.midpoint(to.0), from.1.midpoint(to.1));
                    let figure = [number::fixed(value, 2)];
                    canvas.text(&figure, middle, Font::sized(size), HPos::Center)?;
                }
            }
            let end = corner(names.len(), names.len());
            canvas.draw(Rectangle::new([corner(0, 0), end], BORDER))?;
            canvas.bottom = end.1 + 10.0;
        }
        canvas.note(&text!(
            "Pearson's correlation. Blue columns rise together, and orange ones go opposite ways.",
            "Correlación de Pearson. En azul, las columnas que suben juntas; en naranja, las que van en sentidos opuestos."
        ))
    }

    /// Each panel's pairs of columns, the most correlated first.
    pub(super) fn strongest(&self) -> Vec<Text> {
        let mut pairs = Vec::new();
        for (title, values) in &self.panels {
            let above = values
                .indexed_iter()
                .filter(|((a, b), r)| a < b && !r.is_nan());
            pairs.extend(above.map(|(pair, &value)| (value, pair, title)));
        }
        pairs.sort_short_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
        let pair = |(value, (a, b), title): (f64, (usize, usize), &Text)| {
            let (a, b, value) = (&self.names[a], &self.names[b], number::fixed(value, 2));
            let comma = if title.en().is_empty() { "" } else { ", " };
            title.clone() + comma + text!("{a} and {b}: {value}", "{a} y {b}: {value}")
        };
        pairs.into_iter().map(pair).collect()
    }
}
