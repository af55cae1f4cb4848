//! A plotters chart on the canvas, with room for its labels.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Drawn, Point, UNITS_PER_PIXEL, WIDTH, pen, text_style, units};
use super::colour::{BORDER, GRID};
use super::curve;
use super::font::{LABEL, TICK};
use super::scale::Scale;
use crate::base::Text;

/// The height of the ticks and their labels under a plot.
const TICKS_HEIGHT: f64 = 27.0;
/// The top left and bottom right of any plot, since a scale puts what is beyond it at its end.
const CORNERS: [Point; 2] = [(f64::MIN, f64::MAX), (f64::MAX, f64::MIN)];

pub(super) type Plot<'a> = ChartContext<'a, SVGBackend<'a>, Cartesian2d<Scale, Scale>>;

/// Draws the mesh, the axes and the horizontal one's caption, and leaves the canvas below them.
/// At least `left` and `right` pixels stay free at the sides.
pub(super) fn new<'a>(
    canvas: &mut Canvas<'a>,
    (x, y): (Scale, Scale),
    caption: &Text,
    (left, right): (f64, f64),
    height: f64,
) -> Drawn<Plot<'a>> {
    let overhang = TICK.widest(x.at_most(10.0).iter().map(|tick| &tick.1)) / 2.0 + 4.0;
    let (left, right) = (left.max(overhang), right.max(overhang));
    let width = WIDTH - left - right;
    let x = x.with_ticks(width, |label| (TICK.width(label) + 14.0).max(40.0));
    let size = (units(left + width), units(height + TICKS_HEIGHT));
    let strip = (canvas.page.strip_coord_spec()).shrink((0, units(canvas.bottom)), size);
    let mut plot = ChartBuilder::on(&strip)
        .y_label_area_size(units(left))
        .x_label_area_size(units(TICKS_HEIGHT))
        .build_cartesian_2d(x, y)?;
    plot.configure_mesh()
        .max_light_lines(0)
        .bold_line_style(GRID)
        .axis_style(BORDER)
        .set_all_tick_mark_size(units(4.0))
        .label_style(text_style(TICK))
        .draw()?;
    outline(&plot)?;
    let lines = LABEL.fit(caption, width, 2);
    canvas.bottom += height + TICKS_HEIGHT + LABEL.height(lines.len());
    let middle = canvas.bottom - LABEL.height(lines.len()) / 2.0;
    canvas.text(&lines, (left + width / 2.0, middle), LABEL, HPos::Center)?;
    Ok(plot)
}

pub(super) fn outline(plot: &Plot) -> Drawn {
    (plot.plotting_area()).draw(&Rectangle::new(CORNERS, pen(BORDER, 1.0)))
}

/// The place on the canvas of the nearest point of the plot.
pub(super) fn pixel(plot: &Plot, point: Point) -> Point {
    let (x, y) = plot.backend_coord(&point);
    (
        f64::from(x) / UNITS_PER_PIXEL,
        f64::from(y) / UNITS_PER_PIXEL,
    )
}

/// The pieces of a curve that lie in the plot, on the canvas and without needless points.
pub(super) fn trace(plot: &Plot, points: &[Point]) -> Vec<Vec<Point>> {
    let [(left, top), (right, bottom)] = CORNERS.map(|corner| pixel(plot, corner));
    let (width, height) = (right - left, bottom - top);
    let (x, y) = (plot.as_coord_spec().x_spec(), plot.as_coord_spec().y_spec());
    let place = |point: &Point| (width * x.share(point.0), height * y.share(point.1));
    let downsampled = curve::downsample(&points.iter().map(place).collect::<Vec<_>>());
    let mut pieces = curve::clip(&downsampled, (width, height));
    for point in pieces.iter_mut().flatten() {
        *point = (left + point.0, bottom - point.1);
    }
    pieces
}

/// The ends on the canvas of a line that crosses the plot at `x`.
pub(super) fn vertical(plot: &Plot, x: f64) -> [Point; 2] {
    [f64::MAX, f64::MIN].map(|y| pixel(plot, (x, y)))
}

pub(super) fn horizontal(plot: &Plot, y: f64) -> [Point; 2] {
    [f64::MIN, f64::MAX].map(|x| pixel(plot, (x, y)))
}
