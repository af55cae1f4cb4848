//! Every table, chart and translated string.

#[macro_use]
mod text;

pub(crate) mod messages;

pub use text::{Lang, Text};
