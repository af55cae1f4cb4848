//! The rules that turn a table's columns into features, and their fitting.

use std::ops::Range;

use ndarray::{Array2, ShapeBuilder};
use polars::prelude::DataType;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::column::{Coded, Raw};
use super::screen::{Numbers, Screen, Verdict, Words};
use super::{MAX_CATEGORIES, MAX_CELLS, MAX_FEATURES, Variable, column, messages};
use crate::base::{Notice, Result};
use crate::read::Table;

/// Saved with each model, so its fields are part of the file format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Encoder {
    pub(crate) columns: Vec<ColumnRule>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ColumnRule {
    pub(crate) column: String,
    pub(crate) rule: Rule,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Rule {
    /// The value itself, or `fill` where it is missing.
    Number { fill: f64 },
    /// A 0/1 feature for each category, but only the second of two. Missing counts as `fill`.
    OneHot {
        categories: Vec<String>,
        fill: usize,
    },
}

/// What encoding one column had to make up for.
#[derive(Default, Deserialize)]
pub(crate) struct Gaps {
    missing: usize,
    unseen: usize,
    first_unseen: Option<String>,
}

/// An encoded table, with what the user should know about it.
pub(crate) type Encoded = (Array2<f64>, Vec<Notice>);

impl ColumnRule {
    fn features(&self) -> Vec<String> {
        match &self.rule {
            Rule::Number { .. } => vec![self.column.clone()],
            Rule::OneHot { categories, .. } => {
                let shown = &categories[usize::from(categories.len() == 2)..];
                shown
                    .iter()
                    .map(|category| format!("{}={category}", self.column))
                    .collect()
            }
        }
    }

    /// `block` holds this column's features one after another, all zero so far.
    fn write(&self, raw: &Raw, rows: &[usize], block: &mut [f64]) -> Result<Gaps> {
        match (&self.rule, raw) {
            (Rule::Number { fill }, Raw::Numbers(column)) => {
                let all = column::numbers(column)?;
                let mut gaps = Gaps::default();
                for (cell, &row) in block.iter_mut().zip(rows) {
                    gaps.missing += usize::from(all[row].is_nan());
                    *cell = if all[row].is_nan() { *fill } else { all[row] };
                }
                Ok(gaps)
            }
            (Rule::OneHot { categories, fill }, Raw::Text(coded)) => {
                Ok(one_hot(categories, *fill, coded, rows, block))
            }
            _ => Err(messages::not_a_feature(&self.column)),
        }
    }

    fn notices(&self, gaps: &Gaps, training: bool) -> impl Iterator<Item = Notice> {
        let fill = match &self.rule {
            Rule::Number { fill } => fill.to_string(),
            Rule::OneHot { categories, fill } => categories[*fill].clone(),
        };
        let imputed = (gaps.missing > 0)
            .then(|| messages::imputed(&self.column, gaps.missing, &fill, training));
        let unseen = gaps
            .first_unseen
            .as_ref()
            .map(|first| messages::unseen(&self.column, gaps.unseen, first));
        imputed.into_iter().chain(unseen)
    }
}

fn one_hot(
    categories: &[String],
    fill: usize,
    coded: &Coded,
    rows: &[usize],
    block: &mut [f64],
) -> Gaps {
    let positions = coded.positions_in(categories);
    let skipped = usize::from(categories.len() == 2);
    let mut gaps = Gaps::default();
    for (at, &row) in rows.iter().enumerate() {
        let code = coded.codes[row] as usize;
        let category = match positions.get(code) {
            Some(Some(category)) => *category,
            Some(None) => {
                gaps.unseen += 1;
                gaps.first_unseen
                    .get_or_insert_with(|| coded.names[code].clone());
                continue;
            }
            None => {
                gaps.missing += 1;
                fill
            }
        };
        if let Some(feature) = category.checked_sub(skipped) {
            block[feature * rows.len() + at] = 1.0;
        }
    }
    gaps
}

/// Summarises the `rows` of a loaded column, for the screen to judge.
fn judge(name: &str, raw: &Raw, rows: &[usize], strict: bool) -> Result<Verdict> {
    let screen = |table_rows| Screen { strict, table_rows };
    match raw {
        Raw::Numbers(column) => {
            let all = column::numbers(column)?;
            let mut values = Vec::with_capacity(rows.len());
            let (mut low, mut high) = (f64::MAX, f64::MIN);
            for value in rows.iter().map(|&row| all[row]).filter(|v| !v.is_nan()) {
                (low, high) = (low.min(value), high.max(value));
                values.push(value);
            }
            let numbers = Numbers {
                present: values.len(),
                low,
                high,
                median: median(&mut values),
            };
            let whole = column.dtype() == &DataType::Int64;
            Ok(screen(all.len()).numbers(name, &numbers, whole, || {
                values.sort_unstable_by(f64::total_cmp);
                values.dedup();
                values.len()
            }))
        }
        Raw::Text(coded) => {
            let counts = coded.counts(rows.iter().copied());
            let found = coded.names.iter().zip(&counts).filter(|one| *one.1 > 0);
            let listed = found.clone().take(MAX_CATEGORIES);
            let words = Words {
                present: counts.iter().sum(),
                distinct: found.count(),
                categories: listed.map(|(name, &rows)| (name.clone(), rows)).collect(),
            };
            screen(coded.codes.len()).words(name, words)
        }
    }
}

fn median(values: &mut [f64]) -> f64 {
    if values.is_empty() {
        return f64::NAN;
    }
    let even = values.len().is_multiple_of(2);
    let (below, &mut middle, _) = values.select_nth_unstable_by(values.len() / 2, f64::total_cmp);
    match even {
        true => middle.midpoint(below.iter().copied().fold(f64::MIN, f64::max)),
        false => middle,
    }
}

impl Encoder {
    /// Learns from `rows` how to encode `columns`, and says which it left out.
    pub(super) fn fit(
        columns: &[(String, Raw)],
        rows: &[usize],
        screened: bool,
    ) -> Result<(Self, Vec<Notice>)> {
        let judge = |(name, raw): &(String, Raw)| judge(name, raw, rows, screened);
        let verdicts: Vec<_> = columns.par_iter().map(judge).collect();
        Self::of(columns.iter().map(|(name, _)| name).zip(verdicts))
    }

    /// Keeps the columns that have a rule, and says which it left out.
    pub(crate) fn of<'a>(
        verdicts: impl Iterator<Item = (&'a String, Result<Verdict>)>,
    ) -> Result<(Self, Vec<Notice>)> {
        let (mut kept, mut notices) = (Vec::new(), Vec::new());
        for (name, verdict) in verdicts {
            match verdict? {
                Ok(rule) => kept.push(ColumnRule {
                    column: name.clone(),
                    rule,
                }),
                Err(unfit) => notices.push(messages::column_left_out(name, unfit)),
            }
        }
        if kept.is_empty() {
            return Err(messages::no_features(&notices));
        }
        Ok((Self { columns: kept }, notices))
    }

    pub(crate) fn features(&self) -> Vec<String> {
        self.columns.iter().flat_map(ColumnRule::features).collect()
    }

    /// The table's columns that it needs.
    pub(crate) fn column_names(&self) -> Vec<String> {
        self.columns.iter().map(|one| one.column.clone()).collect()
    }

    /// Each column with the features that it became.
    pub(crate) fn groups(&self) -> Vec<(String, Range<usize>)> {
        let mut end = 0;
        let group = |rule: &ColumnRule| {
            let start = end;
            end += rule.features().len();
            (rule.column.clone(), start..end)
        };
        self.columns.iter().map(group).collect()
    }

    /// How the features belong together.
    pub(crate) fn variables(&self) -> Vec<Variable> {
        let of = |(_, features): (String, Range<usize>)| match features.len() {
            1 => Variable::Number {
                feature: features.start,
                gap: None,
            },
            _ => Variable::Category { features },
        };
        self.groups().into_iter().map(of).collect()
    }

    /// The width and the widest column, if this many `rows` would pass a limit on size.
    pub(crate) fn excess(&self, rows: usize) -> Option<(usize, String)> {
        let groups = self.groups();
        let width = groups.last()?.1.end;
        let (widest, _) = groups.into_iter().max_by_key(|(_, range)| range.len())?;
        (width > MAX_FEATURES || width.saturating_mul(rows) > MAX_CELLS).then_some((width, widest))
    }

    /// What to say of each column's `gaps`.
    pub(crate) fn notices(&self, gaps: &[Gaps], training: bool) -> Vec<Notice> {
        let columns = self.columns.iter().zip(gaps);
        columns
            .flat_map(|(rule, gaps)| rule.notices(gaps, training))
            .collect()
    }

    pub(crate) fn is_consistent(&self) -> bool {
        self.columns.iter().all(|column| match &column.rule {
            Rule::Number { .. } => true,
            Rule::OneHot { categories, fill } => *fill < categories.len(),
        })
    }

    /// Encodes rows of another table, finding its columns by name.
    pub(crate) fn encode_table(&self, table: &Table, rows: &[usize]) -> Result<Encoded> {
        let read = |rule: &ColumnRule| {
            let column = table.column(&rule.column)?;
            let raw = match rule.rule {
                Rule::Number { .. } => Raw::Numbers(column.clone()),
                Rule::OneHot { .. } => Raw::Text(Coded::of(column)?),
            };
            Ok((rule.column.clone(), raw))
        };
        let columns = self.columns.iter().map(read).collect::<Result<Vec<_>>>()?;
        self.encode(&columns, rows, false)
    }

    /// The matrix is column-major: each solver reads a feature at a time.
    pub(super) fn encode(
        &self,
        columns: &[(String, Raw)],
        rows: &[usize],
        training: bool,
    ) -> Result<Encoded> {
        let groups = self.groups();
        let width = groups.last().map_or(0, |(_, range)| range.end);
        if let Some((width, widest)) = self.excess(rows.len()) {
            return Err(messages::too_wide(rows.len(), width, &widest));
        }
        let mut matrix = Array2::zeros((rows.len(), width).f());
        let mut rest = matrix.as_slice_memory_order_mut().unwrap_or_default();
        let mut jobs = Vec::new();
        for (rule, (_, range)) in self.columns.iter().zip(&groups) {
            let found = columns.iter().find(|(name, _)| *name == rule.column);
            let (_, raw) = found.ok_or_else(|| messages::not_a_feature(&rule.column))?;
            let (block, after) = rest.split_at_mut(range.len() * rows.len());
            rest = after;
            jobs.push((rule, raw, block));
        }
        let gaps: Vec<_> = jobs
            .into_par_iter()
            .map(|(rule, raw, block)| rule.write(raw, rows, block))
            .collect();
        let gaps = gaps.into_iter().collect::<Result<Vec<_>>>()?;
        Ok((matrix, self.notices(&gaps, training)))
    }
}
