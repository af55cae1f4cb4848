//! The bundled data sets.

mod bank;
mod wine;

pub use bank::{Bank, bank};
pub use wine::wine;
