//! Learners that need no type of their own: two closures, or a linfa estimator.

use std::sync::Arc;

use linfa::Dataset;
use linfa::traits::{Fit, PredictInplace};
use ndarray::{Array1, Array2, arr1};

use super::messages;
use crate::base::{Result, Text};
use crate::model::learner::{Learner, Scorer};
use crate::model::training::{Training, one_hot};
use crate::prep::Task;

/// Makes a learner from two closures: `fit` returns whatever it learns from the training rows, and
/// `score` uses that to give its [`Answers`] for other rows.
///
/// ```
/// use cotejo::prelude::*;
///
/// let nearest = learner(
///     "Nearest neighbour",
///     |rows| Ok((rows.records().clone(), rows.labels().to_vec())),
///     |(seen, labels), records| Ok(records.map_axis(Axis(1), |row| {
///         let far = (seen - &row).pow2().sum_axis(Axis(1));
///         labels[(0..far.len()).min_by(|&a, &b| far[a].total_cmp(&far[b])).unwrap()]
///     })),
/// );
/// let data = prep(&wine()?, "quality")?.sample(200, 1)?;
/// let model = train(&data, &nearest)?;
/// assert_eq!(model.decide(&model.scores(data.train().records())?), data.train().targets());
/// # Ok::<(), Error>(())
/// ```
pub fn learner<M: Send + Sync + 'static, A: Answers>(
    name: impl Into<Text>,
    fit: impl Fn(&Training) -> Result<M> + Send + Sync + 'static,
    score: impl Fn(&M, &Array2<f64>) -> Result<A> + Send + Sync + 'static,
) -> FnLearner {
    let score = Arc::new(score);
    let fit = move |name: &Text, rows: &Training| -> Result<Box<dyn Scorer>> {
        let (learned, classes) = (fit(rows)?, rows.outputs());
        let (score, name) = (score.clone(), name.clone());
        Ok(Box::new(move |records: &Array2<f64>| {
            score(&learned, records)?.into_scores(&name, classes)
        }))
    };
    FnLearner {
        name: name.into(),
        fit: Arc::new(fit),
        probabilities: A::ARE_PROBABILITIES,
        task: Task::Classification,
    }
}

/// Makes a learner from the parameters of a linfa estimator that predicts classes. It gets the
/// features in their own units, and no weights.
///
/// ```
/// use cotejo::prelude::*;
///
/// let theirs = from_linfa("Naive Bayes", linfa_bayes::GaussianNb::params());
/// let comparison = Compare::new().model(tree()).model(theirs).run(&prep(&wine()?, "quality")?)?;
/// assert_eq!(comparison.results().len(), 2);
/// # Ok::<(), Error>(())
/// ```
pub fn from_linfa<P, E>(name: impl Into<Text>, params: P) -> FnLearner
where
    P: Fit<Array2<f64>, Array1<usize>, E> + Send + Sync + 'static,
    P::Object: PredictInplace<Array2<f64>, Array1<usize>> + Send + Sync + 'static,
    E: std::error::Error + From<linfa::Error> + Send + Sync + 'static,
{
    from_linfa_with(name, params, |fitted, records| {
        let mut classes = fitted.default_target(records);
        fitted.predict_inplace(records, &mut classes);
        classes
    })
}

/// [`from_linfa`] for an estimator that can give more than classes. linfa has no trait for that,
/// so `score` asks the fitted estimator for its [`Answers`], with the classes in index order.
///
/// ```
/// use cotejo::prelude::*;
/// use linfa_logistic::MultiLogisticRegression;
///
/// let params = MultiLogisticRegression::new().max_iterations(5);
/// let theirs = from_linfa_with("Softmax", params, |fitted, x| fitted.predict_probabilities(x));
/// assert!(train(&prep(&wine()?, "quality")?, theirs.probabilities())?.has_probabilities());
/// # Ok::<(), Error>(())
/// ```
pub fn from_linfa_with<P, E, A: Answers>(
    name: impl Into<Text>,
    params: P,
    score: impl Fn(&P::Object, &Array2<f64>) -> A + Send + Sync + 'static,
) -> FnLearner
where
    P: Fit<Array2<f64>, Array1<usize>, E> + Send + Sync + 'static,
    P::Object: Send + Sync + 'static,
    E: std::error::Error + From<linfa::Error> + Send + Sync + 'static,
{
    // Ours are stored column by column, and some of linfa's crates take a row for a slice.
    let by_row = |records: &Array2<f64>| records.as_standard_layout().into_owned();
    let name = name.into();
    learner(
        name.clone(),
        move |rows| {
            let dataset = Dataset::new(by_row(rows.records()), arr1(rows.labels()));
            params
                .fit(&dataset)
                .map_err(|cause| messages::estimator_failed(&name, &cause).caused_by(cause))
        },
        move |fitted, records| Ok(score(fitted, &by_row(records))),
    )
}

type FitFn = dyn Fn(&Text, &Training) -> Result<Box<dyn Scorer>> + Send + Sync;

/// What [`learner`] and [`from_linfa`] make. A notebook's variable can keep it: pass it by
/// reference, or clone it, which is cheap.
#[derive(Clone)]
#[must_use]
pub struct FnLearner {
    name: Text,
    fit: Arc<FitFn>,
    probabilities: bool,
    task: Task,
}

impl FnLearner {
    /// Says that each row's scores lie from 0 to 1 and add up to 1.
    pub fn probabilities(mut self) -> Self {
        self.probabilities = true;
        self
    }

    /// Says that it predicts a number: it learns from [`Training::values`], and answers with an
    /// `Array1<f64>`.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let mean = learner(
    ///     "Mean",
    ///     |rows| Ok(lesson::mean(rows.values())),
    ///     |&mean, records| Ok(Array1::from_elem(records.nrows(), mean)),
    /// );
    /// let data = prep(&wine()?, "alcohol")?;
    /// assert!(evaluate(&train(&data, mean.regression())?, &data)?.r2()?.abs() < 0.01);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn regression(mut self) -> Self {
        self.task = Task::Regression;
        self
    }
}

impl Learner for FnLearner {
    fn fit(&self, rows: &Training) -> Result<Box<dyn Scorer>> {
        (self.fit)(&self.name, rows)
    }

    fn name(&self) -> Text {
        self.name.clone()
    }

    fn supports(&self, task: Task) -> bool {
        task == self.task
    }

    fn has_probabilities(&self) -> bool {
        self.probabilities
    }
}

/// What the scoring closure of a [`learner`] may return.
///
/// | type | for each row |
/// |---|---|
/// | `Array1<usize>` | the index of its class, which then scores 1 and the others 0 |
/// | `Array1<f64>` | the probability of class 1, when there are two classes; or a [regressor](FnLearner::regression)'s prediction |
/// | `Array2<f64>` | a score for each class; the highest wins |
#[diagnostic::on_unimplemented(
    note = "return classes as `Array1<usize>`, probabilities of class 1 as `Array1<f64>`, or a score for each class as `Array2<f64>`"
)]
pub trait Answers {
    #[doc(hidden)]
    const ARE_PROBABILITIES: bool = false;

    #[doc(hidden)]
    fn into_scores(self, learner: &Text, classes: usize) -> Result<Array2<f64>>;
}

impl Answers for Array1<usize> {
    fn into_scores(self, learner: &Text, classes: usize) -> Result<Array2<f64>> {
        if classes == 1 {
            return Err(messages::classes_for_a_number(learner));
        }
        match self.iter().find(|&&class| class >= classes) {
            Some(&class) => Err(messages::no_such_class(learner, class, classes)),
            None => Ok(one_hot(&self.to_vec(), classes)),
        }
    }
}

impl Answers for Array1<f64> {
    const ARE_PROBABILITIES: bool = true;

    fn into_scores(self, learner: &Text, classes: usize) -> Result<Array2<f64>> {
        if classes == 1 {
            return Ok(self.insert_axis(ndarray::Axis(1)));
        } else if classes != 2 {
            return Err(messages::one_probability(learner, classes));
        }
        let both = |(row, class): (usize, usize)| [1.0 - self[row], self[row]][class];
        Ok(Array2::from_shape_fn((self.len(), 2), both))
    }
}

impl Answers for Array2<f64> {
    fn into_scores(self, _: &Text, _: usize) -> Result<Array2<f64>> {
        Ok(self)
    }
}
