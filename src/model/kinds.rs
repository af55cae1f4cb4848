//! Where each kind of model is registered: a [`ModelKind`], and a line in `register!`.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::contract::{Kind, Learned, Solve};
use super::engine::{Engine, by_key};
use super::problem::Fitted;
use super::training::Training;
use super::{logistic, mlp, svm, tree};
use crate::base::{Error, Result, Text};
use crate::draw::Colour;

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

/// Joins each kind's settings into `Spec`, and what each learns into `Classifier`. An attribute
/// says how the latter is saved, where that is not under the kind's name.
macro_rules! register {
    ($($(#[$saved:meta])* $kind:ident($spec:ty)),+ $(,)?) => {
        #[derive(Clone, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub(crate) enum Spec {
            $($kind($spec)),+
        }

        #[derive(Clone, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub(crate) enum Classifier {
            $($(#[$saved])* $kind(<$spec as Solve>::Learned)),+
        }

        $(impl From<$spec> for Spec {
            fn from(spec: $spec) -> Self {
                Self::$kind(spec)
            }
        })+

        impl Spec {
            pub(super) fn default_of(kind: ModelKind) -> Self {
                match kind {
                    $(ModelKind::$kind => Self::$kind(Default::default())),+
                }
            }

            pub(super) fn kind(&self) -> ModelKind {
                match self {
                    $(Self::$kind(_) => ModelKind::$kind),+
                }
            }

            pub(super) fn about(&self) -> &dyn Kind {
                match self {
                    $(Self::$kind(spec) => spec),+
                }
            }

            pub(super) fn fit(&self, rows: &Training, engine: Engine) -> Result<Fitted<Classifier>> {
                match self {
                    $(Self::$kind(spec) => Ok(spec.fit(rows, engine)?.map(Classifier::$kind))),+
                }
            }
        }

        impl Classifier {
            pub(super) fn learned(&self) -> &dyn Learned {
                match self {
                    $(Self::$kind(learned) => learned),+
                }
            }
        }
    };
}

register! {
    Tree(tree::TreeSpec),
    Logistic(logistic::LogisticSpec),
    #[serde(rename = "network")]
    Mlp(mlp::MlpSpec),
    // Its three forms have names of their own, and serde wants such a variant last.
    #[serde(untagged)]
    Svm(svm::SvmSpec),
}

impl ModelKind {
    /// Every kind, in the order of the tables.
    pub const ALL: &'static [Self] = &[Self::Svm, Self::Tree, Self::Logistic, Self::Mlp];

    /// Its name on the command line and in JSON.
    pub fn key(self) -> &'static str {
        Spec::default_of(self).about().key()
    }

    /// Its name in tables and charts.
    pub fn name(self) -> Text {
        Spec::default_of(self).about().name()
    }

    /// Its colour in every chart.
    pub fn colour(self) -> Colour {
        Spec::default_of(self).about().colour()
    }
}

impl FromStr for ModelKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        by_key("model", Self::ALL, Self::key, name)
    }
}
