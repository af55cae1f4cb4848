//! Where each kind of model is registered: a [`ModelKind`], a line in `register!`, and its builder
//! in `for_each_builder!`.

use std::str::FromStr;

use ndarray::{Array2, ShapeBuilder};
use serde::{Deserialize, Serialize};

use super::blend::{Blend, Member};
use super::contract::{Kind, Learned, Solve};
use super::engine::Engine;
use super::problem::Fitted;
use super::training::Training;
use super::{
    bayes, boosting, forest, knn, least_squares, logistic, messages, mlp, neural_network, own,
    pairs, svm, tree,
};
use crate::base::{Error, Result, SortShort, Text, by_key};
use crate::draw::Colour;
use crate::prep::Records;
use crate::prep::Stored;
use crate::prep::{Task, not_finite, wrong_width};

/// The families of model.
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
    /// A [`Learner`](crate::Learner) of your own.
    Own,
    /// k nearest neighbours.
    Knn,
    /// Naive Bayes.
    Bayes,
    /// Gradient-boosted trees.
    Boosting,
    /// A random forest, or extra trees.
    Forest,
    /// Several models stacked into one, as [`auto`](crate::auto()) makes them.
    #[doc(alias = "stacking")]
    Blend,
    /// Least squares, ridge or lasso.
    Linear,
    /// A neural network that is trained on mini-batches.
    Network,
    /// Boosting with the target encodings of pairs of columns, as [`auto`](crate::auto()) makes it.
    Pairs,
}

/// Joins each kind's settings into `Spec`, and what each learns into `Classifier`. An attribute
/// before a kind is for both; one after `=>` says how the latter is saved, if not under that name.
macro_rules! register {
    ($($(#[$both:meta])? $kind:ident($spec:ty, $key:literal, $colour:expr) $(=> #[$saved:meta])?),+ $(,)?) => {
        #[derive(Clone, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub(crate) enum Spec {
            $($(#[$both])? $kind($spec)),+
        }

        #[derive(Clone, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub(crate) enum Classifier {
            $($(#[$both])? $(#[$saved])? $kind(<$spec as Solve>::Learned)),+
        }

        const REGISTERED: &[ModelKind] = &[$(ModelKind::$kind),+];

        impl ModelKind {
            /// Its name on the command line and in JSON.
            pub fn key(self) -> &'static str {
                match self { $(Self::$kind => $key),+ }
            }

            /// Its colour in every chart.
            pub fn colour(self) -> Colour {
                match self { $(Self::$kind => $colour),+ }
            }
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
        }

        impl Member for Spec {
            fn key(&self) -> &'static str {
                match self {
                    Self::Blend(blend) if let Some(one) = blend.copied() => one.key(),
                    _ => self.kind().key(),
                }
            }

            fn about(&self) -> &dyn Kind {
                match self {
                    $(Self::$kind(spec) => spec),+
                }
            }
        }

        impl Solve for Spec {
            type Learned = Classifier;

            fn fit(&self, rows: &Training, engine: Engine) -> Result<Fitted<Classifier>> {
                match self {
                    $(Self::$kind(spec) => Ok(spec.fit(rows, engine)?.map(Classifier::$kind))),+
                }
            }
        }

        impl Learned for Classifier {
            fn score(&self, records: &Records, scores: &mut Array2<f64>) -> Result<()> {
                match self {
                    $(Self::$kind(learned) => learned.score(records, scores)),+
                }
            }

            fn is_consistent(&self, features: usize, classes: usize) -> bool {
                match self {
                    $(Self::$kind(learned) => learned.is_consistent(features, classes)),+
                }
            }
        }
    };
}

register! {
    Tree(tree::TreeSpec, "tree", Colour::Tree),
    Knn(knn::KnnSpec, "knn", Colour::Knn),
    Bayes(bayes::BayesSpec, "bayes", Colour::Bayes),
    Logistic(logistic::LogisticSpec, "logistic", Colour::Logistic),
    Boosting(boosting::BoostingSpec, "boosting", Colour::Boosting),
    Forest(forest::ForestSpec, "forest", Colour::Forest),
    Mlp(mlp::MlpSpec, "mlp", Colour::Mlp) => #[serde(rename = "network")],
    Linear(least_squares::LeastSquaresSpec, "linear", Colour::Logistic),
    Network(neural_network::NetworkSpec, "network", Colour::Other(1)) => #[serde(rename = "neural_network")],
    Pairs(pairs::PairsSpec, "pairs", Colour::Other(2)),
    Blend(Blend<Spec>, "blend", Colour::Blend),
    #[serde(skip)]
    Own(own::OwnSpec, "own", Colour::Other(0)),
    // Its three forms have names of their own, and serde wants such a variant last.
    Svm(svm::SvmSpec, "svm", Colour::Svm) => #[serde(untagged)],
}

/// Hands the public builders to a macro: `settings` makes them learners, and `show` displays them.
macro_rules! for_each_builder {
    ($apply:ident) => {
        $apply!(
            $crate::Svm,
            $crate::Tree,
            $crate::Logistic,
            $crate::Mlp,
            $crate::Knn,
            $crate::Bayes,
            $crate::Boosting,
            $crate::Forest,
            $crate::LeastSquares,
            $crate::NeuralNetwork
        );
    };
}
pub(crate) use for_each_builder;

impl Classifier {
    /// Checks the rows and the scores.
    pub(super) fn scores(
        &self,
        records: &Records,
        features: usize,
        classes: usize,
    ) -> Result<Array2<f64>> {
        if records.ncols() != features {
            return Err(wrong_width(features, records.ncols()));
        }
        let is_faulty = |(_, stored): &(usize, Stored)| match stored {
            Stored::Numbers(all) => !all.iter().fold(true, |all, value| all & value.is_finite()),
            Stored::Codes(_) => false,
        };
        if let Some((feature, _)) = records.stored(0..features).find(is_faulty) {
            return Err(not_finite(feature + 1));
        }
        let mut scores = Array2::zeros((records.nrows(), classes).f());
        self.score(records, &mut scores)?;
        check_finite(scores)
    }
}

pub(super) fn check_finite(scores: Array2<f64>) -> Result<Array2<f64>> {
    match scores.fold(true, |all, score| all & score.is_finite()) {
        true => Ok(scores),
        false => Err(messages::scores_overflowed()),
    }
}

impl ModelKind {
    /// The four kinds of the studies, in the order of the tables.
    pub const ALL: &'static [Self] = &[Self::Svm, Self::Tree, Self::Logistic, Self::Mlp];

    /// Their counterparts for a task.
    #[doc(hidden)]
    pub fn usual(task: Task) -> &'static [Self] {
        match task {
            Task::Classification => Self::ALL,
            Task::Regression => &[Self::Svm, Self::Tree, Self::Linear, Self::Mlp],
        }
    }

    /// Its name in tables and charts.
    pub fn name(self) -> Text {
        Spec::default_of(self).about().name()
    }
}

impl FromStr for ModelKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let mut kinds = REGISTERED.to_vec();
        kinds.retain(|kind| !matches!(kind, Self::Own | Self::Blend | Self::Pairs));
        kinds.sort_short_by_key(|&kind| kind as usize);
        by_key("model", &kinds, Self::key, name)
    }
}
