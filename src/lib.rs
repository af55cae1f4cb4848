//! Compare classifiers honestly, in a notebook or a terminal, in English and Spanish.

#[macro_use]
mod base;
#[macro_use]
mod draw;

mod eval;
mod model;
mod prep;
mod read;
mod show;
mod spark;
mod study;

pub use base::{Error, ErrorKind, Lang, Notice, NoticeKind, Result, Text};
pub use draw::{Bar, Cell, Chart, Colour, Series, Show, TableView, View, provenance};
pub use eval::{Compare, Comparison, Difference, Failure, Outcome, Standing, compare};
pub use eval::{Confusion, Evaluation, Metric, Runs, evaluate, repeat, tune_threshold};
pub use eval::{GridSearch, Importance, grid_search, importance, importance_by};
pub use eval::{LearningCurve, TimeByRows, learning_curve, learning_curve_by, time_by_rows};
pub use model::{Engine, Kernel, Model, ModelKind, Predictions, Settings, train};
pub use model::{Logistic, Mlp, Svm, Tree, logistic, mlp, svm, tree};
pub use prep::{Categories, Data, Features, Labels, Prep, Rows, Scaler, Split, prep};
pub use read::{Bank, Reader, Table, bank, load, wine};
pub use show::{Coefficients, closing_table};
pub use spark::{Spark, SparkExecutor, SparkFile, SparkStatus};
pub use study::{Published, Replicate, Replication, Study, study};

pub use {linfa, linfa_logistic, linfa_svm, linfa_trees, ndarray, plotters, polars};

/// Everything a notebook needs: `use cotejo::prelude::*;`.
pub mod prelude {
    pub use crate::*;
    pub use ndarray::{Array1, Array2, Axis, array};
    pub use polars::df;
    pub use polars::prelude::DataFrame;
    // Left out, or the name would be ambiguous in a notebook that has a plotters of its own.
    #[allow(hidden_glob_reexports, unused_imports)]
    use crate::plotters;
}
