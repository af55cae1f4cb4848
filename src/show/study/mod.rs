//! How the rebuilt studies show themselves.

mod closing;
mod tables;

pub use closing::closing_table;

use crate::draw::Cell;
use crate::study::Published;

/// Study B's published means differ only in the fifth decimal.
const DECIMALS: usize = 5;

fn accuracy(value: f64) -> Cell {
    Cell::fixed(value, DECIMALS)
}

/// A published figure is never padded with digits that its authors did not give.
fn published_decimals(figures: Published) -> usize {
    let given = figures.accuracy.to_string().len() - "0.".len();
    given.clamp(DECIMALS - 1, DECIMALS)
}

fn published_accuracy(figures: Option<Published>) -> Cell {
    figures
        .map(|figures| Cell::fixed(figures.accuracy, published_decimals(figures)))
        .into()
}
