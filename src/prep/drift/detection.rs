//! Finds the columns whose distribution has moved. docs/deploying.md states the rule.
//!
//! Each column gives some events, such as "above this decile" or "this category". Fisher's exact
//! test compares each event's share of the new rows with its share of the training rows.

use super::messages::{self, Event, Shift};
use super::summary::{ColumnSummaries, Histogram};
use crate::base::interrupt::checkpoint;
use crate::base::{Notice, Result, SortShort};
use crate::prep::common::{FeatureColumn, Share, Tokenizer, find_column};
use crate::prep::encoders::{ColumnEncoder, Encoder, Encoding};

/// The chance of a notice on rows from the same source is at most this, by Bonferroni's correction.
const ALPHA: f64 = 0.02;
/// Cohen's h: 50% against 55%, or 1% against 2.3%. A large file would detect less, to no purpose.
const MIN_EFFECT_SIZE: f64 = 0.1;
/// A rarer category is not tested, so that it does not weaken the tests of the others.
const MIN_ROWS: usize = 5;
/// A bag of words keeps the commonest of very many words, so the correction must count them all.
const POSSIBLE_WORDS: usize = 20_000;

impl ColumnSummaries {
    /// A notice that names the columns that moved, if any did.
    pub(crate) fn drift(
        &self,
        encoder: &Encoder,
        columns: &[(String, FeatureColumn)],
        rows: &[usize],
    ) -> Result<Option<Notice>> {
        let mut moved = Vec::new();
        for (one, trained) in encoder.columns.iter().zip(&self.columns) {
            checkpoint();
            let column = find_column(columns, &one.column)?;
            let mut shifts = self.shifts(one, trained, column, rows)?;
            let tests = match &one.encoding {
                Encoding::MultiHot(it) if it.tokenizer == Tokenizer::Words => POSSIBLE_WORDS,
                _ => shifts.len(),
            };
            let level = ALPHA / (tests * self.columns.len()) as f64;
            shifts.retain(|shift| {
                let [old, new] = [shift.old, shift.new].map(|it| it.per(self.rows_per_group));
                effect_size(shift) >= MIN_EFFECT_SIZE && 2.0 * old.fisher_tail(new) < level
            });
            // A category that grew says more than one that shrank to make room for it.
            let size = |it: &Shift| effect_size(it) * if it.is_rise() { 1.001 } else { 1.0 };
            moved.extend(
                shifts
                    .into_iter()
                    .max_by(|a, b| size(a).total_cmp(&size(b))),
            );
        }
        moved.sort_short_by(|a, b| effect_size(b).total_cmp(&effect_size(a)));
        Ok((!moved.is_empty()).then(|| messages::drift(&moved)))
    }

    fn shifts<'a>(
        &self,
        encoder: &'a ColumnEncoder,
        old: &Histogram,
        column: &'a FeatureColumn,
        rows: &[usize],
    ) -> Result<Vec<Shift<'a>>> {
        let new = Histogram::of(&encoder.encoding, column, rows, Some(&old.edges))?;
        let mut shifts = Vec::new();
        let mut add = |event, hits: [usize; 2], among: [usize; 2]| {
            let [old, new] = [0, 1].map(|side| Share::new(hits[side], among[side]));
            if hits[0] + hits[1] >= MIN_ROWS && !among.contains(&0) {
                let column = &encoder.column;
                shifts.push(Shift {
                    column,
                    event,
                    old,
                    new,
                });
            }
        };
        let missing = [old.missing, new.missing];
        add(Event::Missing, missing, [self.rows, rows.len()]);
        let present = [self.rows - old.missing, rows.len() - new.missing];
        match column {
            // New rows come later as a matter of course.
            FeatureColumn::Numbers(column) if column.dtype().is_temporal() => {}
            FeatureColumn::Numbers(_) => {
                for (bin, &edge) in old.edges.iter().enumerate() {
                    let above = [old, &new].map(|it| it.counts[bin + 1..].iter().sum());
                    add(Event::Above(edge), above, present);
                }
            }
            FeatureColumn::Text(column) => {
                let known = encoder.encoding.categories();
                let is_list = matches!(encoder.encoding, Encoding::MultiHot(_));
                let event = if is_list { Event::Has } else { Event::Is };
                for (at, name) in known.iter().enumerate() {
                    add(event(name), [old.counts[at], new.counts[at]], present);
                }
                let own = column.categories.iter().zip(column.counts(rows.to_vec()));
                for ((name, rows), place) in own.zip(column.positions_in(known)) {
                    if place.is_none() && !is_list {
                        add(Event::Is(name), [0, rows], present);
                    }
                }
            }
        }
        Ok(shifts)
    }
}

fn effect_size(shift: &Shift) -> f64 {
    let angle = |share: Share| 2.0 * share.value().sqrt().asin();
    (angle(shift.new) - angle(shift.old)).abs()
}
