//! A multilayer perceptron: a column of units for each layer, and a line for each weight.

use ndarray::Array2;
use plotters::prelude::{Circle, Color, RGBColor};
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Drawn, MARGIN, WIDTH, pen, units};
use super::colour::{BACKGROUND, FOREGROUND, rgb, tint};
use super::font::{BODY, NOTE};
use super::legend::{self, Swatch};
use crate::base::{Result, SortShort, Text};
use crate::draw::messages;

const MAX_UNITS: usize = 12;
const ROW_HEIGHT: f64 = 28.0;
const RADIUS: f64 = 8.0;
const NAME_WIDTH: f64 = 150.0;
const POSITIVE: RGBColor = rgb(0x2166AC);
const NEGATIVE: RGBColor = rgb(0xCC3311);

#[derive(Clone)]
pub(super) struct Network {
    pub(super) inputs: Vec<String>,
    /// Each is outputs × inputs.
    pub(super) layers: Vec<Array2<f64>>,
    pub(super) outputs: Vec<String>,
}

/// The units of one layer that are drawn.
struct Column {
    x: f64,
    levels: Vec<f64>,
    omitted_units: usize,
}

impl Network {
    /// The number of units in each layer, inputs first.
    pub(super) fn sizes(&self) -> Vec<usize> {
        let later = self.layers.iter().map(Array2::nrows);
        std::iter::once(self.inputs.len()).chain(later).collect()
    }

    pub(super) fn check(&self) -> Result<()> {
        let sizes = self.sizes();
        let mut layers = self.layers.iter().zip(&sizes);
        let chained = layers.all(|(layer, &size)| layer.ncols() == size);
        if chained && !self.layers.is_empty() && sizes.last() == Some(&self.outputs.len()) {
            return Ok(());
        }
        Err(messages::names_do_not_match())
    }

    pub(super) fn draw(&self, canvas: &mut Canvas) -> Drawn {
        let keys = [
            (text!("positive weight", "peso positivo"), POSITIVE),
            (text!("negative weight", "peso negativo"), NEGATIVE),
        ];
        let key = |(name, colour)| (name, Swatch::Line(pen(colour, 2.5), None));
        legend::draw(canvas, keys.map(key))?;

        let short = |names: &[String]| -> Vec<String> {
            let shown = names.iter().take(MAX_UNITS);
            shown.map(|name| BODY.shorten(name, NAME_WIDTH)).collect()
        };
        let (inputs, outputs) = (short(&self.inputs), short(&self.outputs));
        let inset = |names: &[String]| MARGIN + (BODY.widest(names) + RADIUS + 6.0).max(60.0);
        let (left, right) = (inset(&inputs), WIDTH - inset(&outputs));
        let pitch = (right - left) / self.layers.len() as f64;
        let sizes = self.sizes();
        let rows = |size: usize| size.min(MAX_UNITS + 1) as f64;
        let height = ROW_HEIGHT * sizes.iter().copied().map(rows).fold(4.0, f64::max);
        let middle = canvas.bottom + height / 2.0;
        let column = |(index, &size): (usize, &usize)| {
            let spacing = (height / rows(size)).min(2.0 * ROW_HEIGHT);
            let level = |unit: usize| middle + spacing * (unit as f64 - (rows(size) - 1.0) / 2.0);
            Column {
                x: left + pitch * index as f64,
                levels: (0..size.min(MAX_UNITS)).map(level).collect(),
                omitted_units: size.saturating_sub(MAX_UNITS),
            }
        };
        let columns: Vec<Column> = sizes.iter().enumerate().map(column).collect();
        for (weights, pair) in self.layers.iter().zip(columns.windows(2)) {
            draw_weights(canvas, weights, &pair[0], &pair[1])?;
        }
        (columns.iter()).try_for_each(|column| column.draw(canvas, pitch))?;
        for (name, &y) in inputs.iter().zip(&columns[0].levels) {
            canvas.text(&[name], (left - RADIUS - 6.0, y), BODY, HPos::Right)?;
        }
        for (name, &y) in outputs.iter().zip(&columns[self.layers.len()].levels) {
            canvas.text(&[name], (right + RADIUS + 6.0, y), BODY, HPos::Left)?;
        }
        canvas.bottom += height + 4.0;
        draw_captions(canvas, &columns, pitch)?;
        canvas.note(&text!(
            "A thicker line is a larger weight, compared within its layer.",
            "Dentro de cada capa, cuanto más gruesa es la línea, mayor es el peso."
        ))
    }
}

impl Column {
    fn draw(&self, canvas: &Canvas, pitch: f64) -> Drawn {
        for &y in &self.levels {
            for style in [BACKGROUND.filled(), pen(FOREGROUND, 1.3)] {
                canvas.draw(Circle::new((self.x, y), units(RADIUS), style))?;
            }
        }
        if let (Some(last), others @ 1..) = (self.levels.last(), self.omitted_units) {
            let lines = NOTE.fit(&messages::and_more(others), (pitch - 4.0).min(140.0), 1);
            canvas.text(&lines, (self.x, last + ROW_HEIGHT), NOTE, HPos::Center)?;
        }
        Ok(())
    }
}

fn draw_weights(canvas: &Canvas, weights: &Array2<f64>, from: &Column, to: &Column) -> Drawn {
    let mut shown: Vec<(usize, usize, f64)> = (0..to.levels.len())
        .flat_map(|output| {
            (0..from.levels.len()).map(move |input| (output, input, weights[[output, input]]))
        })
        .filter(|weight| weight.2.is_finite() && weight.2 != 0.0)
        .collect();
    // The largest go on top.
    shown.sort_short_by(|a, b| a.2.abs().total_cmp(&b.2.abs()));
    let largest = shown.last().map_or(1.0, |weight| weight.2.abs());
    for (output, input, weight) in shown {
        let strength = weight.abs() / largest;
        let colour = if weight > 0.0 { POSITIVE } else { NEGATIVE };
        let pen = pen(tint(colour, 0.3 + 0.7 * strength), 0.4 + 2.8 * strength);
        let ends = [(from.x, from.levels[input]), (to.x, to.levels[output])];
        canvas.line(&ends, pen, None)?;
    }
    Ok(())
}

fn draw_captions(canvas: &mut Canvas, columns: &[Column], pitch: f64) -> Drawn {
    let mut tallest = 0.0_f64;
    for (index, column) in columns.iter().enumerate() {
        let size = column.levels.len() + column.omitted_units;
        let caption = match index {
            _ if pitch < 100.0 => Text::from(size.to_string()),
            0 => text!("Inputs: {size}", "Entradas: {size}"),
            _ if index + 1 == columns.len() => text!("Outputs: {size}", "Salidas: {size}"),
            _ => text!("Hidden: {size}", "Ocultas: {size}"),
        };
        let lines = BODY.stack(&caption, (pitch - 4.0).min(140.0), 1);
        let height = BODY.height(lines.len());
        let at = (column.x, canvas.bottom + height / 2.0);
        canvas.text(&lines, at, BODY, HPos::Center)?;
        tallest = tallest.max(height);
    }
    canvas.bottom += tallest + 4.0;
    Ok(())
}
