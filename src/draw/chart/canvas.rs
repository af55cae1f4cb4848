//! A plotters drawing area of fixed width that is filled downwards. Units are pixels.

use plotters::element::{Drawable, PointCollection, Text as Label};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::colour::rgb;
use super::font::{BODY, Font, NOTE, TITLE};
use super::scale::Scale;
use crate::base::{Result, Text};
use crate::draw::{escape, messages};

pub(super) const WIDTH: f64 = 720.0;
pub(super) const MARGIN: f64 = 16.0;
pub(super) const INNER_WIDTH: f64 = WIDTH - 2.0 * MARGIN;
/// plotters needs a height before the chart's is known. The page is cut to size afterwards.
const MAX_HEIGHT: f64 = 1e8;
/// plotters rounds to whole units, which makes curves jagged unless a unit is less than a pixel.
pub(super) const UNITS_PER_PIXEL: f64 = 10.0;
/// plotters divides font sizes by this.
const FONT_SCALE: f64 = 1.24;
const FONTS: &str = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif";
/// Attributes that repeat a default, or that the root sets.
const REDUNDANT: [&str; 6] = [
    "\n",
    " opacity=\"1\"",
    " fill=\"none\"",
    " stroke=\"none\"",
    " stroke-width=\"1\"",
    " font-family=\"sans-serif\"",
];

pub(super) type Point = (f64, f64);
pub(super) type Surface<'a> = DrawingArea<SVGBackend<'a>, Cartesian2d<Scale, Scale>>;
pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// The lengths of a dash and of the gap after it.
pub(super) type Dash = (f64, f64);
pub(super) const DASHED: Dash = (7.0, 4.5);
pub(super) const DOTTED: Dash = (2.0, 4.0);

pub(super) fn units(pixels: f64) -> i32 {
    (pixels * UNITS_PER_PIXEL).round() as i32
}

pub(super) fn pen(colour: RGBColor, width: f64) -> ShapeStyle {
    colour.stroke_width(units(width) as u32)
}

pub(super) fn text_style(font: Font) -> TextStyle<'static> {
    let size = f64::from(units(font.size)) * FONT_SCALE;
    let weight = if font.bold { "bold" } else { "normal" };
    let style = ("sans-serif", size, weight).into_font().color(&font.colour);
    if font.vertical {
        style.transform(FontTransform::Rotate270)
    } else {
        style
    }
}

/// The SVG document of what `draw` puts on a canvas.
pub(super) fn svg(
    title: &Text,
    description: &Text,
    draw: impl FnOnce(&mut Canvas) -> Drawn,
) -> Result<String> {
    let mut drawn = String::new();
    let (across, max_down) = (units(WIDTH), units(MAX_HEIGHT));
    let height = {
        let root = SVGBackend::with_string(&mut drawn, (across as u32, max_down as u32));
        let (x, y) = (Scale::between(0.0, WIDTH), Scale::between(0.0, MAX_HEIGHT));
        let pixels = Cartesian2d::new(x, y, (0..across, 0..max_down));
        let page = root.into_drawing_area().apply_coord_spec(pixels);
        let mut canvas = Canvas { page, bottom: 12.0 };
        draw(&mut canvas).map_err(|cause| messages::drawing_failed(&cause))?;
        (canvas.bottom + 12.0).ceil()
    };
    // Users' text cannot match these attributes: the backend has escaped its quotes.
    let body = drawn.split_once('\n').map_or("", |(_root, body)| body);
    // Renderers disagree on what an ex is.
    let body = body.replace("dy=\"0.5ex\"", "dy=\"0.35em\"");
    let body = (REDUNDANT.iter()).fold(body, |body, attribute| body.replace(attribute, ""));
    let [title, description] = [title, description].map(|text| escape::markup(&text.to_string()));
    let down = units(height);
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
         viewBox=\"0 0 {across} {down}\" role=\"img\" font-family=\"{FONTS}\" fill=\"none\" \
         stroke-width=\"{UNITS_PER_PIXEL}\" stroke-linejoin=\"round\">\
         <title>{title}</title><desc>{description}</desc>\
         <rect width=\"{across}\" height=\"{down}\" fill=\"#FFFFFF\"/>{body}\n"
    ))
}

pub(super) struct Canvas<'a> {
    pub(super) page: Surface<'a>,
    /// Where the free part of the page starts.
    pub(super) bottom: f64,
}

impl<'a> Canvas<'a> {
    pub(super) fn heading(&mut self, title: &Text, simulated: bool) -> Drawn {
        self.paragraph(&TITLE.fit(title, INNER_WIDTH, 3), TITLE)?;
        if simulated {
            let label = messages::simulated_label().to_string().to_uppercase();
            self.bottom += 2.0;
            self.paragraph(&[label], BODY.bold().coloured(rgb(0xB34700)))?;
        }
        self.bottom += 8.0;
        Ok(())
    }

    /// Small print under everything drawn so far.
    pub(super) fn note(&mut self, note: &Text) -> Drawn {
        self.bottom += 4.0;
        self.paragraph(&NOTE.fit(note, INNER_WIDTH, 4), NOTE)
    }

    /// A note of how many values could not be drawn, if any.
    pub(super) fn left_out(&mut self, count: usize, log: bool) -> Drawn {
        if count == 0 {
            return Ok(());
        }
        self.note(&messages::values_left_out(count, log))
    }

    fn paragraph(&mut self, lines: &[String], font: Font) -> Drawn {
        let height = font.height(lines.len());
        self.bottom += height;
        let middle = self.bottom - height / 2.0;
        self.text(lines, (MARGIN, middle), font, HPos::Left)
    }

    pub(super) fn draw<E: Drawable<SVGBackend<'a>>>(&self, element: E) -> Drawn
    where
        for<'e> &'e E: PointCollection<'e, Point>,
    {
        self.page.draw(&element)
    }

    pub(super) fn line(&self, points: &[Point], pen: ShapeStyle, dash: Option<Dash>) -> Drawn {
        let Some((dash, gap)) = dash else {
            return self.draw(PathElement::new(points, pen));
        };
        let dashes = DashedLineSeries::new(points.to_vec(), units(dash), units(gap), pen);
        dashes.into_iter().try_for_each(|path| self.draw(path))
    }

    /// Lines of text, the middle of which passes through the point.
    pub(super) fn text(
        &self,
        lines: &[impl AsRef<str>],
        (x, y): Point,
        font: Font,
        anchor: HPos,
    ) -> Drawn {
        let style = text_style(font).pos(Pos::new(anchor, VPos::Center));
        lines.iter().enumerate().try_for_each(|(index, line)| {
            let by = font.height(index) - font.height(lines.len() - 1) / 2.0;
            let at = if font.vertical {
                (x + by, y)
            } else {
                (x, y + by)
            };
            self.draw(Label::new(line.as_ref().to_owned(), at, &style))
        })
    }
}
