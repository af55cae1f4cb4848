//! The chainable settings of each model. They are checked once, by `train`.

use super::settings::{Common, LogisticSpec, MlpSpec, Spec, SvmSpec, TreeSpec};
use super::{Engine, Kernel, Settings};

macro_rules! builder {
    ($(#[$doc:meta])* $function:ident, $name:ident, $spec:ident) => {
        #[doc = concat!("The settings that [`", stringify!($function), "()`] starts.")]
        #[derive(Clone, PartialEq)]
        #[must_use]
        pub struct $name {
            common: Common,
            spec: $spec,
        }

        $(#[$doc])*
        pub fn $function() -> $name {
            $name { common: Common::default(), spec: $spec::default() }
        }

        impl $name {
            /// Who fits the model. The default is [`Engine::Native`].
            pub fn engine(mut self, engine: Engine) -> Self {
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

        impl From<$name> for Settings {
            fn from(builder: $name) -> Self {
                Self { common: builder.common, spec: Spec::$name(builder.spec) }
            }
        }

        impl From<&$name> for Settings {
            fn from(builder: &$name) -> Self {
                builder.clone().into()
            }
        }
    };
}

builder! {
    /// A support vector machine: mean hinge loss + reg/2 · |w|², on standardised features.
    /// With more than two classes, one is fitted for each pair and they vote.
    svm, Svm, SvmSpec
}

builder! {
    /// A decision tree that splits by Gini impurity. Sibling leaves that agree are merged.
    tree, Tree, TreeSpec
}

builder! {
    /// Logistic regression: mean log loss + reg · (l1 · |w|₁ + (1 − l1)/2 · |w|²), on standardised
    /// features.
    logistic, Logistic, LogisticSpec
}

builder! {
    /// A multilayer perceptron: sigmoid hidden layers, a softmax output and mean cross-entropy
    /// + reg/2 · |w|², fitted by full-batch L-BFGS.
    mlp, Mlp, MlpSpec
}

impl Svm {
    /// The strength of the penalty, above 0. The default is 1 / training rows.
    pub fn reg(mut self, reg: f64) -> Self {
        self.spec.reg = Some(reg);
        self
    }

    /// The default is linear. The others need [`Engine::Linfa`].
    pub fn kernel(mut self, kernel: Kernel) -> Self {
        self.spec.kernel = kernel;
        self
    }

    /// Fits on a stratified sample of at most this many training rows, and says so.
    pub fn subsample(mut self, rows: usize) -> Self {
        self.spec.subsample = Some(rows);
        self
    }

    /// The most steps that the solver may take.
    pub fn iterations(mut self, most: usize) -> Self {
        self.spec.iterations = Some(most);
        self
    }
}

impl Tree {
    /// The most questions on the way to a leaf, from 1 to 64. Without it the tree grows deep and is
    /// then pruned.
    pub fn depth(mut self, most: usize) -> Self {
        self.spec.depth = Some(most);
        self
    }

    /// The most ranges that each feature is cut into, from 2 to 256, the default.
    pub fn bins(mut self, most: usize) -> Self {
        self.spec.bins = Some(most);
        self
    }

    /// The fewest training rows in a leaf. The default is 1.
    pub fn min_leaf(mut self, rows: usize) -> Self {
        self.spec.min_leaf = Some(rows);
        self
    }

    /// Removes branches that lower the tree's Gini impurity by less than this for each leaf they
    /// add. The default is 0 when a depth is given, else 0.0001.
    pub fn prune(mut self, cost: f64) -> Self {
        self.spec.prune = Some(cost);
        self
    }
}

impl Logistic {
    /// The strength of the penalty, 0 or more. The default is 1 / training rows.
    pub fn reg(mut self, reg: f64) -> Self {
        self.spec.reg = Some(reg);
        self
    }

    /// The share of the penalty that is L1, from 0, the default, to 1.
    pub fn l1(mut self, share: f64) -> Self {
        self.spec.l1 = share;
        self
    }

    /// Whether each class has coefficients of its own. The default is so with three classes or more.
    pub fn multinomial(mut self, multinomial: bool) -> Self {
        self.spec.multinomial = Some(multinomial);
        self
    }

    /// The most steps that the solver may take.
    pub fn iterations(mut self, most: usize) -> Self {
        self.spec.iterations = Some(most);
        self
    }
}

impl Mlp {
    /// The neurons in each hidden layer. The default is one layer of 32.
    pub fn hidden(mut self, sizes: impl IntoIterator<Item = usize>) -> Self {
        self.spec.hidden = sizes.into_iter().collect();
        self
    }

    /// The strength of the penalty on the weights, 0 or more. The default is 0.001.
    pub fn reg(mut self, reg: f64) -> Self {
        self.spec.reg = Some(reg);
        self
    }

    /// Whether the inputs are standardised. They are by default.
    pub fn scale(mut self, scale: bool) -> Self {
        self.spec.scale = scale;
        self
    }

    /// The most steps that the solver may take.
    pub fn iterations(mut self, most: usize) -> Self {
        self.spec.iterations = Some(most);
        self
    }
}
