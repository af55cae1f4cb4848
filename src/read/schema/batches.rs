//! Reads a large file in batches, with the same values and notices as if it were loaded whole.

use std::path::Path;

use polars::prelude::PlHashMap;

use super::training::TrainingSchema;
use crate::base::Result;
use crate::base::interrupt::checkpoint;
use crate::read::formats::{Batches, Halt};
use crate::read::frame::Table;
use crate::read::messages::ColumnNotice;
use crate::read::options::Reader;
use crate::read::values::{ColumnFormat, DecimalMark};

/// What the batches so far have shown of a column.
#[derive(Default)]
struct Seen {
    mark: Option<DecimalMark>,
    /// Whether the day comes first, and whether dates with dots may start with the month.
    order: Option<(bool, bool)>,
    notices: Vec<ColumnNotice>,
}

impl TrainingSchema {
    /// Gives `each` batch, read as the training file was. Returns the last, with the notices of
    /// the whole file. After `NeedsWholeFile`, the batches so far may have been read wrongly.
    pub(crate) fn read_in_batches(
        &self,
        (own, path, batch_bytes): (&Reader, &Path, usize),
        target: &str,
        used: &[String],
        each: &mut dyn FnMut(&Table) -> Result<()>,
    ) -> Result<Table, Halt> {
        // A model of format 1 has no schema to make the batches agree.
        if self.columns.is_empty() {
            return Err(Halt::NeedsWholeFile);
        }
        let next = |batches: &mut Batches| {
            let Some(loaded) = batches.next()? else {
                return Ok(None);
            };
            let table = self.apply_to_loaded(&loaded, target, used)?;
            // A row more means that the header was taken for data, which must not happen in each batch.
            (table.rows() == loaded.rows())
                .then_some(Some(table))
                .ok_or(Halt::NeedsWholeFile)
        };
        let (mut table, mut batches) = self.with_options_that_suit(own, used, |reader| {
            let mut batches = Batches::open(path, reader, batch_bytes)?;
            Ok::<_, Halt>((next(&mut batches)?.ok_or(Halt::NeedsWholeFile)?, batches))
        })?;
        let (mut seen, mut origin) = (PlHashMap::default(), table.origin().clone());
        loop {
            checkpoint();
            if table.origin().indices != origin.indices || !agrees(&table, used, &mut seen) {
                return Err(Halt::NeedsWholeFile);
            }
            origin.add_conventions(None, table.origin().day_first);
            (table.origin().marks.iter())
                .for_each(|&mark| origin.add_conventions(Some(mark), None));
            each(&table)?;
            match next(&mut batches)? {
                Some(later) => table = later,
                None => break,
            }
        }
        let mut changes = Vec::new();
        for column in table.frame().columns() {
            let mut meta = table.origin().meta(column);
            if let Some(seen) = seen.remove(column.name().as_str()) {
                meta.notices = seen.notices;
                changes.push((column.clone(), meta));
            }
        }
        let mut whole = table.revised(changes, |_| true)?.origin().clone();
        (whole.marks, whole.day_first) = (origin.marks, origin.day_first);
        Ok(Table::from_parts(table.frame().clone(), whole))
    }
}

/// Whether the batch reads each `used` column as the earlier ones did. A column that it cannot read
/// may yet have few invalid values, for the length of the file.
fn agrees(batch: &Table, used: &[String], seen: &mut PlHashMap<String, Seen>) -> bool {
    fn same<T: Copy + PartialEq>(earlier: &mut Option<T>, now: Option<T>) -> bool {
        now.is_none_or(|now| *earlier.get_or_insert(now) == now)
    }
    used.iter()
        .filter_map(|name| batch.find(name))
        .all(|column| {
            let (meta, seen) = (
                batch.origin().meta(column),
                seen.entry(column.name().to_string()).or_default(),
            );
            meta.notices
                .into_iter()
                .for_each(|notice| notice.add_to(&mut seen.notices));
            meta.error.is_none()
                && match meta.format {
                    ColumnFormat::Numbers { decimal, signs, .. } => {
                        same(&mut seen.mark, decimal.filter(|_| !signs.is_empty()))
                    }
                    ColumnFormat::Dates {
                        day_first,
                        dotted_month_first,
                        ..
                    } => same(
                        &mut seen.order,
                        day_first.map(|first| (first, dotted_month_first)),
                    ),
                    _ => true,
                }
        })
}
