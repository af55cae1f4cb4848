//! The class that a model gives to each part of a plane.

use std::collections::BTreeMap;

use plotters::prelude::{Color, Rectangle};

use super::Colour;
use super::canvas::{Canvas, Drawn};
use super::colour::tint;
use super::plot::{self, Plot};

const COLUMNS: usize = 200;
const ROWS: usize = 125;
/// How far a block reaches into the next row, so that no seam shows between two.
const OVERLAP: f64 = 0.35;

#[derive(Clone)]
pub(super) struct Regions {
    x: (f64, f64),
    y: (f64, f64),
    /// The class of each cell, from the bottom row up.
    rows: Vec<Vec<usize>>,
}

fn between((from, to): (f64, f64), position: f64, of: usize) -> f64 {
    from + (to - from) * position.min(of as f64) / of as f64
}

impl Regions {
    pub(super) fn sample(
        x: (f64, f64),
        y: (f64, f64),
        class_at: &mut dyn FnMut(f64, f64) -> usize,
    ) -> Self {
        let centres = |range, of| (0..of).map(move |cell| between(range, cell as f64 + 0.5, of));
        let rows = centres(y, ROWS)
            // A range that is not finite is refused when the chart is drawn.
            .filter(|_| (x.1 - x.0 + y.1 - y.0).is_finite())
            .map(|level| centres(x, COLUMNS).map(|at| class_at(at, level)).collect())
            .collect();
        Self { x, y, rows }
    }

    /// Paints the commonest class everywhere, then a block for each run of another.
    pub(super) fn draw(&self, canvas: &mut Canvas, plot: &mut Plot) -> Drawn {
        let mut cells = BTreeMap::new();
        for &class in self.rows.iter().flatten() {
            *cells.entry(class).or_insert(0) += 1;
        }
        let commonest = cells.into_iter().max_by_key(|cells| cells.1);
        let background = commonest.map_or(0, |cells| cells.0);
        let block = |class, [left, right, bottom, top]: [usize; 4]| {
            let x = |column| between(self.x, column as f64, COLUMNS);
            let [bottom, top] =
                [bottom as f64, top as f64 + OVERLAP].map(|row| between(self.y, row, ROWS));
            let fill = tint(Colour::Class(class).rgb(), 0.2).filled();
            Rectangle::new([(x(left), top), (x(right), bottom)], fill)
        };
        let mut blocks = vec![block(background, [0, COLUMNS, 0, ROWS])];
        let mut row = 0;
        for alike in self.rows.chunk_by(|a, b| a == b) {
            let mut column = 0;
            for run in alike[0].chunk_by(|a, b| a == b) {
                let sides = [column, column + run.len(), row, row + alike.len()];
                blocks.extend((run[0] != background).then(|| block(run[0], sides)));
                column += run.len();
            }
            row += alike.len();
        }
        plot.draw_series(blocks)?;
        plot::outline(plot)?;
        canvas.note(&text!(
            "The background has the colour of the class predicted there.",
            "El fondo tiene el color de la clase que se predice en cada lugar."
        ))
    }
}
