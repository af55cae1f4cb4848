use std::str::FromStr;

use super::messages::{needs_classes, needs_numbers};
use crate::base::{Error, Result, by_key};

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

    /// Refuses a `call` that needs the other task.
    pub(crate) fn require(self, needed: Self, call: &str, target: &str) -> Result<()> {
        match needed {
            _ if needed == self => Ok(()),
            Self::Classification => Err(needs_classes(call, target)),
            Self::Regression => Err(needs_numbers(call, target)),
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
        by_key(
            "task",
            &[Self::Classification, Self::Regression],
            Self::key,
            name,
        )
    }
}
