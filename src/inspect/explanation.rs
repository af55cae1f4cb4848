//! Why one row gets its prediction.

use super::messages;
use crate::base::{Notice, Result, SortShort};
use crate::draw::Provenance;
use crate::model::{Explainer, Model};
use crate::read::{Table, take_rows, texts_of};

const MOST_COLUMNS: usize = 60;

/// What each column adds to one row's probability or predicted number. [`Model::explain`] has an example.
#[derive(Clone)]
pub struct Explanation {
    pub(crate) label: String,
    pub(crate) usual: f64,
    pub(crate) probability: f64,
    pub(crate) has_probabilities: bool,
    /// For a numeric target: the prediction interval.
    pub(crate) interval: Option<(f64, f64)>,
    pub(crate) is_sampled: bool,
    /// Each column, the row's value and its Shapley value; the largest first.
    pub(crate) shapley_values: Vec<(String, String, f64)>,
    pub(crate) notices: Vec<Notice>,
    pub(crate) provenance: Provenance,
}

impl Explanation {
    /// The label that the row gets, or the name of a numeric target.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The row's probability of that label. For an SVM, its score. For a numeric target, the
    /// prediction.
    pub fn probability(&self) -> f64 {
        self.probability
    }

    /// The same for a typical training row: what the model answers when it knows no column.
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

impl Model {
    /// Why the model predicts what it does for one `row` of `table`, counted from 0.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let table = wine()?;
    /// let why = train(&prep(&table, "quality")?, forest())?.explain(&table, 0)?;
    /// let total: f64 = why.columns().iter().map(|(_, shapley)| shapley).sum();
    /// assert!((why.usual() + total - why.probability()).abs() < 1e-9);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "shap", alias = "shapley")]
    pub fn explain(&self, table: &Table, row: usize) -> Result<Explanation> {
        if row >= table.rows() {
            return Err(messages::no_such_row(row, table.rows()));
        }
        let explainer = Explainer::new(self, "explain")?;
        let (table, mut notices) = self.read_as_trained(table)?;
        let (record, found) = self.new_rows(&table, vec![row])?.encode()?;
        notices.extend(found);
        let scores = self.scores_of(&record)?;
        let class = self.decide(&scores).first().copied().unwrap_or(0);
        let values = explainer.explain(&record, &[class], messages::explaining())?;
        let mut columns = Vec::from_iter(self.0.encoder.column_names().into_iter().zip(&values));
        columns.sort_short_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        let mut shapley_values = Vec::new();
        for (name, &value) in columns.into_iter().take(MOST_COLUMNS) {
            let cell = texts_of(&take_rows(table.column(&name)?, &[row])?)?.concat();
            shapley_values.push((name, cell, value));
        }
        Ok(Explanation {
            label: self.output_names().swap_remove(class),
            interval: self.intervals(&record, &[scores[(0, 0)]])?.pop(),
            usual: scores[(0, class)] - values.sum(),
            probability: scores[(0, class)],
            has_probabilities: self.has_probabilities(),
            is_sampled: explainer.is_sampled(),
            shapley_values,
            notices,
            provenance: self.1.clone().and(&table.origin().provenance),
        })
    }
}
