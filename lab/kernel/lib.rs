//! The helper crate as a shared library, for a stock evcxr kernel.

pub use helper::*;
