//! What any model must do to be trained, evaluated and compared.

use std::any::{Any, type_name};

use ndarray::Array2;

use super::training::Training;
use crate::base::{Result, Text};
use crate::prep::Task;

/// A way to fit a model. Every call that takes a model's settings takes a learner.
///
/// [`svm`](crate::svm), [`tree`](crate::tree), [`logistic`](crate::logistic) and
/// [`mlp`](crate::mlp) are learners. [`learner`](crate::learner) makes one from two closures, and
/// [`from_linfa`](crate::from_linfa) from a linfa estimator. A panic, a score that is not finite
/// and scores of the wrong shape all become errors that name the learner.
///
/// ```
/// use cotejo::prelude::*;
///
/// /// Gives every row the shares that the classes have in the training rows.
/// struct Shares;
///
/// impl Learner for Shares {
///     fn fit(&self, rows: &Training) -> Result<Box<dyn Scorer>> {
///         let shares = rows.one_hot().sum_axis(Axis(0)) / rows.labels().len() as f64;
///         Ok(Box::new(move |records: &Array2<f64>| {
///             Ok(Array2::zeros((records.nrows(), shares.len())) + &shares)
///         }))
///     }
/// }
///
/// let data = prep(&wine()?, "quality")?;
/// let comparison = Compare::new().model(tree()).model(Shares).run(&data)?;
/// assert_eq!(comparison.results()[1].name().en(), "Shares");
/// assert_eq!(comparison.results()[1].mean_accuracy(), data.baseline_accuracy());
/// # Ok::<(), Error>(())
/// ```
#[doc(alias = "estimator")]
pub trait Learner: Any + Send + Sync {
    /// Learns from the training rows. It is called afresh for each run and each fold.
    fn fit(&self, rows: &Training) -> Result<Box<dyn Scorer>>;

    /// Its name in tables and charts. The default is the name of the type.
    fn name(&self) -> Text {
        let path = type_name::<Self>().split('<').next().unwrap_or_default();
        path.rsplit("::").next().unwrap_or_default().into()
    }

    /// Its settings, such as `k 5`, which tell the candidates of a grid search apart.
    fn describe(&self) -> Option<String> {
        None
    }

    /// Whether it can do this task. The default is classification alone. A regressor learns from
    /// [`Training::values`], and its scores are one column of predictions.
    fn supports(&self, task: Task) -> bool {
        task == Task::Classification
    }

    /// Whether each row's scores lie from 0 to 1 and add up to 1. Calibration curves need that.
    fn has_probabilities(&self) -> bool {
        false
    }
}

/// What a [`Learner`] learned. A closure with the signature of [`scores`](Self::scores) is one.
///
/// ```
/// use cotejo::prelude::*;
///
/// struct Weights(Array2<f64>);
///
/// impl Scorer for Weights {
///     fn scores(&self, records: &Array2<f64>) -> Result<Array2<f64>> {
///         Ok(records.dot(&self.0))
///     }
/// }
///
/// assert_eq!(Weights(array![[-1.0, 1.0]]).scores(&array![[2.0]])?, array![[-2.0, 2.0]]);
/// # Ok::<(), Error>(())
/// ```
pub trait Scorer: Send + Sync {
    /// A row for each record and a column for each class; the highest score wins. For
    /// regression there is one column, which holds the predictions.
    ///
    /// Cotejo passes at least one record, with the features of the training rows, all finite.
    fn scores(&self, records: &Array2<f64>) -> Result<Array2<f64>>;
}

impl<F: Fn(&Array2<f64>) -> Result<Array2<f64>> + Send + Sync> Scorer for F {
    fn scores(&self, records: &Array2<f64>) -> Result<Array2<f64>> {
        self(records)
    }
}
