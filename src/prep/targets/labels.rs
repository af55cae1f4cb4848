//! Label encoding: each label of the target becomes the index of its class.

use ndarray::Array1;

use super::column::{LabelOptions, TargetColumn};
use super::messages;
use crate::base::Result;
use crate::draw::Provenance;
use crate::prep::common::Features;
use crate::prep::common::messages::missing_value;
use crate::read::Table;

/// A target column as class indices, with the way back to its labels.
///
/// ```
/// # use cotejo::prelude::*;
/// let table = Table::new(df!("y" => ["yes", "no", "no", "yes"])?)?;
/// let labels = Labels::index(&table, "y")?;
/// assert_eq!(labels.indices(), array![1, 0, 0, 1]);
/// assert_eq!(labels.decode(&[0])?, ["no"]);
/// # Ok::<(), Error>(())
/// ```
#[doc(alias = "LabelEncoder")]
#[derive(Clone)]
pub struct Labels {
    target: String,
    classes: Vec<String>,
    indices: Array1<usize>,
    pub(crate) provenance: Provenance,
}

impl Labels {
    /// Numbers the labels of column `target` from 0, in sorted order.
    pub fn index(table: &Table, target: &str) -> Result<Self> {
        let table = &table.for_learning(Some(target))?;
        let column = table.column(target)?;
        let target = TargetColumn::of_training(table, column, LabelOptions::default())?;
        let rows = target.labelled_rows();
        if let Some(row) = (0..table.rows()).find(|&row| rows.get(row) != Some(&row)) {
            return Err(missing_value(column.name(), row + 1));
        }
        target.check()?;
        Ok(Self {
            target: column.name().to_string(),
            indices: rows.iter().map(|&row| target.class_of(row)).collect(),
            classes: target.labels(),
            provenance: table.origin().provenance.clone(),
        })
    }

    /// The name of the target column.
    pub fn target(&self) -> &str {
        &self.target
    }

    /// The labels, in the order of their indices.
    pub fn classes(&self) -> &[String] {
        &self.classes
    }

    /// Each row's class index.
    pub fn indices(&self) -> &Array1<usize> {
        &self.indices
    }

    /// Turns class indices, such as a model's decisions, back into labels.
    pub fn decode<'a>(&self, indices: impl IntoIterator<Item = &'a usize>) -> Result<Vec<String>> {
        let label = |&index: &usize| {
            let label = self.classes.get(index).cloned();
            label.ok_or_else(|| messages::no_such_class_index(index, self.classes.len()))
        };
        indices.into_iter().map(label).collect()
    }

    /// Refuses features that have another number of rows.
    pub(crate) fn check_rows(&self, features: &Features) -> Result<()> {
        match (features.matrix().nrows(), self.indices.len()) {
            (rows, labels) if rows != labels => Err(messages::lengths_differ(rows, labels)),
            _ => Ok(()),
        }
    }
}
