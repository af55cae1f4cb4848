//! The legend of a chart, in rows above the plot. plotters' is one column, and covers the data.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Dash, Drawn, INNER_WIDTH, MARGIN, Point, Surface, WIDTH, pen, units};
use super::font::BODY;
use crate::base::Text;
use crate::draw::messages;

const MAX_ENTRIES: usize = 30;
const SWATCH_WIDTH: f64 = 26.0;
const INDENT: f64 = SWATCH_WIDTH + 6.0;

pub(super) type Entry = (Text, Swatch);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Swatch {
    Line(ShapeStyle, Option<Dash>),
    /// Markers differ in shape as well as colour, by their number.
    Marker(RGBColor, usize),
    Ring(RGBColor),
    Patch(RGBAColor),
}

impl Swatch {
    /// Draws a marker, a ring or a patch centred on a point.
    pub(super) fn mark(self, on: &Surface, at: Point, radius: f64) -> Drawn {
        let (here, size) = (EmptyElement::at(at), units(radius));
        let block =
            |x: i32, y: i32, fill: RGBAColor| Rectangle::new([(-x, -y), (x, y)], fill.filled());
        match self {
            Self::Marker(colour, shape) => {
                let (fill, side, tip) = (colour.mix(0.75), size * 9 / 10, size * 4 / 3);
                let diamond = [(0, -tip), (tip, 0), (0, tip), (-tip, 0)];
                match shape % 4 {
                    0 => on.draw(&Circle::new(at, size, fill.filled())),
                    1 => on.draw(&TriangleMarker::new(at, size * 3 / 2, fill)),
                    2 => on.draw(&(here + block(side, side, fill))),
                    _ => on.draw(&(here + Polygon::new(diamond, fill))),
                }
            }
            Self::Ring(colour) => on.draw(&Circle::new(at, units(radius + 3.0), pen(colour, 1.3))),
            Self::Patch(fill) => on.draw(&(here + block(units(9.0), units(6.0), fill))),
            Self::Line(..) => Ok(()),
        }
    }

    /// Draws a line from end to end, and anything else halfway.
    pub(super) fn span(self, canvas: &Canvas, [from, to]: [Point; 2]) -> Drawn {
        match self {
            Self::Line(pen, dash) => canvas.line(&[from, to], pen, dash),
            _ => self.mark(&canvas.page, (from.0.midpoint(to.0), from.1), 4.0),
        }
    }
}

/// Draws the entries that have a name, each once.
pub(super) fn draw(canvas: &mut Canvas, entries: impl IntoIterator<Item = Entry>) -> Drawn {
    let mut shown: Vec<Entry> = Vec::new();
    for entry in entries {
        if entry.0 != Text::default() && !shown.contains(&entry) {
            shown.push(entry);
        }
    }
    if shown.len() > MAX_ENTRIES {
        let others = shown.split_off(MAX_ENTRIES).len();
        shown.push((messages::and_more(others), Swatch::Patch(TRANSPARENT)));
    }
    let (mut left, mut row_height) = (MARGIN, 0.0_f64);
    for (name, swatch) in &shown {
        let lines = BODY.fit(name, INNER_WIDTH - INDENT, 1);
        let width = INDENT + BODY.widest(&lines);
        if left > MARGIN && left + width > WIDTH - MARGIN {
            canvas.bottom += row_height;
            (left, row_height) = (MARGIN, 0.0);
        }
        let height = BODY.height(lines.len()) + 4.0;
        let y = canvas.bottom + height / 2.0;
        swatch.span(canvas, [(left, y), (left + SWATCH_WIDTH, y)])?;
        canvas.text(&lines, (left + INDENT, y), BODY, HPos::Left)?;
        left += width + 10.0;
        row_height = row_height.max(height);
    }
    canvas.bottom += row_height + 6.0;
    Ok(())
}
