//! Ordinal encoding of the features that have few values. The shape stays `(rows, features)`.

use crate::prep::common::{Features, unique};

/// Which features have so few distinct values that they count as categories.
///
/// ```
/// # use cotejo::prelude::*;
/// let table = Table::new(df!("age" => [31, 58, 44], "term" => [12, 36, 12])?)?;
/// let categories = Categories::index(&Features::assemble(&table, ["age", "term"])?, 2);
/// assert_eq!(categories.categorical(), [false, true]);
/// assert_eq!(categories.features().matrix().column(1), array![0.0, 1.0, 0.0]);
/// # Ok::<(), Error>(())
/// ```
#[doc(alias = "OrdinalEncoder", alias = "VectorIndexer")]
#[derive(Clone)]
pub struct Categories {
    distinct: Vec<usize>,
    most: usize,
    indexed: Features,
}

impl Categories {
    /// In each feature with at most `most` distinct values, replaces them by 0, 1, 2… in order.
    pub fn index(features: &Features, most: usize) -> Self {
        let mut indexed = features.clone();
        let mut distinct = Vec::new();
        for mut column in indexed.matrix.columns_mut() {
            let values = unique(column.iter());
            if values.len() <= most {
                column.mapv_inplace(|value| values.partition_point(|&other| other < value) as f64);
            }
            distinct.push(values.len());
        }
        Self {
            distinct,
            most,
            indexed,
        }
    }

    /// The features, with their categories indexed.
    pub fn features(&self) -> &Features {
        &self.indexed
    }

    /// How many distinct values each feature has.
    pub fn distinct(&self) -> &[usize] {
        &self.distinct
    }

    /// Whether each feature counts as a category.
    pub fn categorical(&self) -> Vec<bool> {
        Vec::from_iter(self.distinct.iter().map(|&count| count <= self.most))
    }
}
