//! Chooses and fits the encoding of each column, on the training rows alone.

mod encoder;
mod selector;

pub(super) use encoder::Source;
