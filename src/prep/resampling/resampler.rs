use std::sync::Arc;

use rand::seq::SliceRandom;

use super::folds::{Folding, Folds};
use super::groups::{Members, assign_groups};
use super::rows::{Rows, take};
use crate::base::sort_rows;
use crate::prep::common::seeded;

/// Folds in time must validate at least one row in this many.
const LEAST_VALIDATED: usize = 20;
/// Cross-fitting in time uses this many blocks for each fold, since the first has no past.
const BLOCKS_PER_FOLD: usize = 4;

/// Divides rows into folds, a holdout or a sample. Each array has shape `(rows,)`.
///
/// Rows of one group or of one time stay together. Given times, validation rows come after the
/// training rows. Otherwise each stratum keeps its share.
#[derive(Clone)]
pub(crate) struct Resampler {
    /// Small numbers from 0, such as classes. All zeros ask for no stratification.
    strata: Arc<[usize]>,
    groups: Option<Arc<[u32]>>,
    /// Only their order matters.
    times: Option<Arc<[u32]>>,
    seed: u64,
}

impl Resampler {
    pub(crate) fn new(strata: &[usize], seed: u64) -> Self {
        Self {
            strata: strata.into(),
            groups: None,
            times: None,
            seed,
        }
    }

    pub(crate) fn with_strata(self, strata: &[usize]) -> Self {
        let strata = strata.into();
        Self { strata, ..self }
    }

    pub(crate) fn with_groups(self, groups: Option<Arc<[u32]>>) -> Self {
        Self { groups, ..self }
    }

    pub(crate) fn with_times(self, times: Option<Arc<[u32]>>) -> Self {
        Self { times, ..self }
    }

    pub(crate) fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    pub(crate) fn seed(&self) -> u64 {
        self.seed
    }

    /// The numbers only tell groups apart, and need not be consecutive.
    pub(crate) fn groups(&self) -> Option<&[u32]> {
        self.groups.as_deref()
    }

    pub(crate) fn times_of(&self, rows: &[usize]) -> Option<Arc<[u32]>> {
        self.times.as_ref().map(|times| take(times, rows).into())
    }

    /// The resampler of these rows alone.
    pub(crate) fn of_rows(&self, rows: &[usize]) -> Self {
        Self::new(&take(&self.strata, rows), self.seed)
            .with_groups(self.groups().map(|groups| take(groups, rows).into()))
            .with_times(self.times_of(rows))
    }

    /// About `share` of the rows train, and the rest test. A seed's rows must never change.
    pub(crate) fn holdout(&self, share: f64) -> Rows {
        if let Some(times) = &self.times {
            let (mut train, changes) = in_time_order(times);
            let wanted = (share * self.rows() as f64).round() as usize;
            let test = train.split_off(nearest(&changes, wanted).unwrap_or(self.rows()));
            return Rows {
                ordered: true,
                times: self.times_of(&train),
                ..Rows::new(train, test)
            };
        }
        if let Some(groups) = &self.groups {
            let side = assign_groups(groups, &self.strata, &[share, 1.0 - share], self.seed);
            return Rows::by(self.rows(), |row| side[row] == 0);
        }
        // Every stratum of two rows or more stands on both sides.
        self.take_from_strata(|size| {
            let wanted = (share * size as f64).round() as usize;
            wanted.min(size.saturating_sub(1)).max(1)
        })
    }

    /// At most `count` folds, each of which trains on every stratum.
    ///
    /// In time, they are blocks of the later half of the rows. If the times allow no such fold,
    /// they are ignored, and [`Folds::folding`] says so.
    pub(crate) fn folds(&self, count: usize) -> Folds {
        (self.latest_blocks(count, 2 * count))
            .unwrap_or_else(|| self.shuffled_folds(self.assign(count), count))
    }

    /// The same rule for a single fold, of one row in `parts`.
    pub(crate) fn validation(&self, parts: usize) -> Folds {
        (self.latest_blocks(1, parts)).unwrap_or_else(|| self.shuffled_folds(self.assign(parts), 1))
    }

    /// [`folds`](Self::folds) in which the order of these keys takes the place of a shuffle.
    pub(crate) fn folds_by_key(&self, count: usize, keys: &[u64]) -> Folds {
        if self.groups.is_some() || self.times.is_some() {
            return self.folds(count);
        }
        let keyed = |row: usize| (self.strata[row], keys[row], row);
        let mut order = Vec::from_iter((0..self.rows()).map(keyed));
        order.sort_unstable();
        let rows = order.into_iter().map(|(_, _, row)| row);
        self.shuffled_folds(self.in_turn(rows, count), count)
    }

    /// Folds in which every row validates once. In time, the earliest rows have none to train on.
    pub(crate) fn cross_fitting(&self, count: usize) -> Folds {
        let Some((order, changes)) = self.time_order() else {
            return Folds::new(self.assign(count), count, self.shuffled_folding());
        };
        let blocks = BLOCKS_PER_FOLD * count;
        let block_of = blocks_in_time(&order, &changes, blocks - 1, blocks);
        Folds::new(block_of, blocks, Folding::InTime)
    }

    /// `count` rows in rising order, in the proportions of the strata, and more only to give each
    /// stratum a row. Groups are taken one after another.
    pub(crate) fn sample(&self, count: usize) -> Vec<usize> {
        let (mut seen, mut quotas) = (0, Vec::new());
        let drawn = self.take_from_strata(|size| {
            seen += size;
            let due = seen * count.min(self.rows()) / self.rows();
            let quota = due.saturating_sub(quotas.iter().sum()).max(1).min(size);
            quotas.push(quota);
            quota
        });
        let Some(groups) = &self.groups else {
            return drawn.train;
        };
        let mut members = Members::of(groups).0;
        members.shuffle(&mut seeded(self.seed));
        let mut rows = members.concat();
        rows.retain(|&row| {
            let left = &mut quotas[self.strata[row]];
            std::mem::replace(left, left.saturating_sub(1)) > 0
        });
        rows.sort_unstable();
        rows
    }

    fn rows(&self) -> usize {
        self.strata.len()
    }

    fn strata_count(&self) -> usize {
        self.strata.iter().max().map_or(0, |last| last + 1)
    }

    /// The rows of each stratum, shuffled.
    fn shuffled_strata(&self) -> Vec<Vec<usize>> {
        let mut strata = vec![Vec::new(); self.strata_count()];
        for (row, &stratum) in self.strata.iter().enumerate() {
            strata[stratum].push(row);
        }
        let mut random = seeded(self.seed);
        for rows in &mut strata {
            rows.shuffle(&mut random);
        }
        strata
    }

    /// The first `quota(size)` shuffled rows of each stratum train.
    fn take_from_strata(&self, mut quota: impl FnMut(usize) -> usize) -> Rows {
        let mut trains = vec![false; self.rows()];
        for rows in self.shuffled_strata() {
            for &row in rows.iter().take(quota(rows.len())) {
                trains[row] = true;
            }
        }
        Rows::by(self.rows(), |row| trains[row])
    }

    /// Each row's part, out of `parts` alike in size and in strata.
    fn assign(&self, parts: usize) -> Vec<usize> {
        if let Some(groups) = &self.groups {
            return assign_groups(groups, &self.strata, &vec![1.0; parts], self.seed);
        }
        self.in_turn(self.shuffled_strata().into_iter().flatten(), parts)
    }

    fn in_turn(&self, rows: impl Iterator<Item = usize>, parts: usize) -> Vec<usize> {
        let mut part_of = vec![0; self.rows()];
        for (row, part) in rows.zip((0..parts).cycle()) {
            part_of[row] = part;
        }
        part_of
    }

    fn shuffled_folding(&self) -> Folding {
        match self.groups {
            Some(_) => Folding::Grouped,
            None => Folding::Stratified,
        }
    }

    /// A stratum that lies in one part could not be learned there. Its first row, with the rest of
    /// that row's group, always trains instead.
    fn shuffled_folds(&self, mut part_of: Vec<usize>, count: usize) -> Folds {
        let mut first_rows = vec![None; self.strata_count()];
        let mut is_spread = vec![false; first_rows.len()];
        for (row, &stratum) in self.strata.iter().enumerate() {
            is_spread[stratum] |= part_of[*first_rows[stratum].get_or_insert(row)] != part_of[row];
        }
        let confined = first_rows.into_iter().zip(is_spread);
        for first in confined.filter_map(|(first, is_spread)| first.filter(|_| !is_spread)) {
            let unit = |row: usize| self.groups().map_or(row, |groups| groups[row] as usize);
            for row in (0..self.rows()).filter(|&row| unit(row) == unit(first)) {
                part_of[row] = usize::MAX;
            }
        }
        Folds::new(part_of, count, self.shuffled_folding())
    }

    /// `None` unless the rows have two different times.
    fn time_order(&self) -> Option<(Vec<usize>, Vec<usize>)> {
        let (order, changes) = in_time_order(self.times.as_ref()?);
        (!changes.is_empty()).then_some((order, changes))
    }

    /// The latest `count` of `parts` blocks. None begins before every stratum has appeared.
    fn latest_blocks(&self, count: usize, parts: usize) -> Option<Folds> {
        let (order, mut changes) = self.time_order()?;
        let mut seen = vec![false; self.strata_count()];
        let is_new = |&at: &usize| !std::mem::replace(&mut seen[self.strata[order[at]]], true);
        let last_new = (0..order.len()).filter(is_new).fold(0, usize::max);
        let dropped = changes.partition_point(|&change| change <= last_new);
        changes.drain(..dropped);
        let after = self.rows() - changes.first()?;
        (after * LEAST_VALIDATED >= self.rows()).then(|| {
            let block_of = blocks_in_time(&order, &changes, count, parts);
            Folds::new(block_of, count, Folding::InTime)
        })
    }
}

/// The rows from earliest to latest, and the places in that order where the time changes.
fn in_time_order(times: &[u32]) -> (Vec<usize>, Vec<usize>) {
    let mut order: Vec<usize> = (0..times.len()).collect();
    sort_rows(&mut order, &|row| times[row].into());
    let changes = (1..times.len()).filter(|&at| times[order[at - 1]] < times[order[at]]);
    let changes = changes.collect();
    (order, changes)
}

/// The earlier one, in a tie.
fn nearest(changes: &[usize], wanted: usize) -> Option<usize> {
    let after = changes.partition_point(|&change| change < wanted);
    let around = changes.iter().skip(after.saturating_sub(1)).take(2);
    around.copied().min_by_key(|at| at.abs_diff(wanted))
}

/// Each row's block, counted from the latest of `parts` that begin at `changes`. The rows before
/// the first `count` blocks get `count`.
fn blocks_in_time(order: &[usize], changes: &[usize], count: usize, parts: usize) -> Vec<usize> {
    let rows = order.len();
    let (mut block_of, mut end) = (vec![count; rows], rows);
    for block in 0..count {
        let start = nearest(changes, rows - rows * (block + 1) / parts).unwrap_or(end);
        for &row in &order[start..end] {
            block_of[row] = block;
        }
        end = start;
    }
    block_of
}
