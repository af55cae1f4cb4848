use ndarray::Array2;
use polars::prelude::{Column, DataFrame};

use super::trained::Model;
use crate::base::{Notice, Result};
use crate::draw::Provenance;
use crate::read::Table;

/// A model's answer for each row of a table.
#[derive(Clone)]
pub struct Predictions {
    labels: Vec<String>,
    classes: Vec<String>,
    scores: Array2<f64>,
    notices: Vec<Notice>,
    pub(crate) provenance: Provenance,
}

impl Model {
    /// Prepares the rows of `table` as in training, finding columns by name, and predicts them all.
    pub fn predict(&self, table: &Table) -> Result<Predictions> {
        let rows: Vec<usize> = (0..table.rows()).collect();
        let (records, notices) = self.0.encoder.encode_table(table, &rows)?;
        let scores = self.scores(&records)?;
        let classes = self.classes().to_vec();
        Ok(Predictions {
            labels: self
                .decide(&scores)
                .iter()
                .map(|&class| classes[class].clone())
                .collect(),
            classes,
            scores,
            notices,
            provenance: self.1.clone().and(&table.origin().provenance),
        })
    }
}

impl Predictions {
    /// Each row's predicted label, spelled as in training.
    pub fn labels(&self) -> &[String] {
        &self.labels
    }

    /// Each row's score for each class.
    pub fn scores(&self) -> &Array2<f64> {
        &self.scores
    }

    /// Gaps that were filled and categories that were new.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// Whether the model or the rows are simulated.
    pub fn is_simulated(&self) -> bool {
        self.provenance.is_simulated()
    }

    /// A `prediction` column and a `score_CLASS` column for each class. With simulated data, a
    /// `simulated` column too.
    pub fn frame(&self) -> Result<DataFrame> {
        let rows = self.labels.len();
        let mut columns = vec![Column::new("prediction".into(), &self.labels)];
        for (class, scores) in self.classes.iter().zip(self.scores.columns()) {
            columns.push(Column::new(
                format!("score_{class}").into(),
                scores.to_vec(),
            ));
        }
        if self.is_simulated() {
            columns.push(Column::new("simulated".into(), vec![true; rows]));
        }
        Ok(DataFrame::new(rows, columns)?)
    }
}
