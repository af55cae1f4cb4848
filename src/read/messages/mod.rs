//! The wording of reading.

mod data;
mod errors;
mod formats;
mod notices;

pub(crate) use data::*;
pub(crate) use errors::*;
pub(crate) use formats::*;
pub(crate) use notices::*;
