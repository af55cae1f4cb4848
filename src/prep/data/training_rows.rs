//! The data that a live model learned from. It serves to notice a test on the training rows, and
//! to summarise them when the summary is first needed.

use std::collections::HashSet;
use std::fmt;
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::dataset::Data;
use super::new_rows::NewRows;
use crate::prep::common::{FeatureColumn, mix_hash, numbers};
use crate::prep::resampling::take;

/// Between two tables, a smaller share of equal rows may be a coincidence.
const CHANCE_SHARE: f64 = 0.01;

type Columns = [(String, FeatureColumn)];

/// It is not saved with a model, and does not count when models are compared.
#[derive(Clone, Default)]
pub(crate) struct TrainingRows(Option<Arc<Data>>);

// The columns are only ever read.
impl UnwindSafe for TrainingRows {}
impl RefUnwindSafe for TrainingRows {}

impl PartialEq for TrainingRows {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for TrainingRows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("TrainingRows")
    }
}

impl TrainingRows {
    pub(crate) fn of(data: &Data) -> Self {
        Self(Some(Arc::new(data.clone())))
    }

    pub(crate) fn data(&self) -> Option<&Data> {
        self.0.as_deref()
    }

    /// How many of the test rows of `data` are among these. `None` if the rows are not known.
    pub(crate) fn count_in_test(&self, data: &Data) -> Option<usize> {
        let own = self.data()?;
        Some(if Arc::ptr_eq(&own.origin, &data.origin) {
            0
        } else if Arc::ptr_eq(&own.source, &data.source) {
            count_among(&data.test_origin, &own.origin)
        } else {
            own.count_trained(&data.source.columns, &data.test_origin)
        })
    }

    /// The same for the rows of any table.
    pub(crate) fn count_in(&self, new: &NewRows) -> Option<usize> {
        Some(self.data()?.count_trained(&new.columns, &new.rows))
    }
}

impl Data {
    fn count_trained(&self, columns: &Columns, rows: &[usize]) -> usize {
        let own = row_hashes(&self.source.columns, columns);
        let other = row_hashes(columns, &self.source.columns);
        if own == other {
            return count_among(rows, &self.origin);
        } else if own.is_empty() {
            return 0;
        }
        // The table was edited in between, or is another. Equal rows must then be more common
        // between the tables than within one.
        let (learned, tested) = (take(&own, &self.origin), take(&other, rows));
        let distinct = learned.iter().collect::<HashSet<_>>().len();
        let repeated = 1.0 - distinct as f64 / learned.len() as f64;
        let by_chance = (3.0 * repeated + CHANCE_SHARE) * tested.len() as f64;
        let equal = count_among(&tested, &learned);
        if equal as f64 > by_chance { equal } else { 0 }
    }

    /// One hash of the whole table, over the columns in use. A saved model knows its table by it.
    pub(crate) fn table_hash(&self) -> String {
        let mut used = self.source.columns.clone();
        let names: HashSet<String> = self.encoder.column_names().into_iter().collect();
        used.retain(|(name, _)| names.contains(name));
        table_hash(&used)
    }
}

impl NewRows<'_> {
    pub(crate) fn table_hash(&self) -> String {
        table_hash(&self.columns)
    }
}

/// The order of the rows does not count.
fn table_hash(columns: &Columns) -> String {
    let hashes = row_hashes(columns, columns).into_iter();
    format!("{:016x}", hashes.fold(0, u64::wrapping_add))
}

fn count_among<T: Hash + Eq>(values: &[T], known: &[T]) -> usize {
    let known: HashSet<&T> = known.iter().collect();
    values.iter().filter(|value| known.contains(value)).count()
}

/// A hash of each row of `columns`, over those that `others` has too.
fn row_hashes(columns: &Columns, others: &Columns) -> Vec<u64> {
    let shared: HashSet<&String> = others.iter().map(|(name, _)| name).collect();
    let mut hashes = Vec::new();
    for (_, column) in columns.iter().filter(|(name, _)| shared.contains(name)) {
        let words: Vec<u64> = match column {
            FeatureColumn::Numbers(column) => {
                let values = numbers(column).unwrap_or_else(|_| vec![0.0; column.len()]);
                values.into_iter().map(f64::to_bits).collect()
            }
            FeatureColumn::Text(column) => {
                let hash = |category: &String| category.bytes().map(u64::from).fold(1, mix_hash);
                let known = Vec::from_iter(column.categories.iter().map(hash));
                let word = |&code: &u32| known.get(code as usize).copied().unwrap_or(0);
                column.codes.iter().map(word).collect()
            }
        };
        hashes.resize(words.len(), !0);
        for (hash, word) in hashes.iter_mut().zip(words) {
            *hash = mix_hash(*hash, word);
        }
    }
    hashes
}
