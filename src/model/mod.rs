//! Settings say what to fit, an engine fits it, and every engine returns the same [`Model`].
//!
//! No part imports one that imports it. From the bottom: the contracts (`problem`, `training`,
//! `learner`, `contract`), the shared `numerics`, one folder for each kind, their registration in
//! `kinds`, and then `settings` and `trained`, which dispatch.

#[macro_use]
mod builder;
#[macro_use]
mod dispatch;

mod bayes;
mod binning;
mod blend;
mod boosting;
mod cart;
mod checks;
mod coefficients;
mod conformal;
mod contract;
mod engine;
mod ensemble;
mod file;
mod forest;
mod intervals;
mod kinds;
mod knn;
mod learner;
mod least_squares;
mod logistic;
pub(crate) mod messages;
mod mlp;
mod neural_network;
mod numerics;
mod own;
mod pairs;
mod predicting;
mod problem;
mod ranges;
mod settings;
mod shapley;
mod stacked;
mod stacker;
mod summary;
mod summary_parts;
mod svm;
mod target_scale;
mod trained;
mod training;
mod tree;
mod tree_shap;
mod tree_summary;
mod tuning;

pub use bayes::{Bayes, bayes};
pub use boosting::{Boosting, boosting};
pub use checks::check_learner;
pub use coefficients::Coefficients;
pub use engine::Engine;
pub use forest::{Forest, forest};
pub use kinds::ModelKind;
pub use knn::{Knn, knn};
pub use learner::{Learner, Scorer};
pub use least_squares::{LeastSquares, lasso, linear, ridge};
pub use logistic::{Logistic, logistic};
pub use mlp::{Mlp, mlp};
pub use neural_network::{NeuralNetwork, neural_network};
pub use own::{Answers, FnLearner, from_linfa, from_linfa_with, learner};
pub use predicting::{FileJob, FilePredictions, Predictions};
pub use settings::Settings;
pub use svm::{Kernel, Svm, svm};
pub use trained::{Model, train};
pub use training::Training;
pub use tree::{Tree, tree};

pub(crate) use bayes::{Distributions, Likelihood};
pub(crate) use binning::BinMapper;
pub(crate) use boosting::{Boosted, BoostingSpec};
pub(crate) use ensemble::foreign::ForeignTree;
pub(crate) use forest::{FittedForest, ForestSpec};
pub(crate) use kinds::{Classifier, Spec, for_each_builder};
pub(crate) use knn::Neighbours;
pub(crate) use numerics::default_reg;
pub(crate) use numerics::linear::{Equation, Linear, softmax};
pub(crate) use numerics::network::Network;
pub(crate) use problem::{Fitted, Problem, Report};
pub(crate) use settings::FitOnSpark;
pub(crate) use shapley::Explainer;
pub(crate) use stacker::{MemberWeight, Stacker, logit};
pub(crate) use summary_parts::{Errors, Lazy, TestScore};
pub(crate) use svm::{Machine, SvmSpec};
pub(crate) use target_scale::TargetScale;
pub(crate) use trained::{Parts, decide, same_classes, train_with_validation};
pub(crate) use training::Weighting;
pub(crate) use tree::{DecisionTree, Node, TreeSplit};
pub(crate) use tuning::Costs;
