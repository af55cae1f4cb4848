//! Files, DataFrames and the bundled data sets become a [`Table`].
//!
//! `text` decodes a file and hands it to `arff`, `libsvm` or `delimited`, the last by way of
//! `aligned` when spaces part its columns. A workbook goes through `excel`. All gather `cells`,
//! which `columns` gives a type. Parquet and DataFrames have types, and go to `convert`.
//! A table remembers how each column was `written`, so that a model's `readings` can read it anew.

mod aligned;
mod arff;
mod bank;
mod cells;
mod columns;
mod convention;
mod convert;
mod date;
mod delimited;
mod encoding;
mod excel;
mod header;
mod heading;
mod labels;
mod layout;
mod lenient;
mod libsvm;
pub(crate) mod limits;
mod lines;
mod margins;
mod merged;
pub(crate) mod messages;
pub(crate) mod names;
mod number;
mod origin;
mod parquet;
mod periods;
mod reader;
mod readings;
mod recognise;
mod records;
pub(crate) mod spelling;
mod stacked;
mod survey;
mod table;
mod text;
mod transcript;
mod units;
mod unpack;
mod values;
mod wine;
mod written;

pub use bank::{Bank, bank};
pub use reader::{Reader, load};
pub use table::Table;
pub use wine::wine;

pub(crate) use cells::Word;
pub(crate) use number::Mark;
pub(crate) use origin::{Format, Origin};
pub(crate) use readings::Readings;
pub(crate) use spelling::category_key;

/// The table, with its provenance, which is also noted for the process's own account.
fn recorded(frame: polars::prelude::DataFrame, mut origin: Origin, sha256: &str) -> Table {
    let simulated = origin.notices.contains(&crate::base::messages::simulated());
    origin.provenance = crate::draw::Provenance::of(&origin.name, sha256, simulated);
    origin.provenance.record();
    let table = Table::from_parts(frame, origin);
    recognise::remember(&table);
    table
}
