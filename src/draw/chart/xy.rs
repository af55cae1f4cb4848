//! Lines and points on two axes.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::axis::Scale;
use super::canvas::{Area, Canvas, MARGIN, Pen, Point, Shape, WIDTH};
use super::colour::{GRID, INK, RULE, tint};
use super::legend::{Entry, Swatch};
use super::lettering::{LABEL, TICK};
use super::series::Form;
use super::{Chart, Colour, Kind, Series, curve, legend};
use crate::draw::messages;

const PLOT_HEIGHT: f64 = 300.0;
const REGIONS_HEIGHT: f64 = 380.0;
/// Separate points in a whole chart.
const MOST_POINTS: usize = 1200;
/// A series this small is never sampled.
const FEW_POINTS: usize = 50;
/// A line with no more points than this is made of measurements, and shows each one.
const MOST_DOTTED: usize = 20;

/// The plot, with the scales that place values in it.
pub(super) struct Plane {
    pub(super) plot: Area,
    x: Scale,
    y: Scale,
}

impl Plane {
    pub(super) fn place(&self, (x, y): Point) -> Point {
        (self.x.across(x, self.plot), self.y.down(y, self.plot))
    }
}

/// Draws `bins`, then the chart's own series.
pub(super) fn draw(canvas: &mut Canvas, chart: &Chart, bins: &[Series]) {
    let all: Vec<&Series> = bins.iter().chain(&chart.series).collect();
    let regions = match &chart.kind {
        Kind::Regions(regions) => Some(regions),
        _ => None,
    };
    let can_draw = |&(x, y): &Point| chart.x.can_draw(x) && chart.y.can_draw(y);
    let (x, y) = scales(chart, &all, !bins.is_empty());
    let verticals = chart.x.guides_on(&x, 0);
    let horizontals = chart.y.guides_on(&y, verticals.len());
    let looks = looks(&all, regions.is_some());
    let entries =
        (all.iter().zip(&looks)).map(|(series, look)| Entry::new(&series.name, look.swatch));
    let guides = verticals
        .iter()
        .chain(&horizontals)
        .map(|guide| guide.1.clone());
    legend::draw(canvas, &entries.chain(guides).collect::<Vec<_>>());

    let height = if regions.is_some() {
        REGIONS_HEIGHT
    } else {
        PLOT_HEIGHT
    };
    let plane = frame(canvas, chart, (x, y), height, regions.is_none());
    let plot = plane.plot;
    if let Some(regions) = regions {
        regions.draw(canvas, &plane);
    }
    canvas.outline(plot, Pen::new(RULE, 1.0));
    for (series, look) in all.iter().zip(&looks) {
        band(canvas, &plane, series, look.colour, &can_draw);
    }
    let scattered = all
        .iter()
        .filter(|series| series.form == Form::Points || series.rings);
    let scattered: usize = scattered.map(|series| series.points.len()).sum();
    let mut unsampled = 0;
    for (series, look) in all.iter().zip(&looks) {
        match series.form {
            Form::Bins => draw_bins(canvas, &plane, series, look.colour, bins.len()),
            Form::Line | Form::Steps => line(canvas, &plane, series, look.colour, &can_draw),
            Form::Points => {}
        }
        if series.form == Form::Points || series.rings {
            unsampled += scatter(canvas, &plane, series, look, scattered, &can_draw);
        }
    }
    for (value, entry) in &verticals {
        let x = plane.x.across(*value, plot);
        guide(canvas, [(x, plot.top), (x, plot.bottom)], entry);
    }
    for (value, entry) in &horizontals {
        let y = plane.y.down(*value, plot);
        guide(canvas, [(plot.left, y), (plot.right, y)], entry);
    }

    let points = || chart.series.iter().flat_map(|series| &series.points);
    if regions.is_none()
        && bins.iter().all(|bins| bins.points.is_empty())
        && !points().any(can_draw)
    {
        canvas.note(&messages::nothing_to_draw());
    }
    let left_out = points().filter(|point| !can_draw(point)).count();
    if left_out > 0 {
        canvas.note(&messages::values_left_out(
            left_out,
            chart.x.log || chart.y.log,
        ));
    }
    if unsampled > 0 {
        canvas.note(&messages::some_points(scattered - unsampled, scattered));
    }
}

pub(super) fn guide(canvas: &mut Canvas, ends: [Point; 2], entry: &Entry) {
    if let Swatch::Line(pen) = entry.swatch {
        canvas.line(&ends, pen);
    }
}

fn scales(chart: &Chart, all: &[&Series], counts: bool) -> (Scale, Scale) {
    let (mut xs, mut ys) = (Vec::new(), Vec::new());
    for series in all {
        for (index, &(x, y)) in series.points.iter().enumerate() {
            if series.form == Form::Bins || chart.y.can_draw(y) {
                xs.push(x);
            }
            // What a fixed horizontal range cuts off should not stretch the other axis.
            let is_shown = chart
                .x
                .range
                .is_none_or(|(from, to)| (from..=to).contains(&x));
            if chart.x.can_draw(x) && (is_shown || series.points.len() <= 2) {
                ys.push(y);
                ys.extend(
                    series
                        .band
                        .get(index)
                        .iter()
                        .flat_map(|band| [band.0, band.1]),
                );
            }
        }
    }
    if counts && chart.y.log {
        // A bin of one still has a height.
        ys.push(0.7);
    }
    let (mut x, mut y) = (chart.x.scale(&xs, false), chart.y.scale(&ys, counts));
    // Bins that end at halves are centred on whole numbers.
    x.whole |= counts && xs.iter().all(|edge| edge.fract().abs() == 0.5);
    y.whole |= counts && chart.series.is_empty();
    (x, y)
}

/// Draws both axes, and leaves the canvas below them.
fn frame(
    canvas: &mut Canvas,
    chart: &Chart,
    (x, y): (Scale, Scale),
    height: f64,
    grid: bool,
) -> Plane {
    let caption = LABEL.fit(&chart.y.caption(), height, 2);
    let caption_width = LABEL.height(caption.len());
    let ticks = y.ticks(height, |_| 30.0);
    let ticks_width = TICK.widest(ticks.iter().map(|tick| &tick.1));
    let left = (MARGIN + caption_width + ticks_width + 14.0).max(x.overhang() + 4.0);
    let right = WIDTH - MARGIN.max(x.overhang() + 4.0);
    let plot = Area::new((left, canvas.bottom + 4.0), right - left, height);
    let middle = (MARGIN + caption_width / 2.0, plot.centre().1);
    canvas.upright(&caption, middle, LABEL, HPos::Center);
    for (value, label) in &ticks {
        let level = y.down(*value, plot);
        if grid {
            canvas.line(&[(left, level), (right, level)], Pen::new(GRID, 1.0));
        }
        canvas.line(&[(left - 4.0, level), (left, level)], Pen::new(RULE, 1.0));
        canvas.text(label, (left - 7.0, level), TICK, HPos::Right);
    }
    x.draw_below(canvas, plot, &chart.x.caption(), grid);
    Plane { plot, x, y }
}

struct Look {
    colour: RGBColor,
    swatch: Swatch,
}

fn looks(all: &[&Series], on_regions: bool) -> Vec<Look> {
    let mut free = (0..)
        .map(Colour::Other)
        .filter(|&colour| all.iter().all(|s| s.colour != Some(colour)));
    let mut markers = 0;
    let look = |series: &&Series| {
        let is_marker = series.form == Form::Points && !series.rings;
        let colour = series.colour.or(match (on_regions, is_marker) {
            (true, true) => Some(Colour::Class(markers)),
            (true, false) => None,
            (false, _) if series.form == Form::Points && series.rings => None,
            (false, _) => free.next(),
        });
        let shape = match colour {
            Some(Colour::Class(class)) => class,
            _ => markers,
        };
        markers += usize::from(is_marker);
        let colour = colour.map_or(INK, Colour::rgb);
        let swatch = match series.form {
            Form::Points if series.rings => Swatch::Ring(colour),
            Form::Points => Swatch::Marker(colour, shape),
            Form::Line | Form::Steps => Swatch::Line(pen(series, colour)),
            Form::Bins => Swatch::Patch(tint(colour, 0.6)),
        };
        Look { colour, swatch }
    };
    all.iter().map(look).collect()
}

fn pen(series: &Series, colour: RGBColor) -> Pen {
    Pen::new(colour, 2.0).dash(series.dash)
}

type CanDraw<'a> = &'a dyn Fn(&Point) -> bool;

fn line(canvas: &mut Canvas, plane: &Plane, series: &Series, colour: RGBColor, can_draw: CanDraw) {
    let is_measured = series.form == Form::Line && (3..=MOST_DOTTED).contains(&series.points.len());
    let mut stretches: Vec<&[Point]> = series.points.split(|point| !can_draw(point)).collect();
    let joined: Vec<Point>;
    if stretches.len() > 200 {
        // So many gaps could not be seen, and each would cost an element.
        joined = stretches.concat();
        stretches = vec![&joined];
    }
    for stretch in stretches {
        let mut placed: Vec<Point> = stretch.iter().map(|&point| plane.place(point)).collect();
        if placed.len() == 1 || (is_measured && !series.rings) {
            for &point in placed.iter().filter(|&&point| plane.plot.holds(point)) {
                canvas.add(Shape::Disc(point, 3.0, colour, 1.0));
            }
        }
        if series.form == Form::Steps {
            placed = curve::staircase(&placed);
        }
        for part in curve::clip(&curve::thin(&placed), plane.plot) {
            canvas.add(Shape::Line(part, pen(series, colour)));
        }
    }
}

/// Returns how many points were dropped to keep the file small.
fn scatter(
    canvas: &mut Canvas,
    plane: &Plane,
    series: &Series,
    look: &Look,
    in_chart: usize,
    can_draw: CanDraw,
) -> usize {
    let placed = series.points.iter().filter(|point| can_draw(point));
    let placed = placed.map(|&point| plane.place(point));
    let placed: Vec<Point> = placed.filter(|&point| plane.plot.holds(point)).collect();
    let share = series.points.len() * MOST_POINTS / in_chart.max(1);
    let shown = curve::sample(&placed, share.max(FEW_POINTS));
    let mark = if series.rings {
        Swatch::Ring(look.colour)
    } else {
        look.swatch
    };
    let radius = if in_chart > 300 { 2.6 } else { 3.8 };
    shown
        .iter()
        .for_each(|&point| mark.draw(canvas, point, radius));
    placed.len() - shown.len()
}

fn band(canvas: &mut Canvas, plane: &Plane, series: &Series, colour: RGBColor, can_draw: CanDraw) {
    let place = |point| plane.plot.nearest(plane.place(point));
    let spans = (series.points.iter().zip(&series.band))
        .filter(|(point, (low, high))| can_draw(&(point.0, *high)) && !low.is_nan())
        .filter(|(point, _)| plane.x.holds(point.0))
        // A low end that a log scale cannot show reaches the axis.
        .map(|(&(x, _), &(low, high))| {
            let low = if can_draw(&(x, low)) {
                place((x, low)).1
            } else {
                plane.plot.bottom
            };
            let (x, high) = place((x, high));
            ((x, low), (x, high))
        });
    let (mut lows, mut highs): (Vec<Point>, Vec<Point>) = spans.unzip();
    if series.form == Form::Points || lows.len() == 1 {
        for ends in curve::sample(
            &lows.into_iter().zip(highs).collect::<Vec<_>>(),
            MOST_POINTS,
        ) {
            canvas.line(&[ends.0, ends.1], Pen::new(colour, 1.2));
        }
    } else if !lows.is_empty() {
        if series.form == Form::Steps {
            (lows, highs) = (curve::staircase(&lows), curve::staircase(&highs));
        }
        highs.reverse();
        let outline = [curve::thin(&lows), curve::thin(&highs)].concat();
        canvas.add(Shape::Polygon(outline, colour, 0.18));
    }
}

fn draw_bins(canvas: &mut Canvas, plane: &Plane, series: &Series, colour: RGBColor, groups: usize) {
    let placed = series
        .points
        .iter()
        .map(|&point| plane.plot.nearest(plane.place(point)));
    let mut outline = curve::staircase(&placed.collect::<Vec<_>>());
    let Some(&(start, _)) = outline.first() else {
        return;
    };
    outline.insert(0, (start, plane.plot.bottom));
    outline.dedup();
    let opacity = if groups == 1 { 0.6 } else { 0.35 };
    canvas.add(Shape::Polygon(outline.clone(), colour, opacity));
    canvas.add(Shape::Line(outline, Pen::new(colour, 1.3)));
}
