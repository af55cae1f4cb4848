//! What boosting and forests share: scoring, saving, and taking in another engine's trees.

pub(super) mod fitted;
pub(super) mod foreign;
pub(super) mod packed;
