//! What any model does with its columns: the reasons for a row, and partial dependence.

mod dependence;
mod explanation;
mod messages;
mod reasons;

pub use dependence::PartialDependence;
pub use explanation::Explanation;
