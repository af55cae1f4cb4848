//! Every table, chart and translated string.

#[macro_use]
mod text;
#[macro_use]
mod cell;
#[macro_use]
mod view;

mod chart;
mod csv;
mod escape;
mod eval;
mod html;
#[cfg(test)]
mod isolated;
mod model;
mod number;
mod prep;
mod progress;
mod provenance;
mod read;
mod spark;
mod study;
mod table;
mod terminal;
mod values;

pub(crate) mod messages;

pub use cell::Cell;
pub(crate) use chart::TreeBox;
pub use chart::{Bar, Chart, Colour, Series};
pub(crate) use csv::{csv_bytes, save_csv};
pub(crate) use escape::printable;
pub use model::Coefficients;
pub(crate) use progress::Progress;
pub use provenance::provenance;
pub(crate) use provenance::{record_seed, record_source, record_spark};
pub use study::closing_table;
pub use table::TableView;
pub use text::{Lang, Text};
pub use view::{Show, View};
