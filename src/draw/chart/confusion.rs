//! The confusion matrix as a shaded grid.

use std::cmp::Reverse;

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::axis::grouped;
use super::canvas::{Area, Canvas, INNER_WIDTH, MARGIN, Pen, Shape};
use super::colour::{GRID, INK, RULE, SOFT_INK, rgb, tint};
use super::lettering::{Font, LABEL};
use crate::base::Result;
use crate::draw::{messages, number};

const MOST_CLASSES: usize = 40;
const NAME_WIDTH: f64 = 120.0;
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
        shown.sort_by_cached_key(|&class| Reverse(self.total(class)));
        shown.truncate(MOST_CLASSES);
        shown.sort_unstable();
        shown
    }

    pub(super) fn draw(&self, canvas: &mut Canvas) {
        let shown = self.commonest();
        if shown.is_empty() {
            return canvas.note(&messages::nothing_to_draw());
        }
        let grid = self.draw_names(canvas, &shown);
        let size = shown.len() as f64;
        let (width, height) = (
            (grid.right - grid.left) / size,
            (grid.bottom - grid.top) / size,
        );
        for index in 1..shown.len() {
            let (x, y) = (
                grid.left + width * index as f64,
                grid.top + height * index as f64,
            );
            canvas.line(&[(x, grid.top), (x, grid.bottom)], Pen::new(GRID, 1.0));
            canvas.line(&[(grid.left, y), (grid.right, y)], Pen::new(GRID, 1.0));
        }
        let mut all_written = true;
        for (row, &truth) in shown.iter().enumerate() {
            let total = self.total(truth);
            for (column, &predicted) in shown.iter().enumerate() {
                let corner = (
                    grid.left + width * column as f64,
                    grid.top + height * row as f64,
                );
                let count = self.counts[truth][predicted];
                // In a large matrix the zeros would drown the errors.
                if count > 0 || shown.len() <= 10 {
                    all_written &= cell(canvas, Area::new(corner, width, height), count, total);
                }
            }
        }
        canvas.outline(grid, Pen::new(RULE, 1.0));
        canvas.bottom = grid.bottom + 6.0;
        canvas.note(&text!(
            "Shades and percentages are shares of the true class. Correct predictions lie on the diagonal.",
            "Los tonos y porcentajes son relativos a la clase real. Los aciertos están en la diagonal."
        ));
        if !all_written {
            canvas.note(&messages::counts_do_not_fit());
        }
        if shown.len() < self.classes.len() {
            canvas.note(&messages::commonest_classes(
                shown.len(),
                self.classes.len(),
            ));
        }
    }

    /// Labels both sides, and returns the area left for the cells.
    fn draw_names(&self, canvas: &mut Canvas, shown: &[usize]) -> Area {
        let size = shown.len() as f64;
        let font = Font::sized(if shown.len() > 15 { 10.0 } else { 12.0 });
        let most_lines = if shown.len() > 10 { 1 } else { 2 };
        let wrapped = |width: f64| -> Vec<Vec<String>> {
            (shown
                .iter()
                .map(|&class| font.wrap(&self.classes[class], width, most_lines)))
            .collect()
        };
        let names = wrapped(NAME_WIDTH);
        let names_width = font.widest(names.iter().flatten());
        let side = LABEL.fit(
            &text!("True class", "Clase real"),
            (64.0 * size).max(80.0),
            1,
        );
        let before = LABEL.height(side.len()) + 10.0 + names_width + 8.0;
        let width = ((INNER_WIDTH - before) / size).min(130.0);
        let height = width.min((400.0 / size).clamp(18.0, 64.0));
        let left = MARGIN + (INNER_WIDTH + before - width * size) / 2.0;

        let above = text!("Predicted class", "Clase predicha").to_string();
        canvas.text(
            &above,
            (left + width * size / 2.0, canvas.bottom + 8.0),
            LABEL,
            HPos::Center,
        );
        let upright = names_width > width - 4.0;
        let tallest = names.iter().map(Vec::len).max().unwrap_or(1);
        let names_height = if upright {
            names_width
        } else {
            font.height(tallest)
        };
        let top = canvas.bottom + 22.0 + names_height + 5.0;
        let grid = Area::new((left, top), width * size, height * size);
        let middle = (
            left - before + LABEL.height(side.len()) / 2.0,
            grid.centre().1,
        );
        canvas.upright(&side, middle, LABEL, HPos::Center);
        for (index, name) in names.iter().enumerate() {
            let along = index as f64 + 0.5;
            canvas.lines(name, (left - 8.0, top + height * along), font, HPos::Right);
            let x = left + width * along;
            if upright {
                canvas.upright(name, (x, top - 5.0), font, HPos::Left);
            } else {
                canvas.lines(
                    name,
                    (x, top - 5.0 - names_height / 2.0),
                    font,
                    HPos::Center,
                );
            }
        }
        grid
    }
}

/// Returns whether the count fitted.
fn cell(canvas: &mut Canvas, area: Area, count: usize, total: usize) -> bool {
    let share = count as f64 / total.max(1) as f64;
    if count > 0 {
        canvas.add(Shape::Rectangle(area, tint(FULL_SHADE, 0.1 + 0.9 * share)));
    }
    let ink = if count > 0 { INK } else { SOFT_INK };
    let (width, height) = (area.right - area.left, area.bottom - area.top);
    let digits = if width > 60.0 {
        grouped(count.to_string())
    } else {
        count.to_string()
    };
    let fitting = (width - 2.0) / Font::sized(1.0).width(&digits);
    let size = fitting.min(0.55 * height).min(16.0).floor();
    if size < SMALLEST_COUNT {
        return false;
    }
    let (x, y) = area.centre();
    let font = Font::sized(size).coloured(ink);
    if height >= 44.0 && count > 0 {
        let percent = number::fixed(100.0 * share, 1) + "%";
        canvas.text(&digits, (x, y - 7.0), font, HPos::Center);
        canvas.text(
            &percent,
            (x, y + 11.0),
            Font::sized(11.0).coloured(ink),
            HPos::Center,
        );
    } else {
        canvas.text(&digits, (x, y), font, HPos::Center);
    }
    true
}
