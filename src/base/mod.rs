//! What every other folder needs: text in two languages, errors, notices and safe writes.

#[macro_use]
mod text;

pub(crate) mod atomic;
pub(crate) mod contain;
mod destination;
mod error;
mod extension;
pub(crate) mod interrupt;
#[cfg(test)]
pub(crate) mod isolated;
mod keys;
pub(crate) mod messages;
mod notice;
mod panic_hook;
pub(crate) mod parallel;
mod printable;
mod progress;
mod sorting;

pub use atomic::check_outputs;
pub use error::{Error, ErrorKind, Result};
pub use extension::Output;
pub use notice::{Notice, NoticeKind};
pub use text::{Lang, Text};

pub(crate) use destination::{Inputs, resolve};
pub(crate) use error::Cause;
pub(crate) use extension::{TableFormat, promised};
pub(crate) use keys::by_key;
pub(crate) use printable::{printable, visible};
pub(crate) use progress::{Progress, report_progress};
pub(crate) use sorting::{SortShort, sort_rows};
