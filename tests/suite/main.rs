//! The crate's integration tests, as one binary: each extra binary would link polars again.

mod common;
