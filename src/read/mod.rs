//! Files, DataFrames and the bundled data sets become a [`Table`].
//!
//! Each stage uses only those before it, and all may use `options`, `limits`, `token` and `messages`.
//!
//! 1. `bytes` reads a file, decompresses it and decodes its text.
//! 2. `records` splits text into rows and cells.
//! 3. `values` infers each column's type, and parses its numbers, dates and missing values.
//! 4. `layout` sniffs the dialect, and tells the header from titles and totals.
//! 5. `frame` joins the columns into a `Table`, which records how they were read.
//! 6. `formats` runs those stages for CSV, Excel, Parquet and the other formats.
//! 7. `reader` loads a path.
//! 8. `schema` reads new rows as a model's training table was read.
//! 9. `datasets` holds the bundled data sets.
//! 10. `edit` filters, sorts, derives columns and saves.

mod bytes;
mod datasets;
mod edit;
mod encoding_name;
mod formats;
mod frame;
mod layout;
mod limits;
pub(crate) mod messages;
mod options;
mod reader;
mod records;
mod schema;
mod token;
mod values;

pub use datasets::{Bank, bank, wine};
pub use edit::Row;
pub use frame::Table;
pub use options::Reader;
pub use reader::load;

pub(crate) use edit::{Levels, take_rows};
pub(crate) use formats::Halt;
pub(crate) use frame::{Format, Origin};
pub(crate) use layout::names;
pub(crate) use schema::{SchemaCheck, TrainingSchema};
pub(crate) use values::spelling::{self, category_key};
pub(crate) use values::{DecimalMark, texts_of};
