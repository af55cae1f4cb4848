//! Three published comparisons of the four models, rebuilt.

mod design;
mod findings;
pub(crate) mod messages;
mod published;
mod replicate;
mod replication;

pub use design::Study;
pub use published::Published;
pub use replicate::{Replicate, study};
pub use replication::Replication;

pub(crate) use design::Variant;
pub(crate) use findings::is_baseline;
