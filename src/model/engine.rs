use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::base::messages::not_one_of;
use crate::base::{Error, Result, Text};

/// Who fits a model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Engine {
    /// Cotejo's own solvers.
    #[default]
    Native,
    /// linfa's crates: SVM, trees, logistic regression, neighbours and Bayes.
    Linfa,
    /// Spark MLlib.
    Spark,
}

impl Engine {
    /// Its name on the command line and in JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::Native => "native",
            Self::Linfa => "linfa",
            Self::Spark => "spark",
        }
    }

    /// Its name in tables and charts.
    pub fn name(self) -> Text {
        match self {
            Self::Native => text!("native", "nativo"),
            Self::Linfa => "linfa".into(),
            Self::Spark => "Spark".into(),
        }
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let engines = [Self::Native, Self::Linfa, Self::Spark];
        by_key("engine", &engines, Self::key, name)
    }
}

pub(super) fn by_key<T: Copy>(
    setting: &str,
    choices: &[T],
    key: fn(T) -> &'static str,
    name: &str,
) -> Result<T> {
    let keys: Vec<&str> = choices.iter().copied().map(key).collect();
    let found = (keys.iter()).position(|key| key.eq_ignore_ascii_case(name.trim()));
    Ok(choices[found.ok_or_else(|| not_one_of(setting, &keys, name))?])
}
