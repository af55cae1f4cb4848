//! The division of a table into training and test rows.

pub(super) mod groups;
mod messages;
mod spark;
mod split;

pub use split::Split;
