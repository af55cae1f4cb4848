//! Compare classifiers honestly, in a notebook or a terminal, in English and Spanish.

#[macro_use]
mod show;

mod atomic;
mod error;
mod notice;
mod read;

pub use error::{Error, ErrorKind, Result};
pub use notice::{Notice, NoticeKind};
pub use read::{Bank, Reader, Table, bank, load, wine};
pub use show::{Bar, Cell, Chart, Colour, Series, Show, TableView, View, provenance};
pub use show::{Lang, Text};

pub use {linfa, ndarray, polars};

/// Everything a notebook needs: `use cotejo::prelude::*;`.
pub mod prelude {
    pub use crate::*;
    pub use ndarray::{Array1, Array2, Axis, array};
    pub use polars::df;
    pub use polars::prelude::DataFrame;
}
