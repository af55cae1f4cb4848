//! Label encoding: each label of the target becomes the index of its class.

use ndarray::Array1;
use polars::prelude::{Column, DataType};

use super::{check_target, messages};
use crate::base::{Notice, Result};
use crate::draw::Provenance;
use crate::prep::common::messages::missing_value;
use crate::prep::common::{Categorical, Features, MISSING};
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
        let coded = encode_target(column)?;
        if let Some(row) = coded.codes.iter().position(|&code| code == MISSING) {
            return Err(missing_value(column.name(), row + 1));
        }
        Ok(Self {
            target: column.name().to_string(),
            indices: coded.codes.iter().map(|&code| code as usize).collect(),
            classes: coded.categories,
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

/// Encodes a target column, and refuses one that no classifier could learn.
pub(crate) fn encode_target(column: &Column) -> Result<Categorical> {
    let name = column.name().as_str();
    let coded = Categorical::of(column)?;
    let numeric = matches!(column.dtype(), DataType::Float64 | DataType::Int64);
    let counts = coded.counts(0..coded.codes.len());
    check_target(name, numeric, &coded.categories, &counts, |class| {
        let before = (coded.codes.iter()).take_while(|&&code| code as usize != class);
        messages::class_of_one_row(name, &coded.categories[class], before.count() + 1)
    })?;
    Ok(coded)
}

/// The rows whose target is not missing.
pub(crate) fn labelled_rows(
    target: &Column,
    coded: &Categorical,
    notices: &mut Vec<Notice>,
) -> Vec<usize> {
    let rows: Vec<usize> = (0..coded.codes.len())
        .filter(|&row| coded.codes[row] != MISSING)
        .collect();
    let missing = coded.codes.len() - rows.len();
    notices.extend((missing > 0).then(|| messages::rows_without_target(target.name(), missing)));
    notices.extend(coded.merge_notice.clone());
    rows
}
