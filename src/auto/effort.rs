use std::str::FromStr;

use crate::base::{Error, Result, by_key};

/// How hard [`auto`](crate::auto()) tries. [`Auto::effort`](crate::Auto::effort) has an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effort {
    /// A quick search, which prefers a single model.
    #[default]
    Normal,
    /// More settings, more folds and a larger blend, in up to ten times as long.
    High,
}

impl Effort {
    pub(super) fn key(self) -> &'static str {
        self.choose("normal", "high")
    }

    pub(super) fn choose<T>(self, normal: T, high: T) -> T {
        match self {
            Self::Normal => normal,
            Self::High => high,
        }
    }
}

impl FromStr for Effort {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        by_key("effort", &[Self::Normal, Self::High], Self::key, name)
    }
}
