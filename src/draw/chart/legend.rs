//! The key to a chart. It has rows of its own above the plot, so it covers no data.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::canvas::{Area, Canvas, INNER_WIDTH, MARGIN, Pen, Point, Shape, WIDTH};
use super::lettering::BODY;
use crate::base::Text;
use crate::draw::messages;

const MOST_ENTRIES: usize = 30;
const SWATCH_WIDTH: f64 = 26.0;
const GAP: f64 = 6.0;

#[derive(Clone, PartialEq)]
pub(super) struct Entry {
    name: Text,
    pub(super) swatch: Swatch,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Swatch {
    Line(Pen),
    /// Markers differ in shape as well as colour, by their number.
    Marker(RGBColor, usize),
    Ring(RGBColor),
    Patch(RGBColor),
    Blank,
}

impl Entry {
    pub(super) fn new(name: impl Into<Text>, swatch: Swatch) -> Self {
        Self {
            name: name.into(),
            swatch,
        }
    }
}

impl Swatch {
    /// Draws the mark centred on a point; `radius` sizes the markers.
    pub(super) fn draw(self, canvas: &mut Canvas, (x, y): Point, radius: f64) {
        const OPACITY: f64 = 0.75;
        const TRIANGLE: &[Point] = &[(0.0, -1.35), (1.2, 0.85), (-1.2, 0.85)];
        const SQUARE: &[Point] = &[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)];
        const DIAMOND: &[Point] = &[(0.0, -1.3), (1.3, 0.0), (0.0, 1.3), (-1.3, 0.0)];
        let half = SWATCH_WIDTH / 2.0;
        canvas.add(match self {
            Self::Line(pen) => Shape::Line(vec![(x - half, y), (x + half, y)], pen),
            Self::Marker(colour, shape) => {
                match [None, Some(TRIANGLE), Some(SQUARE), Some(DIAMOND)][shape % 4] {
                    None => Shape::Disc((x, y), radius, colour, OPACITY),
                    Some(corners) => {
                        let corners = corners.iter().map(|c| (x + radius * c.0, y + radius * c.1));
                        Shape::Polygon(corners.collect(), colour, OPACITY)
                    }
                }
            }
            Self::Ring(colour) => Shape::Ring((x, y), radius + 3.0, Pen::new(colour, 1.3)),
            Self::Patch(colour) => {
                Shape::Rectangle(Area::new((x - 9.0, y - 6.0), 18.0, 12.0), colour)
            }
            Self::Blank => return,
        });
    }
}

/// Draws the entries that have a name, each once.
pub(super) fn draw(canvas: &mut Canvas, entries: &[Entry]) {
    let mut shown: Vec<Entry> = Vec::new();
    for entry in entries {
        if entry.name != Text::default() && !shown.contains(entry) {
            shown.push(entry.clone());
        }
    }
    if shown.len() > MOST_ENTRIES {
        let others = shown.split_off(MOST_ENTRIES).len();
        shown.push(Entry::new(messages::and_more(others), Swatch::Blank));
    }
    let (mut left, mut row_height) = (MARGIN, 0.0_f64);
    for entry in &shown {
        let lines = BODY.fit(&entry.name, INNER_WIDTH - SWATCH_WIDTH - GAP, 1);
        let width = SWATCH_WIDTH + GAP + BODY.widest(&lines);
        if left > MARGIN && left + width > WIDTH - MARGIN {
            canvas.bottom += row_height;
            (left, row_height) = (MARGIN, 0.0);
        }
        let height = BODY.height(lines.len()) + 4.0;
        let middle = canvas.bottom + height / 2.0;
        entry
            .swatch
            .draw(canvas, (left + SWATCH_WIDTH / 2.0, middle), 4.0);
        canvas.lines(
            &lines,
            (left + SWATCH_WIDTH + GAP, middle),
            BODY,
            HPos::Left,
        );
        left += width + 10.0;
        row_height = row_height.max(height);
    }
    canvas.bottom += row_height + 6.0;
}
