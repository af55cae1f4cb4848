use std::str::FromStr;

use crate::base::messages::not_one_of;
use crate::base::{Error, Result};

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
        let all = [Self::Normal, Self::High];
        let is_named = |effort: &Self| effort.key().eq_ignore_ascii_case(name.trim());
        (all.into_iter().find(is_named))
            .ok_or_else(|| not_one_of("effort", &all.map(Self::key), name))
    }
}
