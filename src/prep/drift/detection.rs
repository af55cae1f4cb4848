//! Finds the columns whose distribution has moved. docs/deploying.md states the rule.
//!
//! Each column gives some events, such as "above this decile" or "this category". Fisher's exact
//! test compares each event's share of the new rows with its share of the training rows.

use polars::prelude::PlIndexMap;

use super::messages::{self, Event, Shift};
use super::summary::{ColumnSummaries, Histogram};
use crate::base::interrupt::checkpoint;
use crate::base::{Notice, Result, SortShort};
use crate::prep::common::{FeatureColumn, Share, Tokenizer, spelling_key};
use crate::prep::encoders::{ColumnEncoder, Encoder, Encoding};

/// The chance of a notice on rows from the same source is at most this, by Bonferroni's correction.
const ALPHA: f64 = 0.02;
/// Cohen's h: 50% against 55%, or 1% against 2.3%. A large file would detect less, to no purpose.
const MIN_EFFECT_SIZE: f64 = 0.1;
/// A rarer category is not tested, so that it does not weaken the tests of the others.
const MIN_ROWS: usize = 5;
/// A bag of words keeps the commonest of very many words, so the correction must count them all.
const POSSIBLE_WORDS: usize = 20_000;
/// Past this many unseen categories, the rarest are forgotten between batches.
const MAX_UNSEEN: usize = 20_000;

/// The new rows' counts in the bins of the training rows, over any number of batches.
pub(crate) struct DriftTest<'a> {
    trained: &'a ColumnSummaries,
    encoder: &'a Encoder,
    rows: usize,
    columns: Vec<NewColumn>,
}

#[derive(Clone, Default)]
struct NewColumn {
    histogram: Histogram,
    /// The name and the rows of each category that training never saw, by its spelling's key.
    unseen: PlIndexMap<String, (String, usize)>,
    is_temporal: bool,
}

impl<'a> DriftTest<'a> {
    pub(crate) fn new(trained: &'a ColumnSummaries, encoder: &'a Encoder) -> Self {
        let columns = vec![NewColumn::default(); trained.columns.len()];
        Self {
            trained,
            encoder,
            rows: 0,
            columns,
        }
    }

    /// `columns` are those of the encoder, in its order.
    pub(in crate::prep) fn add(
        &mut self,
        columns: &[(String, FeatureColumn)],
        rows: &[usize],
    ) -> Result<()> {
        let trained = self.encoder.columns.iter().zip(&self.trained.columns);
        for ((new, (_, column)), (one, old)) in self.columns.iter_mut().zip(columns).zip(trained) {
            checkpoint();
            new.histogram.add_counts(&Histogram::of(
                &one.encoding,
                column,
                rows,
                Some(&old.edges),
            )?);
            if new.unseen.len() > MAX_UNSEEN {
                new.unseen
                    .retain(|_, (_, rows)| *rows * MAX_UNSEEN > 2 * self.rows);
            }
            match column {
                FeatureColumn::Numbers(column) => new.is_temporal |= column.dtype().is_temporal(),
                FeatureColumn::Text(_) if matches!(one.encoding, Encoding::MultiHot(_)) => {}
                FeatureColumn::Text(column) => {
                    let own = column.categories.iter().zip(column.counts(rows.to_vec()));
                    let places = column.positions_in(one.encoding.categories());
                    for ((name, rows), _) in own.zip(places).filter(|it| it.1.is_none()) {
                        new.unseen
                            .entry(spelling_key(name))
                            .or_insert_with(|| (name.clone(), 0))
                            .1 += rows;
                    }
                }
            }
        }
        self.rows += rows.len();
        Ok(())
    }

    /// A notice that names the columns that moved, if any did.
    pub(crate) fn notice(&self) -> Option<Notice> {
        let mut moved = Vec::new();
        let trained = self.encoder.columns.iter().zip(&self.trained.columns);
        for (new, (one, old)) in self.columns.iter().zip(trained) {
            checkpoint();
            let mut shifts = self.shifts(one, old, new);
            let tests = match &one.encoding {
                Encoding::MultiHot(it) if it.tokenizer == Tokenizer::Words => POSSIBLE_WORDS,
                _ => shifts.len(),
            };
            let level = ALPHA / (tests * self.columns.len()) as f64;
            shifts.retain(|shift| {
                let [old, new] =
                    [shift.old, shift.new].map(|it| it.per(self.trained.rows_per_group));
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
        (!moved.is_empty()).then(|| messages::drift(&moved))
    }

    fn shifts<'b>(
        &self,
        encoder: &'b ColumnEncoder,
        old: &Histogram,
        column: &'b NewColumn,
    ) -> Vec<Shift<'b>> {
        let (new, rows) = (&column.histogram, [self.trained.rows, self.rows]);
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
        add(Event::Missing, missing, rows);
        let present = [rows[0] - old.missing, rows[1] - new.missing];
        // New rows come later as a matter of course.
        if !column.is_temporal {
            for (bin, &edge) in old.edges.iter().enumerate() {
                let above = [old, new].map(|it| it.counts[bin + 1..].iter().sum());
                add(Event::Above(edge), above, present);
            }
        }
        let is_list = matches!(encoder.encoding, Encoding::MultiHot(_));
        let event = if is_list { Event::Has } else { Event::Is };
        for (at, name) in encoder.encoding.categories().iter().enumerate() {
            add(event(name), [old.counts[at], new.counts[at]], present);
        }
        for (name, rows) in column.unseen.values() {
            add(Event::Is(name), [0, *rows], present);
        }
        shifts
    }
}

fn effect_size(shift: &Shift) -> f64 {
    let angle = |share: Share| 2.0 * share.value().sqrt().asin();
    (angle(shift.new) - angle(shift.old)).abs()
}
