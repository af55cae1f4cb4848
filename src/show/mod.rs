//! What each value looks like: its tables, charts and sentences.

mod auto;
mod eval;
mod inspect;
mod model;
mod prep;
mod provenance;
mod read;
mod reports;
mod spark;
mod study;
mod table;

pub use study::closing_table;
pub use table::explore;

pub(crate) use eval::score_in;
pub(crate) use model::Plane;
