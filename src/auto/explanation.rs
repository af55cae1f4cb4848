//! Why one row gets its prediction: Shapley values, by sampling.

use ndarray::{Array2, ShapeBuilder, s};
use rand::seq::SliceRandom;

use super::influence::columns_to_ask;
use super::messages;
use crate::base::interrupt::checkpoint;
use crate::base::{Notice, Result};
use crate::draw::Provenance;
use crate::eval::sample;
use crate::model::{Model, Prepared};
use crate::prep::{Data, seeded};
use crate::read::Table;

/// The training rows that the row is compared with.
const STARTS: usize = 100;

/// What each column adds to one row's probability. [`Choice::explain`](crate::Choice::explain)
/// has an example.
#[derive(Clone)]
pub struct Explanation {
    pub(crate) label: String,
    pub(crate) usual: f64,
    pub(crate) probability: f64,
    /// Each column, the row's value and what it adds; the largest first.
    pub(crate) pushes: Vec<(String, String, f64)>,
    pub(crate) notices: Vec<Notice>,
    pub(crate) provenance: Provenance,
}

impl Explanation {
    /// The label that the row gets.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The row's probability of that label.
    pub fn probability(&self) -> f64 {
        self.probability
    }

    /// The mean probability of that label in the training rows that it is compared with.
    pub fn usual(&self) -> f64 {
        self.usual
    }

    /// What each column adds on the way from [`usual`](Self::usual) to
    /// [`probability`](Self::probability), the largest first. A wide table lists 60 columns.
    pub fn columns(&self) -> Vec<(String, f64)> {
        let pushes = self.pushes.iter();
        pushes
            .map(|(name, _, push)| (name.clone(), *push))
            .collect()
    }
}

/// Walks from each of some training rows to this one, a column at a time and in a new order.
pub(super) fn explain(
    model: &Model,
    data: &Data,
    table: &Table,
    row: usize,
) -> Result<Explanation> {
    if row >= table.rows() {
        return Err(messages::no_such_row(row, table.rows()));
    }
    let Prepared {
        table,
        records: end,
        notices,
    } = model.prepare(table, Some(row))?;
    let scores = model.scores(&end)?;
    let class = model.decide(&scores)[0];
    let columns = columns_to_ask(data);
    let starts = sample(data.train(), STARTS, data.seed()).records;
    let mut random = seeded(data.seed());
    let mut order: Vec<usize> = (0..columns.len()).collect();
    let (mut usual, mut pushes) = (0.0, vec![0.0; columns.len()]);
    for start in starts.rows() {
        checkpoint();
        order.shuffle(&mut random);
        let mut walk = Array2::zeros((columns.len() + 1, start.len()).f());
        walk.assign(&start);
        for (step, &column) in order.iter().enumerate() {
            let features = columns[column].1.clone();
            (walk.slice_mut(s![step + 1.., features.clone()])).assign(&end.slice(s![0, features]));
        }
        let chances = &model.scores(&walk)?.column(class) / starts.nrows() as f64;
        usual += chances[0];
        for (step, &column) in order.iter().enumerate() {
            pushes[column] += chances[step + 1] - chances[step];
        }
    }
    let value = |name: &str| table.texts(name).map(|mut all| all.swap_remove(row));
    let mut pushes: Vec<_> = (columns.into_iter().zip(pushes))
        .map(|((name, _), push)| (name.clone(), value(&name).unwrap_or_default(), push))
        .collect();
    pushes.sort_by(|a, b| b.2.abs().total_cmp(&a.2.abs()));
    Ok(Explanation {
        label: model.classes()[class].clone(),
        usual,
        probability: scores[(0, class)],
        pushes,
        notices,
        provenance: model.1.clone().and(&table.origin().provenance),
    })
}
