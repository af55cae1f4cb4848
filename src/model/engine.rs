use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::base::{Error, Result, Text, by_key};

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
