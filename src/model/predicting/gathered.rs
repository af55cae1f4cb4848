//! The answers of many batches, for an output that cannot be written as they come.

use polars::prelude::{Column, DataType};

use super::predictions::{Predictions, highest};
use super::typed::if_lossless;
use crate::base::Result;
use crate::prep::take;
use crate::read::take_rows;

#[derive(Default)]
pub(super) struct Gathered {
    /// The output's columns. For a typed format, the kept ones follow again, as they were written.
    columns: Vec<Column>,
    written: usize,
    /// Each row's score and the rows to keep, if they are to be sorted.
    risks: Vec<f64>,
    riskiest: Option<usize>,
}

impl Gathered {
    pub(super) fn add(&mut self, batch: &Predictions, is_typed: bool) -> Result<()> {
        let frame = if is_typed {
            batch.typed_frame()?
        } else {
            batch.frame()?
        };
        let mut later = frame.columns().to_vec();
        if is_typed {
            self.written = batch.kept.len();
            for (kept, typed) in batch.kept.iter().zip(frame.columns()) {
                later.push(batch.in_order(kept)?.with_name(typed.name().clone()));
            }
        }
        if self.columns.is_empty() {
            self.columns = later;
        } else {
            (self.columns.iter_mut().zip(later)).try_for_each(|(all, later)| append(all, later))?;
        }
        self.riskiest = batch.riskiest;
        if let Some(count) = self.riskiest {
            self.risks.extend(batch.risks()?);
            if self.risks.len() / 2 > count {
                self.sort(count)?;
            }
        }
        Ok(())
    }

    fn sort(&mut self, count: usize) -> Result<()> {
        let best = highest(&self.risks, count);
        self.risks = take(&self.risks, &best);
        for column in &mut self.columns {
            *column = take_rows(&column.rechunk(), &best)?;
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Vec<Column>> {
        if let Some(count) = self.riskiest {
            self.sort(count)?;
        }
        let written = self.columns.split_off(self.columns.len() - self.written);
        for (typed, written) in self.columns.iter_mut().zip(&written) {
            *typed = if_lossless(written, typed)?;
        }
        Ok(self.columns.iter().map(Column::rechunk).collect())
    }
}

/// Each batch infers the types of its own cells, so they can differ.
fn append(all: &mut Column, later: Column) -> Result<()> {
    let is_empty = |column: &Column| column.null_count() == column.len();
    let dtype = match (all.dtype(), later.dtype()) {
        (earlier, own) if earlier == own || is_empty(&later) => earlier.clone(),
        (_, own) if is_empty(all) => own.clone(),
        (earlier, own) if earlier.is_primitive_numeric() && own.is_primitive_numeric() => {
            DataType::Float64
        }
        _ => DataType::String,
    };
    *all = all.cast(&dtype)?;
    all.append_owned(later.cast(&dtype)?)?;
    Ok(())
}
