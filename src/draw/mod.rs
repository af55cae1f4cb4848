//! The drawing kit: tables, charts and views. It knows nothing of models.

#[macro_use]
mod cell;
#[macro_use]
mod view;

mod block;
mod chart;
mod csv;
mod escape;
mod html;
pub(crate) mod messages;
mod number;
mod page;
mod provenance;
mod provenance_view;
mod slider;
mod table;
mod table_file;
mod terminal;
mod values;
mod workbook;

pub use cell::Cell;
pub use chart::{Bar, Chart, Colour, Series, SeriesBesidePolars};
pub use provenance::Provenance;
pub use provenance_view::provenance;
pub use slider::slider;
pub use table::TableView;
pub use view::{Show, View};

pub(crate) use chart::TreeNode;
pub(crate) use csv::{csv_bytes, unused_name};
pub(crate) use number::brief;
pub(crate) use provenance::{record_seed, record_spark};
pub(crate) use table_file::{DelimitedText, table_bytes};
