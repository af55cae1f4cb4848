//! Rows as plain vectors, for code written from scratch.

use ndarray::Array2;
use polars::prelude::{Column, DataFrame};

use super::{Numbers, messages};
use crate::base::Result;
use crate::model::Model;
use crate::prep::{Data, Examples, Prep, Split};
use crate::read::Table;

pub(super) fn plain(records: &Array2<f64>) -> Vec<Vec<f64>> {
    records.outer_iter().map(|row| row.to_vec()).collect()
}

fn with_targets(records: &Array2<f64>, rows: &Examples) -> (Vec<Vec<f64>>, Vec<f64>) {
    (
        plain(records),
        [&rows.labels().flat()[..], &rows.values].concat(),
    )
}

/// The training rows as `(x, y)`: `x[i]` holds the features of row `i`, and `y[i]` the index of its
/// class, so 0 for "no" and 1 for "yes".
///
/// ```
/// # use cotejo::prelude::*;
/// let data = prep(&wine()?, "quality")?;
/// let (x, y) = lesson::training_rows(&data);
/// assert_eq!((x[0].len(), y.len()), (data.features().len(), data.train_rows()));
/// # Ok::<(), Error>(())
/// ```
pub fn training_rows(data: &Data) -> (Vec<Vec<f64>>, Vec<f64>) {
    with_targets(&data.train.records().matrix(), &data.train)
}

/// The test rows, in the form of [`training_rows`].
///
/// ```
/// # use cotejo::prelude::*;
/// let data = prep(&wine()?, "quality")?;
/// assert_eq!(lesson::test_rows(&data).0.len(), data.test_rows());
/// # Ok::<(), Error>(())
/// ```
pub fn test_rows(data: &Data) -> (Vec<Vec<f64>>, Vec<f64>) {
    with_targets(&data.test.records().matrix(), &data.test)
}

/// The [`training_rows`], standardised.
///
/// ```
/// # use cotejo::prelude::*;
/// let (x, _) = lesson::standardised_rows(&prep(&wine()?, "quality")?)?;
/// assert!(lesson::near(lesson::mean(&x), 0.0));
/// # Ok::<(), Error>(())
/// ```
pub fn standardised_rows(data: &Data) -> Result<(Vec<Vec<f64>>, Vec<f64>)> {
    let records = data.scaler().apply(data.train().records())?;
    Ok(with_targets(&records, &data.train))
}

/// Each test row's score for class 1 of two: its probability, if the model gives those. For a numeric
/// target, its prediction.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = lesson::invented(&["x"], [1.0, 2.0, 3.0, 4.0], [0, 0, 1, 1])?;
/// assert_eq!(lesson::test_scores(&train(&data, tree().depth(1))?, &data)?, [0.0, 0.0, 1.0, 1.0]);
/// # Ok::<(), Error>(())
/// ```
pub fn test_scores(model: &Model, data: &Data) -> Result<Vec<f64>> {
    model.check_fits(data)?;
    match data.classes().len() {
        0 | 2 => Ok(model
            .scores_of(data.test.records())?
            .column(model.outputs() - 1)
            .to_vec()),
        classes => Err(messages::needs_two_classes("test_scores", classes)),
    }
}

/// Rows made up for an example, all used both to train and to test. `x` goes row by row, and a `y`
/// above 0 is "yes".
///
/// ```
/// # use cotejo::prelude::*;
/// let x = [[2.0, 1.0], [3.0, 3.0], [9.0, 1.0], [12.0, 3.0]];
/// let data = lesson::invented(&["x₁", "x₂"], x, [0, 0, 1, 1])?;
/// assert_eq!(data.classes(), ["no", "yes"]);
/// # Ok::<(), Error>(())
/// ```
pub fn invented(features: &[&str], x: impl Numbers, y: impl Numbers) -> Result<Data> {
    data_of(features, &x.flat(), &y.flat())
}

fn data_of(features: &[&str], x: &[f64], y: &[f64]) -> Result<Data> {
    if x.len() != features.len() * y.len() {
        return Err(messages::lengths_differ(features.len() * y.len(), x.len()));
    }
    let mut columns = Vec::new();
    for (at, &name) in features.iter().enumerate() {
        let values = x.iter().skip(at).step_by(features.len());
        columns.push(Column::new(name.into(), Vec::from_iter(values.copied())));
    }
    let labels = y.iter().map(|&y| if y > 0.0 { "yes" } else { "no" });
    columns.push(Column::new("y".into(), Vec::from_iter(labels)));
    let table = Table::new(DataFrame::new(y.len(), columns)?)?;
    let options = Prep::new("y").features(features.iter().copied());
    options.split(Split::none()).run(&table)
}
