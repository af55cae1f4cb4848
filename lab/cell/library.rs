//! The one shared library that every cell links: Cotejo, and what the kernel adds to it.

pub use cotejo::*;

#[doc(hidden)]
#[path = "mod.rs"]
pub mod in_cell;

/// The `main` of the process that runs the cells.
#[doc(hidden)]
pub fn run_cells() {
    in_cell::serve(in_cell::Helper {
        interrupt: cotejo::set_interrupted,
        language: || match Lang::current() {
            Lang::En => "en",
            Lang::Es => "es",
            _ => "both",
        },
    });
}

/// Never called. A cell that keeps a variable needs the code that drops it, which is slow to
/// compile. Cells reuse these copies.
#[doc(hidden)]
pub fn drop_code() -> Vec<fn(Box<dyn std::any::Any>)> {
    macro_rules! of {
        ($($kept:ty),+ $(,)?) => {
            vec![$(
                |value| drop(value.downcast::<$kept>()),
                |value| drop(value.downcast::<Vec<$kept>>()),
                |value| drop(value.downcast::<Result<$kept>>()),
            )+]
        };
    }
    of![
        Bar,
        Boosting,
        Bayes,
        Categories,
        Cell,
        Chart,
        Choice,
        Coefficients,
        Compare,
        Comparison,
        Confusion,
        Data,
        Evaluation,
        Features,
        FnLearner,
        Forest,
        GridSearch,
        Importance,
        Knn,
        Labels,
        LearningCurve,
        Logistic,
        Mlp,
        Model,
        Predictions,
        Prep,
        Reader,
        Replication,
        Rows,
        Runs,
        Series,
        Settings,
        Split,
        String,
        Svm,
        Table,
        TableView,
        Text,
        TimeByRows,
        Tree,
        View,
        ndarray::Array1<f64>,
        ndarray::Array1<usize>,
        ndarray::Array2<f64>,
        polars::prelude::DataFrame,
        Vec<f64>,
    ]
}
