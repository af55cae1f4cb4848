//! Recognises simulated rows in a DataFrame, which carries no provenance.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::sync::{Mutex, MutexGuard, PoisonError};

use polars::prelude::{Column, DataFrame, PlFixedStateQuality, PlHashMap, PlHashSet};

use super::origin::Origin;
use crate::draw::Provenance;

/// A match less likely than this is taken for no coincidence.
const COINCIDENCE: f64 = 1e-4;
/// The share of matches that makes a column, or a stack of tables, partly simulated.
const SOME: f64 = 0.1;
/// A frame with fewer rows may well have been typed in.
const MANY_ROWS: usize = 50;
const MAX_ROWS_TRIED: usize = 5_000;

struct Known {
    /// At most one for each bank file.
    simulated: Vec<(DataFrame, Origin)>,
    real_headers: BTreeSet<Vec<String>>,
}

fn known() -> MutexGuard<'static, Known> {
    static KNOWN: Mutex<Known> = Mutex::new(Known {
        simulated: Vec::new(),
        real_headers: BTreeSet::new(),
    });
    KNOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn remember(frame: &DataFrame, origin: &Origin) {
    let mut known = known();
    if !origin.provenance.is_simulated() {
        let names = frame.columns().iter().map(|one| one.name().to_string());
        known.real_headers.insert(names.collect());
    } else if (known.simulated.iter()).all(|(_, one)| one.name != origin.name) {
        known.simulated.push((frame.clone(), origin.clone()));
    }
}

/// The provenance of the simulated table that `frame` was made from, if there is one.
pub(super) fn source_of(frame: &DataFrame) -> Option<Provenance> {
    let tables = known().simulated.clone();
    let find = |test: fn(&DataFrame, &DataFrame) -> bool| {
        tables.iter().find(|(source, _)| test(frame, source))
    };
    let (_, origin) = find(has_a_column_of)
        .or_else(|| find(has_rows_of))
        .or_else(|| find(has_no_other_source))?;
    Some(origin.provenance.clone())
}

/// A whole column, under any name.
fn has_a_column_of(frame: &DataFrame, source: &DataFrame) -> bool {
    let equal = |a: &Column, b: &Column| a.dtype() == b.dtype() && a.equals(b);
    let same = |column| source.columns().iter().any(|other| equal(column, other));
    frame.height() == source.height() && frame.columns().iter().any(same)
}

/// More of its rows than chance explains, allowing for one column altered in place.
fn has_rows_of(frame: &DataFrame, source: &DataFrame) -> bool {
    let shared = Shared::between(frame, source);
    let omissions = std::iter::once(None).chain((0..shared.len()).map(Some));
    let mut matches = omissions.map(|omitted| Match::on(&shared, omitted));
    shared.len() > 1
        && matches.any(|one| {
            (one.found == one.tried && one.chance.powi(one.tried as i32) < COINCIDENCE)
                || (one.found as f64 >= SOME * one.tried as f64 && one.chance < COINCIDENCE)
        })
}

/// Columns such as age and job alone fit real and simulated rows alike. They count as simulated
/// when every row fits and no real table had those columns.
fn has_no_other_source(frame: &DataFrame, source: &DataFrame) -> bool {
    let shared = Shared::between(frame, source);
    let has_them = |header: &Vec<String>| shared.iter().all(|one| header.contains(&one.name));
    if shared.len() < 2 || frame.height() < MANY_ROWS || known().real_headers.iter().any(has_them) {
        return false;
    }
    let rows = Match::on(&shared, None);
    rows.found == rows.tried
}

/// A column that a frame and a simulated table both have, as a hash of each cell.
struct Shared {
    name: String,
    frame: Vec<u64>,
    source: Vec<u64>,
}

impl Shared {
    fn between(frame: &DataFrame, source: &DataFrame) -> Vec<Self> {
        let pairs: Vec<_> = (source.columns().iter())
            .filter_map(|column| Some((frame.column(column.name()).ok()?, column)))
            .collect();
        if pairs.len() < 2 || frame.height() == 0 {
            return Vec::new();
        }
        let step = frame.height().div_ceil(MAX_ROWS_TRIED);
        let hashed = pairs.into_iter().map(|(ours, theirs)| Self {
            name: ours.name().to_string(),
            frame: hashes(ours, step),
            source: hashes(theirs, 1),
        });
        hashed.filter(Self::keeps_its_values).collect()
    }

    fn keeps_its_values(&self) -> bool {
        let values: PlHashSet<&u64> = self.source.iter().collect();
        let kept = self.frame.iter().filter(|c| values.contains(c)).count();
        kept > 0 && kept as f64 >= SOME * self.frame.len() as f64
    }
}

/// Simulated tables hold only text and numbers, so a column of another type has no hashes.
fn hashes(column: &Column, step: usize) -> Vec<u64> {
    let (state, name) = (PlFixedStateQuality::default(), column.name().as_str());
    let number = |value: Option<f64>| state.hash_one((name, value.map(f64::to_bits)));
    let text = |cell: Option<&str>| state.hash_one((name, cell));
    let integer = |cell: Option<i64>| number(cell.map(|whole| whole as f64));
    match (column.str(), column.i64(), column.f64()) {
        (Ok(cells), ..) => cells.iter().step_by(step).map(text).collect(),
        (_, Ok(cells), _) => cells.iter().step_by(step).map(integer).collect(),
        (.., Ok(cells)) => cells.iter().step_by(step).map(number).collect(),
        _ => Vec::new(),
    }
}

/// How many of a frame's distinct rows a simulated table has.
struct Match {
    tried: usize,
    found: usize,
    /// The probability that a row from elsewhere is found: the share of duplicated rows.
    chance: f64,
}

impl Match {
    fn on(shared: &[Shared], omitted: Option<usize>) -> Self {
        let rows = |side: fn(&Shared) -> &Vec<u64>| {
            let mut rows = vec![0u64; side(&shared[0]).len()];
            for at in (0..shared.len()).filter(|&at| Some(at) != omitted) {
                for (row, cell) in rows.iter_mut().zip(side(&shared[at])) {
                    *row = row.wrapping_add(*cell);
                }
            }
            rows
        };
        let source = rows(|column| &column.source);
        let mut counts: PlHashMap<u64, usize> = PlHashMap::default();
        for &row in &source {
            *counts.entry(row).or_default() += 1;
        }
        let duplicated: usize = counts.values().filter(|&&count| count > 1).sum();
        let tried: PlHashSet<u64> = rows(|column| &column.frame).into_iter().collect();
        Self {
            tried: tried.len(),
            found: tried.iter().filter(|row| counts.contains_key(*row)).count(),
            chance: duplicated as f64 / source.len() as f64,
        }
    }
}
