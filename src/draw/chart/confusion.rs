//! The confusion matrix as a shaded grid.

use std::cmp::Reverse;

use plotters::prelude::{Color, RGBColor, Rectangle};
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Drawn, Point, pen};
use super::colour::{BORDER, FOREGROUND, GRID, MUTED, rgb, tint};
use super::font::Font;
use super::grid::draw_names;
use super::scale::grouped;
use crate::base::{Result, SortShort};
use crate::draw::{messages, number};

const MAX_CLASSES: usize = 40;
const SMALLEST_COUNT: f64 = 7.0;
/// Light enough for dark figures.
const FULL_SHADE: RGBColor = rgb(0x5FA2D6);

#[derive(Clone)]
pub(super) struct Confusion {
    pub(super) classes: Vec<String>,
    /// A row for each true class.
    pub(super) counts: Vec<Vec<usize>>,
}

impl Confusion {
    pub(super) fn check(&self) -> Result<()> {
        let size = self.classes.len();
        if self.counts.len() == size && self.counts.iter().all(|row| row.len() == size) {
            return Ok(());
        }
        Err(messages::names_do_not_match())
    }

    fn total(&self, class: usize) -> usize {
        self.counts[class].iter().sum()
    }

    fn commonest(&self) -> Vec<usize> {
        let mut shown: Vec<usize> = (0..self.classes.len()).collect();
        shown.sort_short_by_key(|&class| Reverse(self.total(class)));
        shown.truncate(MAX_CLASSES);
        shown.sort_unstable();
        shown
    }

    pub(super) fn draw(&self, canvas: &mut Canvas) -> Drawn {
        let shown = self.commonest();
        if shown.is_empty() {
            return canvas.note(&messages::nothing_to_draw());
        }
        let names = Vec::from_iter(shown.iter().map(|&class| self.classes[class].as_str()));
        let side = text!("True class", "Clase real");
        let above = text!("Predicted class", "Clase predicha");
        let ((left, top), (width, height)) = draw_names(canvas, &names, &side, &above)?;
        let corner = |column, row| (left + width * column as f64, top + height * row as f64);
        let size = shown.len();
        let grid = pen(GRID, 1.0);
        for index in 1..size {
            canvas.line(&[corner(index, 0), corner(index, size)], grid, None)?;
            canvas.line(&[corner(0, index), corner(size, index)], grid, None)?;
        }
        let mut all_written = true;
        for (row, &truth) in shown.iter().enumerate() {
            let total = self.total(truth);
            for (column, &predicted) in shown.iter().enumerate() {
                let count = self.counts[truth][predicted];
                // In a large matrix the zeros would drown the errors.
                if count > 0 || size <= 10 {
                    all_written &=
                        cell(canvas, corner(column, row), (width, height), count, total)?;
                }
            }
        }
        canvas.draw(Rectangle::new([corner(0, 0), corner(size, size)], BORDER))?;
        canvas.bottom = corner(0, size).1 + 6.0;
        canvas.note(&text!(
            "Shades and percentages are shares of the true class. Correct predictions lie on the diagonal.",
            "Los tonos y los porcentajes se calculan dentro de cada clase real. Los aciertos están en la diagonal."
        ))?;
        if !all_written {
            canvas.note(&messages::counts_do_not_fit())?;
        }
        if size < self.classes.len() {
            canvas.note(&messages::commonest_classes(size, self.classes.len()))?;
        }
        Ok(())
    }
}

/// Returns whether the count fitted.
fn cell(
    canvas: &Canvas,
    (left, top): Point,
    (width, height): Point,
    count: usize,
    total: usize,
) -> Drawn<bool> {
    let share = count as f64 / total.max(1) as f64;
    if count > 0 {
        let shade = tint(FULL_SHADE, 0.1 + 0.9 * share).filled();
        canvas.draw(Rectangle::new(
            [(left, top), (left + width, top + height)],
            shade,
        ))?;
    }
    let ink = if count > 0 { FOREGROUND } else { MUTED };
    let digits = if width > 60.0 {
        grouped(count.to_string())
    } else {
        count.to_string()
    };
    let fitting = (width - 2.0) / Font::sized(1.0).width(&digits);
    let size = fitting.min(0.55 * height).min(16.0).floor();
    if size < SMALLEST_COUNT {
        return Ok(false);
    }
    let (x, y) = (left + width / 2.0, top + height / 2.0);
    let font = Font::sized(size).coloured(ink);
    if height >= 44.0 && count > 0 {
        let percent = number::fixed(100.0 * share, 1) + "%";
        canvas.text(&[digits], (x, y - 7.0), font, HPos::Center)?;
        canvas.text(&[percent], (x, y + 11.0), Font::sized(11.0), HPos::Center)?;
    } else {
        canvas.text(&[digits], (x, y), font, HPos::Center)?;
    }
    Ok(true)
}
