//! The wording of reading.

mod data;
mod errors;
mod formats;
mod notices;
mod readings;
mod values;

pub(crate) use data::*;
pub(crate) use errors::*;
pub(crate) use formats::*;
pub(crate) use notices::*;
pub(crate) use readings::*;
pub(crate) use values::*;
