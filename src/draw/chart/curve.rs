//! Cuts curves to their plot, and drops the points that nobody could see.
//!
//! plotters writes every point, and moves one that is outside to the edge, which bends the line.

use super::canvas::Point;

/// How far a downsampled curve may deviate, in pixels.
const TOLERANCE: f64 = 0.15;
/// Only a curve that doubles back on itself has more points than this once downsampled.
const MAX_POINTS: usize = 3000;

/// The corners of the staircase in which each height holds until the next point.
pub(super) fn staircase(points: &[Point]) -> Vec<Point> {
    let corners = (points.windows(2)).flat_map(|pair| [pair[0], (pair[1].0, pair[0].1)]);
    corners.chain(points.last().copied()).collect()
}

/// The pieces of a curve that lie between the origin and `corner`.
pub(super) fn clip(points: &[Point], corner: Point) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    for (from, to) in (points.windows(2)).filter_map(|pair| clip_segment(pair[0], pair[1], corner))
    {
        match pieces.last_mut() {
            Some(piece) if piece.last() == Some(&from) => piece.push(to),
            _ => pieces.push(vec![from, to]),
        }
    }
    pieces
}

/// Liang and Barsky's method.
fn clip_segment(from: Point, to: Point, corner: Point) -> Option<(Point, Point)> {
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
    let rooms = [from.0, corner.0 - from.0, from.1, corner.1 - from.1];
    // A line along an edge may be outside it by a rounding error.
    for (outwards, room) in [-dx, dx, -dy, dy]
        .into_iter()
        .zip(rooms.map(|room| room + 0.01))
    {
        if outwards < 0.0 {
            enters = enters.max(room / outwards);
        } else if outwards > 0.0 {
            leaves = leaves.min(room / outwards);
        } else if room < 0.0 {
            return None;
        }
    }
    let at = |share: f64| (from.0 + share * dx, from.1 + share * dy);
    (enters <= leaves).then(|| (at(enters), if leaves < 1.0 { at(leaves) } else { to }))
}

/// A curve that looks the same with fewer points. Spikes survive.
pub(super) fn downsample(points: &[Point]) -> Vec<Point> {
    let mut kept = Vec::new();
    for column in points.chunk_by(|a, b| a.0.floor() == b.0.floor()) {
        let by_height = |a: &usize, b: &usize| column[*a].1.total_cmp(&column[*b].1);
        let lowest = (0..column.len()).min_by(by_height).unwrap_or(0);
        let highest = (0..column.len()).max_by(by_height).unwrap_or(0);
        let mut ends = [0, lowest, highest, column.len() - 1];
        ends.sort_unstable();
        kept.extend(ends.map(|index| column[index]));
    }
    kept.dedup();
    simplify(&sample(&kept, MAX_POINTS))
}

/// At most `most` of `points`, evenly spaced, with the first and the last.
pub(super) fn sample<T: Copy>(points: &[T], most: usize) -> Vec<T> {
    if points.len() <= most {
        return points.to_vec();
    }
    let position = |index: usize| index * (points.len() - 1) / (most - 1).max(1);
    (0..most).map(|index| points[position(index)]).collect()
}

/// Ramer, Douglas and Peucker's method.
fn simplify(points: &[Point]) -> Vec<Point> {
    let mut kept: Vec<Point> = points.first().copied().into_iter().collect();
    let mut pending = vec![(0, points.len().saturating_sub(1))];
    while let Some((first, last)) = pending.pop() {
        let distances =
            (first + 1..last).map(|i| (i, distance(points[i], points[first], points[last])));
        match distances.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((far, by)) if by > TOLERANCE => pending.extend([(far, last), (first, far)]),
            _ if last > first => kept.push(points[last]),
            _ => {}
        }
    }
    kept
}

fn distance(point: Point, from: Point, to: Point) -> f64 {
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let (px, py) = (point.0 - from.0, point.1 - from.1);
    let along = ((px * dx + py * dy) / (dx * dx + dy * dy).max(1e-12)).clamp(0.0, 1.0);
    (px - along * dx).hypot(py - along * dy)
}
