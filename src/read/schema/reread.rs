//! Reads a table's cells again, as the training file's were read.

use std::mem::take;

use polars::prelude::Column;

use super::column::ColumnSchema;
use super::job::{FileConventions, Job};
use crate::base::{Result, parallel};
use crate::read::frame::Table;
use crate::read::messages;
use crate::read::options::Reader;
use crate::read::values::{ColumnFormat, DecimalMark, Inferred, ParsedColumn, unanimous};

pub(super) fn columns(
    table: &Table,
    pairs: &[(&ColumnSchema, &Column)],
) -> Result<Vec<ParsedColumn>> {
    let origin = table.origin();
    let jobs = parallel::try_map(pairs, |&(trained, column)| {
        Job::new(trained, column, origin)
    })?;
    let detected = FileConventions {
        mark: other_convention(jobs.iter().filter_map(Job::detected_mark)),
        day_first: other_convention(jobs.iter().filter_map(Job::detected_order)),
    };
    let finish = |job: Job| job.finish(&origin.options, &detected);
    Ok(parallel::map(jobs, finish).into_iter().flatten().collect())
}

/// The convention that all the columns show, if some had the opposite one in training. Each vote is
/// a column's convention now and in training.
fn other_convention<C: Copy + PartialEq>(votes: impl Iterator<Item = (C, Option<C>)>) -> Option<C> {
    let (detected, trained): (Vec<C>, Vec<Option<C>>) = votes.unzip();
    unanimous(&detected).filter(|now| trained.iter().flatten().any(|then| then != now))
}

impl Job<'_> {
    fn finish(mut self, options: &Reader, detected: &FileConventions) -> Option<ParsedColumn> {
        let Some(raw) = self.raw.take() else {
            let has_notices = !self.loaded.notices.is_empty();
            return has_notices.then(|| (self.column.clone(), self.loaded.for_new_rows()));
        };
        let (name, mut notices) = (self.column.name().as_str(), take(&mut self.notices));
        notices.extend(
            self.loaded
                .notices
                .iter()
                .filter(|it| it.is_about_file())
                .cloned(),
        );
        if let Some((first, cells)) = raw.first_invalid() {
            notices.push(messages::new_invalid_values(name, first, cells));
        }
        let format = match (self.error.take(), raw.kind) {
            (Some(error), _) => Err(error),
            (_, Inferred::Numbers(fits)) => {
                let given = DecimalMark::set_in(options);
                self.numbers(&raw, fits, given, detected, &mut notices)
            }
            (_, Inferred::Dates(fits)) => {
                self.dates(&raw, fits, options.day_first, detected, &mut notices)
            }
            _ => Ok(self.trained.format.clone()),
        };
        let error = format.as_ref().err().cloned();
        let (column, mut meta) =
            raw.into_column(name, format.unwrap_or(ColumnFormat::Verbatim), notices);
        meta.error = error;
        Some((column, meta.in_place_of(&self.loaded).for_new_rows()))
    }
}
