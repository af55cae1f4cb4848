//! Lines and points on two axes.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Drawn, MARGIN, Point, pen, units};
use super::colour::FOREGROUND;
use super::font::{LABEL, TICK};
use super::legend::{self, Swatch};
use super::plot::{self, Plot};
use super::scale::Scale;
use super::series::Style;
use super::{Chart, Colour, Kind, Series, curve};
use crate::draw::messages;

const PLOT_HEIGHT: f64 = 300.0;
const REGIONS_HEIGHT: f64 = 380.0;
/// Separate points in a whole chart.
const MAX_POINTS: usize = 1200;
/// A series this small is never sampled.
const FEW_POINTS: usize = 50;
/// A line with no more points than this is made of measurements, and shows each one.
const MAX_DOTTED: usize = 20;
/// Each dash is an element of the file, so a line of more pixels than this gets longer dashes.
const MAX_DASHED: f64 = 3000.0;

/// Draws `bins`, then the chart's own series.
pub(super) fn draw(canvas: &mut Canvas, chart: &Chart, bins: &[Series]) -> Drawn {
    let all: Vec<&Series> = bins.iter().chain(&chart.series).collect();
    let on_regions = matches!(chart.kind, Kind::Regions(_));
    let (x, y) = scales(chart, &all, !bins.is_empty());
    let verticals = chart.x.guides_on(&x, 0);
    let horizontals = chart.y.guides_on(&y, verticals.len());
    let layers = layers(chart, &all, on_regions);
    let entries = (layers.iter()).map(|layer| (layer.series.name.clone(), layer.swatch));
    let guides = verticals.iter().chain(&horizontals);
    legend::draw(canvas, entries.chain(guides.map(|guide| guide.1.clone())))?;

    let height = if on_regions {
        REGIONS_HEIGHT
    } else {
        PLOT_HEIGHT
    };
    let y = y.with_ticks(height, |_| 30.0);
    let caption = LABEL.fit(&chart.y.caption(), height, 2);
    let caption_width = LABEL.height(caption.len());
    let left = MARGIN + caption_width + TICK.widest(y.ticks.iter().map(|tick| &tick.1)) + 15.0;
    canvas.bottom += 4.0;
    let middle = (MARGIN + caption_width / 2.0, canvas.bottom + height / 2.0);
    canvas.text(&caption, middle, LABEL.vertical(), HPos::Center)?;
    let mut plot = plot::new(canvas, (x, y), &chart.x.caption(), (left, MARGIN), height)?;
    if let Kind::Regions(regions) = &chart.kind {
        regions.draw(canvas, &mut plot)?;
    }
    (layers.iter()).try_for_each(|layer| layer.band(canvas, &plot))?;
    let is_scattered = |series: &Series| series.style == Style::Points || series.rings;
    let scattered = all.iter().filter(|series| is_scattered(series));
    let scattered: usize = scattered.map(|series| series.points.len()).sum();
    let mut unsampled = 0;
    for layer in &layers {
        match layer.series.style {
            Style::Bins => layer.bins(&mut plot, bins.len())?,
            Style::Line | Style::Steps => layer.line(canvas, &mut plot)?,
            Style::Points => {}
        }
        if is_scattered(layer.series) {
            unsampled += layer.scatter(&plot, scattered)?;
        }
    }
    for (x, (_, swatch)) in verticals {
        swatch.span(canvas, plot::vertical(&plot, x))?;
    }
    for (y, (_, swatch)) in horizontals {
        swatch.span(canvas, plot::horizontal(&plot, y))?;
    }

    let points = || chart.series.iter().flat_map(|series| &series.points);
    let left_out = points().filter(|point| !can_draw(chart, point)).count();
    let no_bins = bins.iter().all(|bins| bins.points.is_empty());
    if !on_regions && no_bins && left_out == points().count() {
        canvas.note(&messages::nothing_to_draw())?;
    }
    canvas.left_out(left_out, chart.x.log || chart.y.log)?;
    if unsampled > 0 {
        canvas.note(&messages::some_points(scattered - unsampled, scattered))?;
    }
    Ok(())
}

fn can_draw(chart: &Chart, &(x, y): &Point) -> bool {
    chart.x.can_draw(x) && chart.y.can_draw(y)
}

/// Whether a point lies within both axes.
fn contains(plot: &Plot, &(x, y): &Point) -> bool {
    let axes = plot.as_coord_spec();
    axes.x_spec().contains(x) && axes.y_spec().contains(y)
}

fn scales(chart: &Chart, all: &[&Series], counts: bool) -> (Scale, Scale) {
    let (mut xs, mut ys) = (Vec::new(), Vec::new());
    for series in all {
        for (index, &(x, y)) in series.points.iter().enumerate() {
            if series.style == Style::Bins || chart.y.can_draw(y) {
                xs.push(x);
            }
            // What a fixed horizontal range cuts off should not stretch the other axis.
            if chart.x.shows(x) || (chart.x.can_draw(x) && series.points.len() <= 2) {
                ys.push(y);
                ys.extend(series.band.get(index).iter().flat_map(|b| [b.0, b.1]));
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

/// A series with the look that it has in this chart.
struct Layer<'a> {
    chart: &'a Chart,
    series: &'a Series,
    colour: RGBColor,
    swatch: Swatch,
}

fn layers<'a>(chart: &'a Chart, all: &[&'a Series], on_regions: bool) -> Vec<Layer<'a>> {
    let mut free = (0..)
        .map(Colour::Other)
        .filter(|&colour| all.iter().all(|s| s.colour != Some(colour)));
    let mut markers = 0;
    let layer = |&series: &&'a Series| {
        let is_marker = series.style == Style::Points && !series.rings;
        let colour = series.colour.or(match (on_regions, is_marker) {
            (true, true) => Some(Colour::Class(markers)),
            (true, false) => None,
            (false, _) if series.style == Style::Points && series.rings => None,
            (false, _) => free.next(),
        });
        let shape = match colour {
            Some(Colour::Class(class)) => class,
            _ => markers,
        };
        markers += usize::from(is_marker);
        let colour = colour.map_or(FOREGROUND, Colour::rgb);
        let swatch = match series.style {
            Style::Points if series.rings => Swatch::Ring(colour),
            Style::Points => Swatch::Marker(colour, shape),
            Style::Line | Style::Steps => Swatch::Line(pen(colour, 2.0), series.dash),
            Style::Bins => Swatch::Patch(colour.mix(0.6)),
        };
        Layer {
            chart,
            series,
            colour,
            swatch,
        }
    };
    all.iter().map(layer).collect()
}

impl Layer<'_> {
    fn line(&self, canvas: &Canvas, plot: &mut Plot) -> Drawn {
        let Series { points, style, .. } = self.series;
        let is_measured =
            *style == Style::Line && !self.series.rings && (3..=MAX_DOTTED).contains(&points.len());
        let is_missing = |point: &Point| !can_draw(self.chart, point);
        let mut pieces: Vec<Vec<Point>> = points.split(is_missing).map(Vec::from).collect();
        if pieces.len() > 200 {
            // So many breaks could not be seen, and each would cost an element.
            pieces = vec![pieces.concat()];
        }
        let dots = pieces.iter().filter(|it| it.len() == 1 || is_measured);
        let dots: Vec<&Point> = dots.flatten().filter(|dot| contains(plot, dot)).collect();
        let dot = |&at| Circle::new(at, units(3.0), self.colour.filled());
        plot.draw_series(dots.into_iter().map(dot))?;

        let parts: Vec<Vec<Point>> = (pieces.into_iter())
            .flat_map(|piece| plot::trace(plot, &self.joined(piece)))
            .collect();
        let segments = parts.iter().flat_map(|part| part.windows(2));
        let length: f64 = segments
            .map(|s| (s[1].0 - s[0].0).hypot(s[1].1 - s[0].1))
            .sum();
        let longer = (length / MAX_DASHED).max(1.0);
        let dash = (self.series.dash).map(|(dash, gap)| (dash * longer, gap * longer));
        (parts.iter()).try_for_each(|part| canvas.line(part, pen(self.colour, 2.0), dash))
    }

    /// The corners of the line through `points`.
    fn joined(&self, points: Vec<Point>) -> Vec<Point> {
        match self.series.style {
            Style::Steps | Style::Bins => curve::staircase(&points),
            Style::Line | Style::Points => points,
        }
    }

    /// Returns how many points were dropped to keep the file small.
    fn scatter(&self, plot: &Plot, in_chart: usize) -> Drawn<usize> {
        let mut points = self.series.points.clone();
        let share = points.len() * MAX_POINTS / in_chart.max(1);
        points.retain(|point| can_draw(self.chart, point) && contains(plot, point));
        let shown = curve::sample(&points, share.max(FEW_POINTS));
        let ring = self.series.rings.then_some(Swatch::Ring(self.colour));
        let radius = if in_chart > 300 { 2.6 } else { 3.8 };
        for &point in &shown {
            (ring.unwrap_or(self.swatch)).mark(plot.plotting_area(), point, radius)?;
        }
        Ok(points.len() - shown.len())
    }

    fn band(&self, canvas: &Canvas, plot: &Plot) -> Drawn {
        let spans: Vec<[Point; 2]> = (self.series.points.iter().zip(&self.series.band))
            .filter(|(point, (low, high))| can_draw(self.chart, &(point.0, *high)) && !low.is_nan())
            .filter(|(point, _)| plot.as_coord_spec().x_spec().contains(point.0))
            .map(|(&(x, _), &(low, high))| [low, high].map(|y| plot::pixel(plot, (x, y))))
            .collect();
        if self.series.style == Style::Points || spans.len() <= 1 {
            let whisker = |ends: &[Point; 2]| canvas.line(ends, pen(self.colour, 1.2), None);
            return curve::sample(&spans, MAX_POINTS)
                .iter()
                .try_for_each(whisker);
        }
        let edge =
            |end: usize| curve::downsample(&self.joined(spans.iter().map(|s| s[end]).collect()));
        let outline: Vec<Point> = edge(0)
            .into_iter()
            .chain(edge(1).into_iter().rev())
            .collect();
        canvas.draw(Polygon::new(outline, self.colour.mix(0.18)))
    }

    fn bins(&self, plot: &mut Plot, groups: usize) -> Drawn {
        let foot = self.series.points.first().map(|&(x, _)| (x, 0.0));
        let mut outline: Vec<Point> = foot.into_iter().collect();
        outline.extend(self.joined(self.series.points.clone()));
        outline.dedup();
        let fill = self.colour.mix(if groups == 1 { 0.6 } else { 0.35 });
        plot.draw_series(AreaSeries::new(outline, 0.0, fill).border_style(pen(self.colour, 1.3)))?;
        Ok(())
    }
}
