use std::str::FromStr;

use crate::base::messages::not_one_of;
use crate::base::{Error, Result};

/// What kind of answer a model gives. [`Prep::task`](crate::Prep::task) has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Task {
    /// One of a few classes.
    Classification,
    /// A number, such as a price.
    Regression,
}

impl Task {
    /// A numeric target has no classes.
    pub(crate) fn with_classes(classes: &[String]) -> Self {
        match classes {
            [] => Self::Regression,
            _ => Self::Classification,
        }
    }

    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Classification => "classification",
            Self::Regression => "regression",
        }
    }
}

impl FromStr for Task {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let all = [Self::Classification, Self::Regression];
        let is_named = |task: &Self| task.key().eq_ignore_ascii_case(name.trim());
        (all.into_iter().find(is_named))
            .ok_or_else(|| not_one_of("task", &all.map(Self::key), name))
    }
}
