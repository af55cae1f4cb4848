//! The class that a model gives to each part of a plane.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Colour;
use super::canvas::{Canvas, Point, Shape};
use super::colour::tint;
use super::xy::Plane;

const COLUMNS: usize = 200;
const ROWS: usize = 125;

#[derive(Clone)]
pub(super) struct Regions {
    x: (f64, f64),
    y: (f64, f64),
    /// The commonest class, painted first over the whole plane.
    backdrop: usize,
    patches: Vec<Patch>,
}

/// Runs of one class in consecutive rows, each touching the one before: one polygon.
#[derive(Clone)]
struct Patch {
    class: usize,
    first_row: usize,
    runs: Vec<Range<usize>>,
}

fn between((from, to): (f64, f64), position: f64, of: usize) -> f64 {
    from + (to - from) * position / of as f64
}

impl Regions {
    pub(super) fn sample(
        x: (f64, f64),
        y: (f64, f64),
        class_at: &mut dyn FnMut(f64, f64) -> usize,
    ) -> Self {
        let mut patches: Vec<Patch> = Vec::new();
        let mut cells = BTreeMap::new();
        let mut open: Vec<usize> = Vec::new();
        // A range that is not finite is refused when the chart is drawn.
        let rows = if (x.1 - x.0 + y.1 - y.0).is_finite() {
            ROWS
        } else {
            0
        };
        for row in 0..rows {
            let level = between(y, row as f64 + 0.5, ROWS);
            let classes: Vec<usize> = (0..COLUMNS)
                .map(|column| class_at(between(x, column as f64 + 0.5, COLUMNS), level))
                .collect();
            let mut below = std::mem::take(&mut open);
            let mut start = 0;
            for same in classes.chunk_by(|a, b| a == b) {
                let (class, run) = (same[0], start..start + same.len());
                start = run.end;
                *cells.entry(class).or_insert(0) += same.len();
                let touched = below
                    .iter()
                    .position(|&index| patches[index].takes(class, &run));
                let index = touched.map_or(patches.len(), |position| below.remove(position));
                if index == patches.len() {
                    patches.push(Patch {
                        class,
                        first_row: row,
                        runs: Vec::new(),
                    });
                }
                patches[index].runs.push(run);
                open.push(index);
            }
        }
        let backdrop = cells
            .into_iter()
            .max_by_key(|cells| cells.1)
            .map_or(0, |cells| cells.0);
        patches.retain(|patch| patch.class != backdrop);
        Self {
            x,
            y,
            backdrop,
            patches,
        }
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, plane: &Plane) {
        canvas.note(&text!(
            "The background has the colour of the class predicted there.",
            "El fondo tiene el color de la clase que se predice en cada lugar."
        ));
        let whole = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)];
        let whole = whole
            .map(|(x, y)| (x * COLUMNS as f64, y * ROWS as f64))
            .to_vec();
        let patches = self
            .patches
            .iter()
            .map(|patch| (patch.class, patch.outline()));
        for (class, outline) in std::iter::once((self.backdrop, whole)).chain(patches) {
            let place = |(column, row): Point| {
                let at = (between(self.x, column, COLUMNS), between(self.y, row, ROWS));
                plane.plot.nearest(plane.place(at))
            };
            let colour = tint(Colour::Class(class).rgb(), 0.2);
            canvas.add(Shape::Polygon(
                outline.into_iter().map(place).collect(),
                colour,
                1.0,
            ));
        }
    }
}

impl Patch {
    fn takes(&self, class: usize, run: &Range<usize>) -> bool {
        let touches = |last: &Range<usize>| last.start < run.end && run.start < last.end;
        self.class == class && self.runs.last().is_some_and(touches)
    }

    /// Up the left side and down the right, in cells.
    fn outline(&self) -> Vec<Point> {
        // A patch reaches a little into the next row, so that no seam shows between two.
        const OVERLAP: f64 = 0.25;
        let side = |edge: fn(&Range<usize>) -> usize| {
            let mut row = self.first_row as f64;
            let mut corners = Vec::new();
            for straight in self.runs.chunk_by(|a, b| edge(a) == edge(b)) {
                let column = edge(&straight[0]) as f64;
                corners.extend([(column, row), (column, row + straight.len() as f64)]);
                row += straight.len() as f64;
            }
            if let Some(last) = corners.last_mut() {
                last.1 += OVERLAP;
            }
            corners
        };
        let right = side(|run| run.end).into_iter().rev();
        side(|run| run.start).into_iter().chain(right).collect()
    }
}
