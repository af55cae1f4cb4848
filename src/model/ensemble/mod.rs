//! What boosting and forests share: variables as bytes, and trees as compact text.

pub(super) mod chance;
pub(super) mod fields;
pub(super) mod foreign;
pub(super) mod packed;
