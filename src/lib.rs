//! Compare models honestly, in a notebook or a terminal, in English and Spanish.
//!
//! Cotejo takes a table to a verdict in five calls. Each call has defaults, and a builder for when
//! they do not suit.
//!
//! | call | with options | gives |
//! |---|---|---|
//! | [`load`] | [`Reader`] | a [`Table`] |
//! | [`prep()`] | [`Prep`] | [`Data`]: training and test rows |
//! | [`train`] | [`svm`], [`tree`], [`logistic`], [`mlp`] | a [`Model`] |
//! | [`evaluate`] | | an [`Evaluation`] |
//! | [`compare`] | [`Compare`] | a [`Comparison`] |
//!
//! [`auto()`] does the last three in one call, over every kind of model, and hands back one.
//!
//! This page goes through them in order. Try each example in a notebook cell, or in a
//! `fn main() -> Result<()>`. Those that write a file leave it in the current folder.
//!
//! # A first model
//!
//! [`wine`] is a table of 1,599 red wines that comes with the crate. We learn the tasters'
//! `quality` from the other columns, and then test on wines that the model has never seen.
//!
//! ```
//! use cotejo::prelude::*;
//!
//! let table = wine()?;
//! let data = prep(&table, "quality")?;
//! let model = train(&data, tree())?;
//! let evaluation = evaluate(&model, &data)?;
//!
//! println!("{evaluation}");
//! assert!(evaluation.accuracy() > evaluation.baseline_accuracy());
//! # Ok::<(), Error>(())
//! ```
//!
//! The *baseline* always answers the commonest class. An accuracy means little until you know the
//! baseline's, so Cotejo shows the two together. In a notebook, leave out `println!`: the last
//! value of a cell shows itself, charts included.
//!
//! # Reading your own file
//!
//! [`load`] reads CSV, TSV, Excel and Parquet, and works out the separator, the decimal mark and
//! the encoding. What it cannot know, such as a word that stands for a missing value, you tell a
//! [`Reader`].
//!
//! ```
//! use cotejo::prelude::*;
//!
//! # let folder = tempfile::tempdir()?;
//! let path = "clients.csv";
//! # let path = &folder.path().join(path);
//! let rows = "age;balance;job\n31;10,5;cook\n58;7,25;unknown\n";
//! std::fs::write(path, rows).expect("a writable folder");
//!
//! let table = load(path)?;
//! assert_eq!(table.numbers("balance")?, [10.5, 7.25]);
//!
//! let table = Reader::new().missing(["unknown"]).load(path)?;
//! assert_eq!(table.texts("job")?, ["cook", ""]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A table holds a polars `DataFrame`. [`Table::frame`] returns it, and [`Table::new`] takes one.
//!
//! # Preparing the rows
//!
//! [`prep()`] sets 30% of each class aside for testing. From the rest alone it learns how to impute
//! missing values and encode text, so nothing about the test rows reaches the model. [`Prep`]
//! chooses the columns, the [`Split`] and the seed. One seed always gives the same rows.
//!
//! ```
//! use cotejo::prelude::*;
//!
//! let options = Prep::new("quality").without(["density"]).split(Split::stratified(0.8)).seed(7);
//! let data = options.run(&wine()?)?;
//!
//! assert_eq!(data.features().len(), 10);
//! assert_eq!(data.test().records(), options.run(&wine()?)?.test().records());
//! # Ok::<(), Error>(())
//! ```
//!
//! # Choosing settings
//!
//! A model's settings are chained onto its function. The training rows would always favour the
//! deepest tree, and choosing the depth by the test rows would spoil the test. [`grid_search`]
//! chooses by cross-validation on the training rows instead.
//!
//! ```
//! use cotejo::prelude::*;
//!
//! let data = prep(&wine()?, "quality")?;
//! let candidates = [2, 4, 8].map(|depth| tree().depth(depth));
//! let search = grid_search(&data, candidates, 5, Metric::Accuracy)?;
//!
//! println!("{}", search.best().describe());
//! assert!(evaluate(search.model(), &data)?.accuracy() > data.baseline_accuracy());
//! # Ok::<(), Error>(())
//! ```
//!
//! # Comparing models
//!
//! Two accuracies nearly always differ, if only by the luck of the split. A [`Comparison`] tests
//! each difference, and its verdict names a winner only when the evidence does. [`compare`] tries
//! the four kinds of model; [`Compare`] takes the ones that you name.
//!
//! ```
//! use cotejo::prelude::*;
//!
//! let data = prep(&wine()?, "quality")?;
//! let comparison = Compare::new().model(tree()).model(logistic()).folds(5).run(&data)?;
//!
//! println!("{}", comparison.verdict());
//! assert_eq!(comparison.results().len(), 2);
//! assert!(comparison.standings().iter().any(|standing| standing.is_baseline()));
//! # Ok::<(), Error>(())
//! ```
//!
//! # Predicting, now and later
//!
//! A model remembers how its rows were prepared, so it predicts from a raw table. It saves as one
//! JSON file.
//!
//! ```
//! use cotejo::prelude::*;
//!
//! # let folder = tempfile::tempdir()?;
//! let path = "model.json";
//! # let path = &folder.path().join(path);
//! let model = train(&prep(&wine()?, "quality")?, tree())?;
//! model.save(path)?;
//!
//! let wines = wine()?.head(5);
//! let predictions = Model::load(path)?.predict(&wines)?;
//! assert_eq!(predictions.labels(), model.predict(&wines)?.labels());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A saved model can also be [evaluated](Model::evaluate) on a later table, and
//! [explain](Model::explain) a row. [`Model::with_costs`] sets its threshold by the cost of each
//! error, and [`Model::refit`] lets it learn from the test rows too.
//!
//! # Predicting a number
//!
//! The same calls serve a numeric target. The baseline then answers the mean, and each prediction
//! comes with a 90% interval.
//!
//! ```
//! use cotejo::prelude::*;
//!
//! let data = prep(&wine()?, "alcohol")?;
//! let model = train(&data, linear())?;
//! assert!(evaluate(&model, &data)?.r2()? > 0.6);
//!
//! let predictions = model.predict(&wine()?.head(1))?;
//! let (value, (low, high)) = (predictions.values()?[0], predictions.intervals()?[0]);
//! assert!(low < value && value < high);
//! # Ok::<(), Error>(())
//! ```
//!
//! # Errors and notices
//!
//! Whatever fails returns an [`Error`], whose message gives the cause and the remedy and whose
//! [kind](ErrorKind) is for programs. A warning, such as a column that leaks the target, is a
//! [`Notice`] on the result. Both are written in English and in Spanish: [`Lang::set`] or the
//! variable `COTEJO_LANG` chooses which is shown.
//!
//! ```
//! use cotejo::prelude::*;
//!
//! let error = prep(&wine()?, "qualty").unwrap_err();
//! assert_eq!(error.kind(), ErrorKind::Column);
//! assert!(error.message().en().contains("quality"));
//! assert!(error.message().es().contains("columna"));
//! # Ok::<(), Error>(())
//! ```
//!
//! # Your own tables and charts
//!
//! [`TableView`] and [`Chart`] are what Cotejo's own results are shown with. [`text!`] gives a
//! label both languages, and [`show!`] puts several things in one cell.
//!
//! ```
//! use cotejo::prelude::*;
//!
//! let data = prep(&wine()?, "quality")?;
//! let mut sizes = Vec::new();
//! for depth in 1..=5 {
//!     let leaves = train(&data, tree().depth(depth))?.leaves().unwrap_or(0);
//!     sizes.push((depth as f64, leaves as f64));
//! }
//! let (depth, leaves) = (text!("Depth", "Profundidad"), text!("Leaves", "Hojas"));
//! let chart = Chart::xy(text!("How a tree grows", "Cómo crece un árbol"), depth, leaves)
//!     .series(Series::line("", sizes).colour(Colour::Tree));
//!
//! assert!(chart.svg()?.starts_with("<svg"));
//! # Ok::<(), Error>(())
//! ```
//!
//! For any other picture there is [`plotters`], which draws these charts. Its prelude and ours both
//! have a `Text`, so import it inside a block, where its names come first. A cell that ends in the
//! block shows the figure.
//!
//! ```
//! use cotejo::prelude::*;
//!
//! let alcohol = wine()?.numbers("alcohol")?;
//! # let figure =
//! {
//!     use cotejo::plotters::prelude::*;
//!
//!     evcxr_figure((480, 160), |root| {
//!         root.fill(&WHITE)?;
//!         let mut chart = ChartBuilder::on(&root)
//!             .margin(10)
//!             .x_label_area_size(40)
//!             .build_cartesian_2d(7f32..15f32, 0..2)?;
//!         chart.configure_mesh().disable_y_mesh().x_desc("alcohol").draw()?;
//!         chart.draw_series([Boxplot::new_horizontal(1, &Quartiles::new(&alcohol)).width(40)])?;
//!         Ok(())
//!     })
//! }
//! # ;
//! # let output = format!("{figure:?}");
//! # assert!(output.starts_with("EVCXR_BEGIN_CONTENT text/html") && output.contains("alcohol"));
//! # Ok::<(), Error>(())
//! ```
//!
//! # Where to go next
//!
//! - [`learning_curve`], [`importance`], [`tune_threshold`] and [`time_by_rows`] examine a model
//!   further.
//! - [`study()`] runs a published comparison again on the [`bank`] data, beside its reported
//!   figures.
//! - [`provenance`] lists the files, seeds and versions behind your results.
//! - [`polars`], [`ndarray`] and [`linfa`] are re-exported in the versions that match Cotejo's
//!   types.

#[macro_use]
mod base;
#[macro_use]
mod draw;

mod auto;
mod eval;
mod inspect;
pub mod lesson;
mod model;
mod prep;
mod read;
mod show;
mod spark;
mod study;

pub use auto::{Auto, Choice, Effort, auto};
#[doc(hidden)]
pub use base::interrupt::set_interrupted;
pub use base::{Error, ErrorKind, Lang, Notice, NoticeKind, Result, Text};
#[doc(hidden)]
pub use base::{Output, check_outputs};
pub use draw::{Bar, Cell, Chart, Colour, Provenance, Series, Show, TableView, View};
pub use draw::{provenance, slider};
pub use eval::{Compare, Comparison, Difference, Failure, Outcome, Standing, compare};
pub use eval::{Confusion, Evaluation, Metric, Runs, Subgroups, evaluate, repeat, tune_threshold};
pub use eval::{GridSearch, Importance, grid_search, importance, importance_by};
pub use eval::{LearningCurve, TimeByRows, learning_curve, learning_curve_by, time_by_rows};
pub use inspect::{Explanation, PartialDependence};
pub use model::{Answers, FnLearner, Learner, Scorer, Training};
pub use model::{Bayes, Knn, bayes, knn};
pub use model::{Boosting, Forest, boosting, forest};
pub use model::{Coefficients, Engine, Kernel, Model, ModelKind, Predictions, Settings, train};
#[doc(hidden)]
pub use model::{FileJob, FilePredictions};
pub use model::{LeastSquares, NeuralNetwork, lasso, linear, neural_network, ridge};
pub use model::{Logistic, Mlp, Svm, Tree, logistic, mlp, svm, tree};
pub use model::{check_learner, from_linfa, from_linfa_with, learner};
pub use prep::{Categories, Data, Features, Labels, Prep, Rows, Scaler, Split, Task, prep};
pub use read::{Bank, Reader, Row, Table, bank, load, wine};
pub use show::{closing_table, explore};
pub use spark::{Spark, SparkExecutor, SparkFile, SparkStatus};
pub use study::{Published, Replicate, Replication, Study, study};

pub use {linfa, linfa_logistic, linfa_svm, linfa_trees, ndarray, plotters, polars};

/// Everything a notebook needs: `use cotejo::prelude::*;`.
pub mod prelude {
    // A new name here can clash with one in a released notebook, so each is listed by hand.
    // plotters is left out: it would be ambiguous in a notebook that has a plotters of its own.
    #[doc(no_inline)]
    pub use crate::{
        Answers, Auto, Bank, Bar, Bayes, Boosting, Categories, Cell, Chart, Choice, Coefficients,
        Colour, Compare, Comparison, Confusion, Data, Difference, Effort, Engine, Error, ErrorKind,
        Evaluation, Explanation, Failure, Features, FnLearner, Forest, GridSearch, Importance,
        Kernel, Knn, Labels, Lang, Learner, LearningCurve, LeastSquares, Logistic, Metric, Mlp,
        Model, ModelKind, Notice, NoticeKind, Outcome, Predictions, Prep, Provenance, Published,
        Reader, Replicate, Replication, Result, Rows, Runs, Scaler, Scorer, Series, Settings, Show,
        Spark, SparkExecutor, SparkFile, SparkStatus, Split, Standing, Study, Svm, Table,
        TableView, Task, Text, TimeByRows, Training, Tree, View, auto, bank, bayes, boosting,
        check, check_learner, closing_table, compare, evaluate, explore, forest, from_linfa,
        from_linfa_with, grid_search, importance, importance_by, knn, lasso, learner,
        learning_curve, learning_curve_by, lesson, linear, load, logistic, mlp, neural_network,
        prep, provenance, repeat, ridge, row, show, slider, study, svm, text, time_by_rows, train,
        tree, tune_threshold, wine,
    };
    #[doc(hidden)]
    pub use crate::{draw::SeriesBesidePolars as _, prelude, set_interrupted};
    pub use crate::{linfa, linfa_logistic, linfa_svm, linfa_trees, ndarray, polars};
    pub use ndarray::{Array1, Array2, Axis, array};
    pub use polars::df;
    pub use polars::prelude::DataFrame;
}
