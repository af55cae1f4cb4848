//! The chainable settings that every kind has. They are checked once, by `train`.

use serde::{Deserialize, Serialize};

use super::engine::Engine;

/// Part of the file format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Common {
    pub(crate) engine: Engine,
    pub(crate) seed: Option<u64>,
    pub(crate) balanced: bool,
    pub(crate) class_weights: Vec<(String, f64)>,
}

macro_rules! builder {
    ($(#[$doc:meta])* $function:ident, $name:ident, $spec:ident) => {
        #[doc = concat!("The settings that [`", stringify!($function), "()`] starts.")]
        #[derive(Clone, PartialEq)]
        #[must_use]
        pub struct $name {
            pub(in crate::model) common: $crate::model::builder::Common,
            pub(in crate::model) spec: $spec,
        }

        $(#[$doc])*
        pub fn $function() -> $name {
            $name { common: Default::default(), spec: $spec::default() }
        }

        impl $name {
            /// Who fits the model. The default is [`Engine::Native`](crate::Engine::Native).
            pub fn engine(mut self, engine: $crate::model::Engine) -> Self {
                self.common.engine = engine;
                self
            }

            /// Seeds whatever the fit draws at random. The default is the data's seed.
            pub fn seed(mut self, seed: u64) -> Self {
                self.common.seed = Some(seed);
                self
            }

            /// Weighs rows so that every class counts the same in total.
            pub fn balanced(mut self) -> Self {
                self.common.balanced = true;
                self
            }

            /// Multiplies the weight of each row of class `label`.
            pub fn class_weight(mut self, label: &str, weight: f64) -> Self {
                self.common.class_weights.push((label.to_owned(), weight));
                self
            }
        }
    };
}
