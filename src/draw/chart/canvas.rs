//! A page of fixed width that grows downwards as shapes are added. Units are pixels.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::colour::rgb;
use super::lettering::{BODY, Font, NOTE, TITLE};
use crate::base::Text;
use crate::draw::messages;

pub(super) const WIDTH: f64 = 720.0;
pub(super) const MARGIN: f64 = 16.0;
pub(super) const INNER_WIDTH: f64 = WIDTH - 2.0 * MARGIN;

pub(super) type Point = (f64, f64);

#[derive(Clone, Copy)]
pub(super) struct Area {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) right: f64,
    pub(super) bottom: f64,
}

impl Area {
    pub(super) fn new((left, top): Point, width: f64, height: f64) -> Self {
        Self {
            left,
            top,
            right: left + width,
            bottom: top + height,
        }
    }

    pub(super) fn centre(self) -> Point {
        (
            self.left.midpoint(self.right),
            self.top.midpoint(self.bottom),
        )
    }

    /// Whether `point` is inside, or off by no more than rounding.
    pub(super) fn holds(self, (x, y): Point) -> bool {
        (self.left - 0.01..=self.right + 0.01).contains(&x)
            && (self.top - 0.01..=self.bottom + 0.01).contains(&y)
    }

    pub(super) fn nearest(self, (x, y): Point) -> Point {
        (
            x.max(self.left).min(self.right),
            y.max(self.top).min(self.bottom),
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Dash {
    Solid,
    Dashed,
    Dotted,
    Mixed,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Pen {
    pub(super) colour: RGBColor,
    pub(super) width: f64,
    pub(super) dash: Dash,
}

impl Pen {
    pub(super) const fn new(colour: RGBColor, width: f64) -> Self {
        Self {
            colour,
            width,
            dash: Dash::Solid,
        }
    }

    pub(super) const fn dash(self, dash: Dash) -> Self {
        Self { dash, ..self }
    }
}

pub(super) enum Shape {
    Line(Vec<Point>, Pen),
    Rectangle(Area, RGBColor),
    /// With its opacity.
    Polygon(Vec<Point>, RGBColor, f64),
    /// Centre, radius, colour and opacity.
    Disc(Point, f64, RGBColor, f64),
    Ring(Point, f64, Pen),
    Label(Label),
}

/// One line of text. `at` is on the line through the middle of its letters.
pub(super) struct Label {
    pub(super) text: String,
    pub(super) at: Point,
    pub(super) font: Font,
    pub(super) anchor: HPos,
    /// Reads from bottom to top.
    pub(super) upright: bool,
}

pub(super) struct Canvas {
    pub(super) shapes: Vec<Shape>,
    /// Where the free part of the page starts.
    pub(super) bottom: f64,
}

impl Canvas {
    pub(super) fn titled(title: &Text, simulated: bool) -> Self {
        let mut canvas = Self {
            shapes: Vec::new(),
            bottom: 12.0,
        };
        canvas.paragraph(&TITLE.fit(title, INNER_WIDTH, 3), TITLE);
        if simulated {
            let font = BODY.bold().coloured(rgb(0xB34700));
            let label = messages::simulated_label().to_string().to_uppercase();
            canvas.bottom += 2.0;
            canvas.paragraph(&[label], font);
        }
        canvas.bottom += 8.0;
        canvas
    }

    fn paragraph(&mut self, lines: &[String], font: Font) {
        let height = font.height(lines.len());
        self.lines(
            lines,
            (MARGIN, self.bottom + height / 2.0),
            font,
            HPos::Left,
        );
        self.bottom += height;
    }

    /// Small print under everything drawn so far.
    pub(super) fn note(&mut self, note: &Text) {
        self.bottom += 4.0;
        self.paragraph(&NOTE.fit(note, INNER_WIDTH, 4), NOTE);
    }

    pub(super) fn add(&mut self, shape: Shape) {
        self.shapes.push(shape);
    }

    pub(super) fn line(&mut self, points: &[Point], pen: Pen) {
        self.add(Shape::Line(points.to_vec(), pen));
    }

    pub(super) fn outline(&mut self, area: Area, pen: Pen) {
        let Area {
            left,
            top,
            right,
            bottom,
        } = area;
        let corners = [
            (left, top),
            (right, top),
            (right, bottom),
            (left, bottom),
            (left, top),
        ];
        self.line(&corners, pen);
    }

    pub(super) fn text(&mut self, text: &str, at: Point, font: Font, anchor: HPos) {
        self.label(text, at, font, anchor, false);
    }

    /// Lines centred on the height of `at`.
    pub(super) fn lines(&mut self, lines: &[String], (x, y): Point, font: Font, anchor: HPos) {
        for (line, offset) in spread(lines, font) {
            self.label(line, (x, y + offset), font, anchor, false);
        }
    }

    /// [`lines`](Self::lines) turned a quarter to the left.
    pub(super) fn upright(&mut self, lines: &[String], (x, y): Point, font: Font, anchor: HPos) {
        for (line, offset) in spread(lines, font) {
            self.label(line, (x + offset, y), font, anchor, true);
        }
    }

    fn label(&mut self, text: &str, at: Point, font: Font, anchor: HPos, upright: bool) {
        self.add(Shape::Label(Label {
            text: text.into(),
            at,
            font,
            anchor,
            upright,
        }));
    }
}

/// Each line with its distance from the middle of them all.
fn spread(lines: &[String], font: Font) -> impl Iterator<Item = (&String, f64)> {
    let first = (font.height(1) - font.height(lines.len())) / 2.0;
    (lines.iter().enumerate()).map(move |(index, line)| (line, first + font.height(index)))
}
