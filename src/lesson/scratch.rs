//! A model of two plain functions, as a learner.

use std::sync::Arc;

use ndarray::Array2;

use super::rows::plain;
use super::{Numbers, messages, term};
use crate::base::interrupt::checkpoint;
use crate::base::{Result, Text};
use crate::draw::{Show, View};
use crate::model::{Learner, Scorer, Settings, Training};
use crate::prep::{Scaler, Task};

type Predict = Box<dyn Fn(&[f64]) -> f64 + Send + Sync>;
type Fit = dyn Fn(&[Vec<f64>], &[f64]) -> Predict + Send + Sync;

/// Makes a model of two classes from two plain functions, to train and compare like any other.
///
/// `fit` gets rows as [`training_rows`](super::training_rows) gives them, and returns whatever it
/// learns. `predict` gets that and one row, and returns the probability of class 1.
///
/// ```
/// use cotejo::prelude::*;
///
/// fn fit(x: &[Vec<f64>], _y: &[f64]) -> f64 {
///     lesson::mean(x)
/// }
/// fn predict(cut: &f64, row: &[f64]) -> f64 {
///     if row[0] > *cut { 1.0 } else { 0.0 }
/// }
/// let data = lesson::invented(&["x"], [1.0, 2.0, 8.0, 9.0], [0, 0, 1, 1])?;
/// let ours = lesson::from_scratch("stump from scratch", fit, predict);
/// assert_eq!(evaluate(&train(&data, &ours)?, &data)?.accuracy(), 1.0);
/// # Ok::<(), Error>(())
/// ```
pub fn from_scratch<M: Send + Sync + 'static>(
    name: impl Into<Text>,
    fit: impl Fn(&[Vec<f64>], &[f64]) -> M + Send + Sync + 'static,
    predict: impl Fn(&M, &[f64]) -> f64 + Send + Sync + 'static,
) -> Scratch {
    let predict = Arc::new(predict);
    let fit = move |x: &[Vec<f64>], y: &[f64]| -> Predict {
        let (learned, predict) = (fit(x, y), predict.clone());
        Box::new(move |row| predict(&learned, row))
    };
    Scratch {
        name: term(name),
        fit: Arc::new(fit),
        standardised: false,
        signed: false,
        task: Task::Classification,
    }
}

/// What [`from_scratch`] makes. A notebook's variable can keep it: pass it by reference.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = lesson::invented(&["x"], [1.0, 2.0, 8.0, 9.0], [0, 0, 1, 1])?;
/// let ours = lesson::from_scratch("line", |_, _| 1.0, |w, row| w * row[0]);
/// let model = train(&data, ours.standardised().signed())?;
/// assert_eq!(evaluate(&model, &data)?.accuracy(), 1.0);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Scratch {
    name: Text,
    fit: Arc<Fit>,
    standardised: bool,
    signed: bool,
    task: Task,
}

impl Scratch {
    /// Both functions get rows standardised by the training rows' means and deviations.
    pub fn standardised(mut self) -> Self {
        self.standardised = true;
        self
    }

    /// `predict` returns a score that is above 0 for class 1, as an SVM's is. `y` stays 0 or 1.
    pub fn signed(mut self) -> Self {
        self.signed = true;
        self
    }

    /// Says that it learns a numeric target, and predicts its value.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let mean = lesson::from_scratch("Mean", |_, y| lesson::mean(y), |&mean, _| mean).regression();
    /// let data = prep(&wine()?, "alcohol")?;
    /// assert!(evaluate(&train(&data, &mean)?, &data)?.r2()?.abs() < 0.01);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn regression(mut self) -> Self {
        self.task = Task::Regression;
        self
    }
}

impl Learner for Scratch {
    fn fit(&self, rows: &Training) -> Result<Box<dyn Scorer>> {
        let classes = rows.classes().len();
        if classes != 2 && self.task == Task::Classification {
            return Err(messages::needs_two_classes("from_scratch", classes));
        }
        let scaler = self.standardised.then(|| Scaler::fit(rows.records()));
        let scaler = scaler.transpose()?;
        let prepare = move |records: &Array2<f64>| match &scaler {
            Some(scaler) => scaler.apply(records).map(|scaled| plain(&scaled)),
            None => Ok(plain(records)),
        };
        let predict = (self.fit)(
            &prepare(rows.records())?,
            &[&rows.labels().flat()[..], rows.values()].concat(),
        );
        let total = if self.signed { 0.0 } else { 1.0 };
        Ok(Box::new(move |records: &Array2<f64>| {
            let mut scores = Array2::zeros((records.nrows(), 2));
            for (at, row) in prepare(records)?.iter().enumerate() {
                checkpoint();
                let score = predict(row);
                (scores[(at, 0)], scores[(at, 1)]) = (total - score, score);
            }
            Ok(if classes == 0 {
                scores.slice_move(ndarray::s![.., 1..])
            } else {
                scores
            })
        }))
    }

    fn name(&self) -> Text {
        self.name.clone()
    }

    fn supports(&self, task: Task) -> bool {
        task == self.task
    }

    fn has_probabilities(&self) -> bool {
        !self.signed
    }
}

impl From<&Scratch> for Settings {
    fn from(scratch: &Scratch) -> Self {
        scratch.clone().into()
    }
}

impl Show for Scratch {
    fn view(&self) -> View {
        Settings::from(self).view()
    }
}

shows_itself!(Scratch);
