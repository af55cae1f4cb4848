//! Settings say what to fit, an engine fits it, and every engine returns the same [`Model`].

mod builders;
pub(crate) mod classifier;
mod estimator;
mod file;
mod linfa_engine;
mod native;
pub(crate) mod pairs;
mod predictions;
mod ranges;
pub(crate) mod settings;
mod spark;
mod trained;
pub(crate) mod tree;

pub use builders::{Logistic, Mlp, Svm, Tree, logistic, mlp, svm, tree};
pub use predictions::Predictions;
pub use settings::{Engine, Kernel, ModelKind, Settings};
pub use spark::{Spark, SparkExecutor, SparkFile, SparkStatus};
pub use trained::{Model, train};

pub(crate) use file::FORMAT_VERSION;
