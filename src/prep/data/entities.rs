//! Detects group leakage: a column names entities, such as people, whose rows lie on both sides of
//! the split.
//!
//! A town can determine the label as firmly as a patient does. So an entity must also have a column
//! name that says so, or rows that are alike in other columns, by which a model can recognise it.

use std::collections::{BTreeMap, HashSet};

use polars::prelude::{AnyValue, Column};

use super::dataset::Data;
use super::messages::repeated_entities;
use crate::base::interrupt::checkpoint;
use crate::base::{Notice, Result, SortShort, sort_rows};
use crate::prep::common::{seeded, sorted_present};
use crate::prep::screening::{is_among, name_words};
use crate::prep::splitting::groups::share_seen;
use crate::read::Table;

/// A column determines the label when rows that share a value disagree at most this share as often as
/// any two rows do.
const MOST_DISAGREEMENT: f64 = 0.2;
/// The disagreements that chance must be expected to give, for their absence to mean something.
const FEWEST_EXPECTED: f64 = 8.0;
const KEY_WORDS: &str = "id uid uuid key folio clave identificador identifier dni rut curp nif ssn mrn expediente matricula matrícula";
const ENTITY_WORDS: &str = "patient subject participant person individual respondent customer client user member student employee \
    speaker author writer player driver household family account animal device machine name email \
    paciente sujeto participante persona individuo encuestado cliente usuario socio estudiante alumno empleado \
    hablante autor jugador conductor hogar familia cuenta dispositivo maquina máquina nombre correo";
/// Words that may stand beside an entity's, as in `patient_no`. Others describe it, as in `patient_age`.
const NUMBER_WORDS: &str = "no nr num number code n numero número codigo código cod de del";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Value<'a> {
    Whole(i64),
    Text(&'a str),
}

/// Two training rows, by position.
type Pair = (usize, usize);

/// The notice about the likeliest such column of `table`, feature or not.
pub(super) fn notice(
    data: &Data,
    table: &Table,
    test_table: Option<&Table>,
) -> Result<Option<Notice>> {
    if data.tests_on_training_rows() {
        return Ok(None);
    }
    let sample = Sample::of(data);
    let skipped = [Some(data.target()), data.group_column()];
    let mut candidates = Vec::new();
    for column in table.frame().columns() {
        checkpoint();
        if !skipped.contains(&Some(column.name())) {
            let named = names_an_entity(column.name());
            let count = sample.entities_in(column, named);
            candidates.extend(count.map(|count| (named, count, column)));
        }
    }
    candidates.sort_short_by_key(|&(named, count, _)| std::cmp::Reverse((named, count)));
    for (named, _, column) in candidates {
        let tested = test_table.unwrap_or(table);
        let Ok(tested_column) = tested.column(column.name()) else {
            continue;
        };
        let mut tests: Vec<bool> = (tested.column(data.target())?.is_not_null().iter())
            .map(|labelled| labelled == Some(true))
            .collect();
        if test_table.is_none() {
            data.origin.iter().for_each(|&row| tests[row] = false);
        }
        let test_rows: Vec<usize> = (0..tests.len()).filter(|&row| tests[row]).collect();
        // A column that cannot be read as keys is no reason to stop: it may have been left out.
        let share = share_seen((column, &data.origin), (tested_column, &test_rows)).unwrap_or(0.0);
        if share >= needed(named).1 {
            let own_table = test_table.is_some();
            return Ok(Some(repeated_entities(
                column.name(),
                share,
                own_table,
                data.is_regression(),
            )));
        }
    }
    Ok(None)
}

/// The repeated values and the share of test rows seen in training that a notice needs. A column
/// that is `named` as an entity needs less.
fn needed(named: bool) -> (usize, f64) {
    if named { (5, 0.1) } else { (15, 0.5) }
}

fn names_an_entity(name: &str) -> bool {
    let words = name_words(name);
    let entity = |word: &String| is_among(ENTITY_WORDS, word.strip_suffix("id").unwrap_or(word));
    let fits = |word: &String| entity(word) || is_among(NUMBER_WORDS, word);
    words.iter().any(|word| is_among(KEY_WORDS, word))
        || (words.iter().any(entity) && words.iter().all(fits))
}

/// Training rows in random order: enough that entities of two rows each meet about 200 times.
struct Sample<'a> {
    data: &'a Data,
    rows: Vec<usize>,
    /// The mean [`difference`](Self::difference) of any two rows.
    disagreement: f64,
    /// The sample's values of a numeric target, in order.
    sorted: Vec<f64>,
}

impl<'a> Sample<'a> {
    fn of(data: &'a Data) -> Self {
        let all = data.train_rows();
        let count = (20 * all.isqrt()).max(2_000).min(all);
        let shares = (data.train_counts().into_iter()).map(|rows| rows as f64 / all as f64);
        let rows = rand::seq::index::sample(&mut seeded(data.seed()), all, count).into_vec();
        let values = rows
            .iter()
            .filter_map(|&row| data.train.values.get(row).copied());
        let mut sample = Self {
            data,
            sorted: sorted_present(&Vec::from_iter(values)),
            disagreement: 1.0 - shares.map(|share| share * share).sum::<f64>(),
            rows,
        };
        if data.is_regression() {
            let pairs = sample
                .rows
                .windows(2)
                .map(|two| sample.difference((two[0], two[1])));
            sample.disagreement = pairs.sum::<f64>() / count as f64;
        }
        sample
    }

    /// A row's class, or the rank of its value.
    fn rank(&self, row: usize) -> usize {
        match self.data.train.values.get(row) {
            Some(value) => self.sorted.partition_point(|other| other < value),
            None => self.data.train.labels()[row],
        }
    }

    /// 1 for two classes. For two values it grows with the square of the distance between their
    /// ranks, and is a half on average, as with two even classes.
    fn difference(&self, (a, b): Pair) -> f64 {
        let distance = self.rank(a).abs_diff(self.rank(b)) as f64;
        match self.sorted.len() {
            0 => distance.min(1.0),
            count => 3.0 * (distance / count as f64).powi(2),
        }
    }

    /// How many values repeat in the sample, if the column names entities that determine the label.
    fn entities_in(&self, column: &Column, named: bool) -> Option<usize> {
        let (mut latest, mut repeated) = (BTreeMap::new(), HashSet::new());
        let (mut pairs, mut disagreements) = (Vec::new(), 0.0);
        let expected = |pairs: usize| self.disagreement * pairs as f64;
        for &row in &self.rows {
            let value = match column.get(self.data.origin[row]).ok()? {
                AnyValue::Null => continue,
                AnyValue::String(text) => Value::Text(text),
                AnyValue::Int64(whole) => Value::Whole(whole),
                AnyValue::Float64(number) if number.fract() == 0.0 => Value::Whole(number as i64),
                _ => return None,
            };
            let (first, last) = latest.entry(value).or_insert((row, row));
            if *last != row {
                let pair = (std::mem::replace(last, row), row);
                repeated.insert(*first);
                disagreements += self.difference(pair);
                pairs.push(pair);
                // Most columns end here, after a few dozen rows.
                if disagreements > 10.0 + MOST_DISAGREEMENT * expected(pairs.len()) {
                    return None;
                }
            }
        }
        let determines_label = expected(pairs.len()) >= FEWEST_EXPECTED
            && disagreements <= MOST_DISAGREEMENT * expected(pairs.len());
        if !determines_label || repeated.len() < needed(named).0 {
            return None;
        }
        // In a measurement, such as an age, neighbouring values share the label too.
        let in_order: Vec<usize> = latest.values().map(|&(first, _)| first).collect();
        let changes = in_order
            .windows(2)
            .map(|two| self.difference((two[0], two[1])));
        let measures = matches!(latest.keys().next(), Some(Value::Whole(_)))
            && changes.sum::<f64>() < expected(in_order.len()) / 2.0;
        let alike = || self.alike_elsewhere(column.name(), &pairs, if measures { 3 } else { 2 });
        (named || alike()).then_some(repeated.len())
    }

    /// Whether the rows of `pairs` are much closer than other rows of their class in `columns` other
    /// columns, without being mere copies.
    fn alike_elsewhere(&self, name: &str, pairs: &[Pair], columns: usize) -> bool {
        let records = self.data.train.records();
        let mut by_class = self.rows.clone();
        sort_rows(&mut by_class, &|row| self.rank(row) as i64);
        let unrelated: Vec<Pair> = (by_class.windows(2).map(|two| (two[0], two[1])))
            .filter(|&pair| self.difference(pair) < 1.0)
            .collect();
        let mut others = self.data.column_groups();
        others.retain(|(other, _)| other != name);
        let (mut close, mut copies) = (0, true);
        for (_, features) in &others {
            checkpoint();
            let distance = |pairs: &[Pair]| {
                let apart = |feature| {
                    let value = |row| records[(row, feature)];
                    let differences = pairs.iter().map(|&(a, b)| (value(a) - value(b)).abs());
                    differences.sum::<f64>()
                };
                features.clone().map(apart).sum::<f64>() / pairs.len() as f64
            };
            let within = distance(pairs);
            close += usize::from(within < 0.6 * distance(&unrelated));
            copies &= within == 0.0;
        }
        !copies && close >= columns.min(others.len().max(2))
    }
}
