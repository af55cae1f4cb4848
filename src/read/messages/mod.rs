//! The wording of reading.

mod archives;
mod column;
mod datasets;
mod editing;
mod errors;
mod formats;
mod json;
mod notices;
mod schema;
mod values;
mod wording;
mod workbook;

pub(crate) use archives::*;
pub(crate) use column::*;
pub(crate) use datasets::*;
pub(crate) use editing::*;
pub(crate) use errors::*;
pub(crate) use formats::*;
pub(crate) use json::*;
pub(crate) use notices::*;
pub(crate) use schema::*;
pub(crate) use values::*;
pub(crate) use wording::{set_day_first, set_decimal};
pub(crate) use workbook::*;
