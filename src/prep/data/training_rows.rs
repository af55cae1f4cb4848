//! Which rows of which table a model learned from, so that a test on them can be noticed.

use std::collections::HashSet;
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::dataset::Data;
use crate::prep::common::{FeatureColumn, mix_hash, numbers};
use crate::prep::fitting::Source;
use crate::prep::resampling::take;

/// Between two tables, a smaller share of equal rows may be a coincidence.
const CHANCE_SHARE: f64 = 0.01;

/// It is not saved with a model, and does not count when models are compared.
#[derive(Clone, Default)]
pub(crate) struct TrainingRows(Option<(Arc<Source>, Arc<Vec<usize>>)>);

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
        Self(Some((data.source.clone(), data.origin.clone())))
    }

    /// How many of the test rows of `data` are among these. `None` if the rows are not known.
    pub(crate) fn count_in_test(&self, data: &Data) -> Option<usize> {
        let (source, learned) = self.0.as_ref()?;
        let by_position = || count_among(&data.test_origin, learned);
        if Arc::ptr_eq(learned, &data.origin) {
            return Some(0);
        } else if Arc::ptr_eq(source, &data.source) {
            return Some(by_position());
        }
        let own = row_hashes(source, &data.source);
        let other = row_hashes(&data.source, source);
        if own == other {
            return Some(by_position());
        }
        // The table was edited in between, or is another. Equal rows must then be more common
        // between the tables than within one.
        let (learned, tested) = (take(&own, learned), take(&other, &data.test_origin));
        let distinct = learned.iter().collect::<HashSet<_>>().len();
        let repeated = 1.0 - distinct as f64 / learned.len() as f64;
        let by_chance = (3.0 * repeated + CHANCE_SHARE) * tested.len() as f64;
        let equal = count_among(&tested, &learned);
        Some(if equal as f64 > by_chance { equal } else { 0 })
    }
}

fn count_among<T: Hash + Eq>(values: &[T], known: &[T]) -> usize {
    let known: HashSet<&T> = known.iter().collect();
    values.iter().filter(|value| known.contains(value)).count()
}

/// A hash of each row of `source`, over the columns that `other` has too.
fn row_hashes(source: &Source, other: &Source) -> Vec<u64> {
    let shared: HashSet<&String> = other.columns.iter().map(|(name, _)| name).collect();
    let mut hashes = Vec::new();
    for (_, column) in (source.columns.iter()).filter(|(name, _)| shared.contains(name)) {
        let words: Vec<u64> = match column {
            FeatureColumn::Numbers(column) => {
                let values = numbers(column).unwrap_or_else(|_| vec![0.0; column.len()]);
                values.into_iter().map(f64::to_bits).collect()
            }
            FeatureColumn::Text(column) => {
                let known = Vec::from_iter(column.categories.iter().map(|category| {
                    let mut hasher = DefaultHasher::new();
                    category.hash(&mut hasher);
                    hasher.finish()
                }));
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
