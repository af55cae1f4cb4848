//! How the rebuilt studies show themselves.

mod closing;
mod findings;
mod tables;

pub use closing::closing_table;

use crate::Cell;

/// Study B's published means differ only in the fifth decimal.
fn accuracy(value: impl Into<Option<f64>>) -> Cell {
    value.into().map(|value| Cell::fixed(value, 5)).into()
}
