//! Counts values into bins with round edges.

use super::axis::{Axis, extent, is_constant};
use super::canvas::{Canvas, Drawn};
use super::scale::round_step;
use super::series::Style;
use super::{Chart, Colour, Series, xy};
use crate::base::Text;

pub(super) fn draw(canvas: &mut Canvas, chart: &Chart, groups: &[(Text, Vec<f64>)]) -> Drawn {
    let all = || groups.iter().flat_map(|group| group.1.iter().copied());
    let shown: Vec<f64> = all().filter(|&value| chart.x.shows(value)).collect();
    let edges = edges(&chart.x, &shown);
    let bins = groups.iter().enumerate().map(|(index, (name, values))| {
        // The last edge keeps a count of zero, which brings the outline back to the axis.
        let mut counts = vec![0.0; edges.len()];
        for &value in values.iter().filter(|&&value| chart.x.shows(value)) {
            let after = edges.partition_point(|&edge| edge <= value);
            counts[after.clamp(1, edges.len() - 1) - 1] += 1.0;
        }
        let name = if groups.len() == 1 && *name == chart.x.label {
            Text::default()
        } else {
            name.clone()
        };
        let points = edges.iter().copied().zip(counts).collect();
        Series::new(Style::Bins, name, points).colour(Colour::Class(index))
    });
    xy::draw(canvas, chart, &bins.collect::<Vec<_>>())?;
    let left_out = all().filter(|&value| !chart.x.can_draw(value)).count();
    canvas.left_out(left_out, chart.x.log)
}

/// At least two edges, or none when there are no values.
fn edges(axis: &Axis, values: &[f64]) -> Vec<f64> {
    let warp = |value: f64| if axis.log { value.log10() } else { value };
    let Some((low, high)) = extent(values.iter().copied().map(warp)) else {
        return Vec::new();
    };
    let mut step = if is_constant(low, high) {
        round_step(low.abs().max(1.0) / 100.0)
    } else {
        round_step((high - low) / (2.0 * (values.len() as f64).sqrt()).clamp(5.0, 60.0))
    };
    let mut first = (low / step).floor() * step;
    // Each whole number gets a bin centred on it; narrower bins would leave false gaps.
    if !axis.log && step <= 1.0 && values.iter().all(|value| value.fract() == 0.0) {
        (first, step) = (low - 0.5, 1.0);
    }
    let bins = ((high - first) / step).max(0.0) as usize + 1;
    // Rounding must not push a value such as 0.3 into the bin before its own.
    let edges = (0..=bins).map(|index| first + step * index as f64);
    let edges = edges.map(|edge| if step < 1.0 { edge - 1e-9 * step } else { edge });
    edges
        .map(|edge| if axis.log { 10f64.powf(edge) } else { edge })
        .collect()
}
