//! The wording of reading.

mod data;
mod errors;
mod notices;
mod readings;
mod values;

pub(crate) use data::*;
pub(crate) use errors::*;
pub(crate) use notices::*;
pub(crate) use readings::*;
pub(crate) use values::*;
