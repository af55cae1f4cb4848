//! The division of a table into training and test rows.

pub(super) mod groups;
mod messages;
mod spark;
mod split;

pub(super) use messages::missing_time;
pub use split::Split;
