//! Why one row gets its prediction: Shapley values, estimated by sampling permutations.
//!
//! A path of shape steps × features leads from each background row to the row that is explained.

use ndarray::{Array2, ShapeBuilder, s};
use rand::seq::SliceRandom;

use super::importance::inspected_columns;
use super::messages;
use crate::base::interrupt::checkpoint;
use crate::base::{Notice, Result};
use crate::draw::Provenance;
use crate::eval::sample;
use crate::model::Model;
use crate::prep::{Data, seeded};
use crate::read::Table;

/// The training rows that the row is compared with.
const BACKGROUND_ROWS: usize = 100;

/// What each column adds to one row's probability. [`Choice::explain`](crate::Choice::explain)
/// has an example.
#[derive(Clone)]
pub struct Explanation {
    pub(crate) label: String,
    pub(crate) usual: f64,
    pub(crate) probability: f64,
    /// Each column, the row's value and its Shapley value; the largest first.
    pub(crate) shapley_values: Vec<(String, String, f64)>,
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
    #[doc(alias = "base_value", alias = "expected_value")]
    pub fn usual(&self) -> f64 {
        self.usual
    }

    /// Each column's Shapley value, the largest first. They add up to the difference between
    /// [`probability`](Self::probability) and [`usual`](Self::usual). A wide table lists 60.
    pub fn columns(&self) -> Vec<(String, f64)> {
        let all = self.shapley_values.iter();
        all.map(|(name, _, value)| (name.clone(), *value)).collect()
    }
}

/// Each path changes one column at a time, in a new random order.
pub(super) fn explain(
    model: &Model,
    data: &Data,
    table: &Table,
    row: usize,
) -> Result<Explanation> {
    if row >= table.rows() {
        return Err(messages::no_such_row(row, table.rows()));
    }
    let (table, end, notices) = model.prepare(table, Some(row))?;
    let scores = model.scores(&end)?;
    let class = model.decide(&scores)[0];
    let columns = inspected_columns(data);
    let background = sample(data.train(), BACKGROUND_ROWS, data.seed()).records;
    let mut random = seeded(data.seed());
    let mut groups: Vec<Vec<usize>> = columns.iter().map(|one| one.1.clone().collect()).collect();
    // The columns that a wide table does not list move together.
    let is_unlisted = |at: &usize| !columns.iter().any(|one| one.1.contains(at));
    groups.push((0..end.ncols()).filter(is_unlisted).collect());
    let mut order: Vec<usize> = (0..groups.len()).collect();
    let (mut usual, mut shapley) = (0.0, vec![0.0; groups.len()]);
    for start in background.rows() {
        checkpoint();
        order.shuffle(&mut random);
        let mut path = Array2::zeros((groups.len() + 1, start.len()).f());
        path.assign(&start);
        for (step, &group) in order.iter().enumerate() {
            for &feature in &groups[group] {
                path.slice_mut(s![step + 1.., feature])
                    .fill(end[(0, feature)]);
            }
        }
        let probabilities = &model.scores(&path)?.column(class) / background.nrows() as f64;
        usual += probabilities[0];
        for (step, &group) in order.iter().enumerate() {
            shapley[group] += probabilities[step + 1] - probabilities[step];
        }
    }
    let value = |name: &str| table.texts(name).map(|mut all| all.swap_remove(row));
    let mut shapley_values: Vec<_> = (columns.into_iter().zip(shapley))
        .map(|((name, _), added)| (name.clone(), value(&name).unwrap_or_default(), added))
        .collect();
    shapley_values.sort_by(|a, b| b.2.abs().total_cmp(&a.2.abs()));
    Ok(Explanation {
        label: model.classes()[class].clone(),
        usual,
        probability: scores[(0, class)],
        shapley_values,
        notices,
        provenance: model.1.clone().and(&table.origin().provenance),
    })
}
