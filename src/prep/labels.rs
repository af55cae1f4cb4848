use ndarray::Array1;
use polars::prelude::{Column, DataType};

use super::column::{Coded, MISSING};
use super::{MAX_CLASSES, column, messages};
use crate::base::{Error, Result};
use crate::draw::Provenance;
use crate::read::Table;

/// Words that mark the positive class of two.
const AFFIRMATIVE: [&str; 8] = ["yes", "y", "sí", "si", "true", "1", "positive", "positivo"];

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
        let coded = code_target(column)?;
        if let Some(row) = coded.codes.iter().position(|&code| code == MISSING) {
            return Err(messages::missing_value(column.name(), row + 1));
        }
        Ok(Self {
            target: column.name().to_string(),
            indices: coded.codes.iter().map(|&code| code as usize).collect(),
            classes: coded.names,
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
}

/// Codes a target column, and refuses one that no classifier could learn.
pub(super) fn code_target(column: &Column) -> Result<Coded> {
    let name = column.name().as_str();
    let coded = Coded::of(column)?;
    let numeric = matches!(column.dtype(), DataType::Float64 | DataType::Int64);
    let counts = coded.counts(0..coded.codes.len());
    check_target(name, numeric, &coded.names, &counts, |class| {
        let before = coded
            .codes
            .iter()
            .take_while(|&&code| code as usize != class);
        messages::class_of_one_row(name, &coded.names[class], before.count() + 1)
    })?;
    Ok(coded)
}

/// Refuses classes that no classifier could learn. `of_one_row` words that fault for a class.
pub(crate) fn check_target(
    name: &str,
    numeric: bool,
    classes: &[String],
    counts: &[usize],
    of_one_row: impl FnOnce(usize) -> Error,
) -> Result<()> {
    let distinct = classes.len();
    let lone = counts.iter().position(|&count| count == 1);
    let fractional = classes.iter().any(|class| class.contains('.'));
    let measured = (fractional && (distinct > 10 || lone.is_some()) && distinct > 2)
        || (distinct > 20 && lone.is_some());
    if (numeric && measured) || distinct > MAX_CLASSES {
        return Err(too_many_values(name, numeric, distinct));
    }
    if distinct < 2 {
        return Err(messages::one_class(
            name,
            classes.first().map(String::as_str),
        ));
    }
    lone.map_or(Ok(()), |class| Err(of_one_row(class)))
}

pub(crate) fn too_many_values(target: &str, numeric: bool, distinct: usize) -> Error {
    match numeric {
        true => messages::continuous_target(target, distinct),
        false => messages::too_many_classes(target, distinct),
    }
}

/// Every class needs a training row.
pub(crate) fn check_trained(target: &str, classes: &[String], counts: &[usize]) -> Result<()> {
    match counts.iter().position(|&count| count == 0) {
        Some(absent) => Err(messages::class_not_in_training(target, &classes[absent])),
        None => Ok(()),
    }
}

pub(crate) fn find_class(classes: &[String], label: &str) -> Result<usize> {
    let wanted = column::key(label);
    let found = classes
        .iter()
        .position(|class| column::key(class) == wanted);
    found.ok_or_else(|| messages::no_such_class(label, classes))
}

/// Of two classes: the one that says yes, else the rarer.
pub(super) fn default_positive(classes: &[String], counts: &[usize]) -> Option<usize> {
    if classes.len() != 2 {
        return None;
    }
    let says_yes = |class: usize| AFFIRMATIVE.contains(&column::key(&classes[class]).as_str());
    Some(match (says_yes(0), says_yes(1)) {
        (true, false) => 0,
        (false, true) => 1,
        _ => usize::from(counts[1] <= counts[0]),
    })
}

pub(crate) fn class_counts<'a>(
    labels: impl IntoIterator<Item = &'a usize>,
    classes: usize,
) -> Vec<usize> {
    let mut counts = vec![0; classes];
    for &label in labels {
        counts[label] += 1;
    }
    counts
}
