use ndarray::{Array2, ShapeBuilder};

use super::{messages, numbers};
use crate::base::Result;
use crate::draw::Provenance;
use crate::read::{Table, TrainingSchema};

/// Numeric columns side by side: each row is one feature vector.
///
/// ```
/// # use cotejo::prelude::*;
/// let table = Table::new(df!("age" => [31, 58], "calls" => [2, 1])?)?;
/// let features = Features::assemble(&table, ["calls", "age"])?;
/// assert_eq!(features.matrix(), array![[2.0, 31.0], [1.0, 58.0]]);
/// # Ok::<(), Error>(())
/// ```
#[doc(alias = "VectorAssembler")]
#[derive(Clone)]
pub struct Features {
    pub(crate) names: Vec<String>,
    pub(crate) matrix: Array2<f64>,
    pub(crate) schema: TrainingSchema,
    pub(crate) provenance: Provenance,
}

impl Features {
    /// Gathers numeric columns that have no missing values. For other columns, use
    /// [`prep`](crate::prep).
    pub fn assemble(
        table: &Table,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self> {
        let table = &table.for_learning(None)?;
        let mut found = Vec::new();
        let mut values = Vec::new();
        for name in names {
            let column = table.usable_column(name.as_ref())?;
            let numbers = numbers(column)?;
            if let Some(row) = numbers.iter().position(|value| value.is_nan()) {
                return Err(messages::missing_value(column.name(), row + 1));
            }
            if !found.contains(&column.name().to_string()) {
                found.push(column.name().to_string());
                values.extend(numbers);
            }
        }
        if found.is_empty() {
            return Err(messages::no_features(&[]));
        }
        let rows = table.rows();
        Ok(Self {
            matrix: Array2::from_shape_fn((rows, found.len()).f(), |(row, at)| {
                values[at * rows + row]
            }),
            names: found,
            schema: TrainingSchema::of(table),
            provenance: table.origin().provenance.clone(),
        })
    }

    /// The features' names, in the order of the matrix's columns.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// One row for each row of the table.
    pub fn matrix(&self) -> &Array2<f64> {
        &self.matrix
    }
}
