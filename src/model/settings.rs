//! What to fit. Saved with each model, so these fields are part of the file format.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::show::messages::model as say;
use crate::{Error, Result};

/// The four families of model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ModelKind {
    /// A support vector machine.
    Svm,
    /// A decision tree.
    Tree,
    /// Logistic regression.
    Logistic,
    /// A multilayer perceptron.
    Mlp,
}

impl ModelKind {
    /// Every kind, in the order of the tables.
    pub const ALL: &'static [Self] = &[Self::Svm, Self::Tree, Self::Logistic, Self::Mlp];

    /// Its name on the command line and in JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::Svm => "svm",
            Self::Tree => "tree",
            Self::Logistic => "logistic",
            Self::Mlp => "mlp",
        }
    }
}

/// Who fits a model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Engine {
    /// Cotejo's own solvers.
    #[default]
    Native,
    /// linfa-svm, linfa-trees and linfa-logistic.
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
}

fn by_key<T: Copy>(
    setting: &str,
    choices: &[T],
    key: fn(T) -> &'static str,
    name: &str,
) -> Result<T> {
    let found = choices
        .iter()
        .copied()
        .find(|&choice| key(choice).eq_ignore_ascii_case(name.trim()));
    found.ok_or_else(|| {
        let keys: Vec<&str> = choices.iter().copied().map(key).collect();
        say::not_one_of(setting, &keys, name)
    })
}

impl FromStr for ModelKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        by_key("model", Self::ALL, Self::key, name)
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        by_key(
            "engine",
            &[Self::Native, Self::Linfa, Self::Spark],
            Self::key,
            name,
        )
    }
}

/// How an SVM measures the likeness of two standardised rows `a` and `b`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kernel {
    /// a · b
    #[default]
    Linear,
    /// exp(−gamma · |a − b|²)
    Gaussian {
        /// Larger values bend the boundary more. 1 / features is a fair start.
        gamma: f64,
    },
    /// (a · b + constant)^degree
    Polynomial {
        /// From 1 to 10.
        degree: u32,
        /// Zero or more.
        constant: f64,
    },
}

/// The settings of any model, as made by [`svm`](crate::svm), [`tree`](crate::tree),
/// [`logistic`](crate::logistic) or [`mlp`](crate::mlp).
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    #[serde(flatten)]
    pub(crate) common: Common,
    pub(crate) spec: Spec,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Common {
    pub(crate) engine: Engine,
    pub(crate) seed: Option<u64>,
    pub(crate) balanced: bool,
    pub(crate) class_weights: Vec<(String, f64)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Spec {
    Svm(SvmSpec),
    Tree(TreeSpec),
    Logistic(LogisticSpec),
    Mlp(MlpSpec),
}

// `None` leaves a choice to the engine. An engine refuses only what the user asked for.

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct SvmSpec {
    pub(crate) reg: Option<f64>,
    pub(crate) kernel: Kernel,
    pub(crate) subsample: Option<usize>,
    pub(crate) iterations: Option<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct TreeSpec {
    pub(crate) depth: Option<usize>,
    pub(crate) bins: Option<usize>,
    pub(crate) min_leaf: Option<usize>,
    pub(crate) prune: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct LogisticSpec {
    pub(crate) reg: Option<f64>,
    pub(crate) l1: f64,
    pub(crate) multinomial: Option<bool>,
    pub(crate) iterations: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MlpSpec {
    pub(crate) hidden: Vec<usize>,
    pub(crate) reg: Option<f64>,
    pub(crate) scale: bool,
    pub(crate) iterations: Option<usize>,
}

impl Default for MlpSpec {
    fn default() -> Self {
        Self {
            hidden: vec![32],
            reg: None,
            scale: true,
            iterations: None,
        }
    }
}

impl TreeSpec {
    /// With no depth given, a tree grows deep and then loses the branches that fit only noise.
    pub(crate) fn pruning(&self) -> f64 {
        self.prune
            .unwrap_or(if self.depth.is_none() { 1e-4 } else { 0.0 })
    }
}

/// The penalty that scikit-learn's default, C = 1, amounts to.
pub(crate) fn default_reg(rows: usize) -> f64 {
    (rows as f64).recip()
}

impl Settings {
    /// The family of model.
    pub fn kind(&self) -> ModelKind {
        match self.spec {
            Spec::Svm(_) => ModelKind::Svm,
            Spec::Tree(_) => ModelKind::Tree,
            Spec::Logistic(_) => ModelKind::Logistic,
            Spec::Mlp(_) => ModelKind::Mlp,
        }
    }

    /// Who fits it.
    pub fn engine(&self) -> Engine {
        self.common.engine
    }

    /// The same model on another engine.
    #[must_use]
    pub fn with_engine(mut self, engine: Engine) -> Self {
        self.common.engine = engine;
        self
    }

    /// The same model with another seed.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.common.seed = Some(seed);
        self
    }

    /// The same model with every class weighing the same in total.
    #[must_use]
    pub fn balanced(mut self) -> Self {
        self.common.balanced = true;
        self
    }
}

impl From<ModelKind> for Settings {
    fn from(kind: ModelKind) -> Self {
        match kind {
            ModelKind::Svm => crate::svm().into(),
            ModelKind::Tree => crate::tree().into(),
            ModelKind::Logistic => crate::logistic().into(),
            ModelKind::Mlp => crate::mlp().into(),
        }
    }
}

impl From<&Settings> for Settings {
    fn from(settings: &Settings) -> Self {
        settings.clone()
    }
}
