//! Draws a canvas with plotters' SVG backend.

use plotters::prelude::{DrawingBackend, SVGBackend};
use plotters::style::text_anchor::{Pos, VPos};
use plotters::style::{Color, FontDesc, FontFamily, FontStyle, FontTransform, ShapeStyle};

use super::canvas::{Area, Canvas, Dash, Label, Pen, Point, Shape, WIDTH};
use super::colour::PAPER;
use crate::base::{Result, Text};
use crate::draw::{escape, messages};

/// plotters rounds to whole units, which makes curves jagged unless a unit is less than a pixel.
const UNITS_PER_PIXEL: f64 = 10.0;
/// plotters divides font sizes by this.
const FONT_SCALE: f64 = 1.24;
const FONTS: &str = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif";

/// The backend has no dashes, and an element for each dash is bulky. A pattern passes through it
/// as an opacity that nothing else uses.
const DASHES: [(Dash, f64, &str); 3] = [
    (Dash::Dashed, 0.991, "70 45"),
    (Dash::Dotted, 0.992, "18 32"),
    (Dash::Mixed, 0.993, "90 35 18 35"),
];

/// Attributes that repeat a default or the root's, and the shift that [`label`] makes itself.
const NEEDLESS: [&str; 6] = [
    " opacity=\"1\"",
    " stroke=\"none\"",
    " stroke-width=\"1\"",
    " text-anchor=\"start\"",
    " font-family=\"sans-serif\"",
    " dy=\"0.76em\"",
];

type Drawn = std::result::Result<(), Box<dyn std::error::Error>>;

pub(super) fn render(canvas: &Canvas, title: &Text, description: &Text) -> Result<String> {
    let height = (canvas.bottom + 12.0).ceil();
    let (across, down) = units((WIDTH, height));
    let mut drawn = String::new();
    {
        let mut backend = SVGBackend::with_string(&mut drawn, (across as u32, down as u32));
        let paper = Shape::Rectangle(Area::new((0.0, 0.0), WIDTH, height), PAPER);
        (std::iter::once(&paper).chain(&canvas.shapes))
            .try_for_each(|next| shape(&mut backend, next))
            .and_then(|()| Ok(backend.present()?))
            .map_err(|cause| messages::drawing_failed(&cause))?;
    }
    let [title, description] = [title, description].map(|text| escape::markup(&text.to_string()));
    let body = compact(drawn.split_once('\n').map_or("", |(_root, body)| body));
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
         viewBox=\"0 0 {across} {down}\" role=\"img\" font-family=\"{FONTS}\" stroke-linejoin=\"round\">\
         <title>{title}</title><desc>{description}</desc>{body}\n"
    ))
}

/// Users' text cannot match these patterns: the backend has escaped its quotes.
fn compact(body: &str) -> String {
    let mut body = body.replace('\n', "");
    for attribute in NEEDLESS {
        body = body.replace(attribute, "");
    }
    for (_, opacity, pattern) in DASHES {
        let dashes = format!("stroke-dasharray=\"{pattern}\"");
        body = body.replace(&format!("opacity=\"{opacity}\""), &dashes);
    }
    body
}

fn length(pixels: f64) -> i32 {
    (pixels * UNITS_PER_PIXEL).round() as i32
}

fn units((x, y): Point) -> (i32, i32) {
    (length(x), length(y))
}

/// The size that plotters will write as a whole number, without a tail of rounding error.
fn font_size(pixels: f64) -> f64 {
    let wanted = f64::from(length(pixels));
    let near = wanted * FONT_SCALE;
    let mut sizes = [near, near.next_down(), near.next_up()].into_iter();
    sizes
        .find(|size| size / FONT_SCALE == wanted)
        .unwrap_or(near)
}

fn path(points: &[Point]) -> Vec<(i32, i32)> {
    points.iter().copied().map(units).collect()
}

fn stroke(pen: &Pen) -> ShapeStyle {
    let dashed = DASHES.iter().find(|(dash, ..)| *dash == pen.dash);
    let colour = pen
        .colour
        .mix(dashed.map_or(1.0, |&(_, opacity, _)| opacity));
    colour.stroke_width(length(pen.width) as u32)
}

fn shape(backend: &mut SVGBackend, shape: &Shape) -> Drawn {
    match shape {
        Shape::Line(points, pen) => backend.draw_path(path(points), &stroke(pen)),
        Shape::Rectangle(area, colour) => {
            let (from, to) = (
                units((area.left, area.top)),
                units((area.right, area.bottom)),
            );
            backend.draw_rect(from, to, &colour.filled(), true)
        }
        Shape::Polygon(points, colour, opacity) => {
            backend.fill_polygon(path(points), &colour.mix(*opacity).filled())
        }
        Shape::Disc(centre, radius, colour, opacity) => {
            let style = colour.mix(*opacity).filled();
            backend.draw_circle(units(*centre), length(*radius) as u32, &style, true)
        }
        Shape::Ring(centre, radius, pen) => {
            backend.draw_circle(units(*centre), length(*radius) as u32, &stroke(pen), false)
        }
        Shape::Label(text) => return label(backend, text),
    }?;
    Ok(())
}

fn label(backend: &mut SVGBackend, label: &Label) -> Drawn {
    let Label {
        font, at: (x, y), ..
    } = *label;
    // Text is placed by its baseline, because renderers disagree on every other way.
    let drop = 0.35 * font.size;
    let (baseline, turn) = if label.upright {
        ((x + drop, y), FontTransform::Rotate270)
    } else {
        ((x, y + drop), FontTransform::None)
    };
    let weight = if font.bold {
        FontStyle::Bold
    } else {
        FontStyle::Normal
    };
    let size = font_size(font.size);
    let style = (FontDesc::new(FontFamily::SansSerif, size, weight).transform(turn))
        .color(&font.colour)
        .pos(Pos::new(label.anchor, VPos::Top));
    Ok(backend.draw_text(&label.text, &style, units(baseline))?)
}
