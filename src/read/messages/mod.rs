//! The wording of reading.

mod data;
mod errors;
mod notices;

pub(crate) use data::*;
pub(crate) use errors::*;
pub(crate) use notices::*;
