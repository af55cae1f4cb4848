//! The rules that turn a table's columns into features, and their fitting.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use ndarray::{Array2, ShapeBuilder};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::column::{Coded, Raw};
use super::judge::Judge;
use super::rates::Rates;
use super::rule::{ColumnRule, Gaps, Rule};
use super::screen::Verdict;
use super::{
    MAX_CELLS, MAX_FEATURES, MAX_WIDE_CELLS, Resampler, Variable, WIDE, messages, notices,
};
use crate::base::interrupt::checkpoint;
use crate::base::{Notice, Result};
use crate::read::Table;

/// In a matrix that is wide, or has more cells than this (200 MB), a column of more than
/// `FEW_CATEGORIES` gets rates instead of a feature for each.
const ROOMY_CELLS: usize = 25_000_000;
const FEW_CATEGORIES: usize = 100;

/// Saved with each model, so its fields are part of the file format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Encoder {
    pub(crate) columns: Vec<ColumnRule>,
}

/// An encoded table, with what the user should know about it.
pub(crate) type Encoded = (Array2<f64>, Vec<Notice>);

impl Encoder {
    /// Learns how to encode `columns`, and says which it left out, transformed or doubts.
    pub(super) fn fit(columns: &[(String, Raw)], judge: &Judge) -> Result<(Self, Vec<Notice>)> {
        let judged = columns.par_iter().map(|(name, raw)| {
            checkpoint();
            judge.column(name, raw)
        });
        let judged: Result<Vec<_>> = judged.collect::<Vec<_>>().into_iter().collect();
        let (mut verdicts, doubts): (Vec<_>, Vec<_>) = judged?.into_iter().unzip();
        let width: usize = verdicts.iter().flatten().map(Rule::width).sum();
        if width > WIDE || width.saturating_mul(judge.rows.len()) > ROOMY_CELLS {
            for ((name, raw), verdict) in columns.iter().zip(&mut verdicts) {
                if let (Ok(Rule::OneHot { categories, .. }), Raw::Text(coded)) = (&verdict, raw)
                    && categories.len() > FEW_CATEGORIES
                    && !judge.screen.is_plain(name)
                {
                    *verdict = Ok(Rule::Rates(Rates::fit(coded, judge.rows, judge.target)));
                }
            }
        }
        let names = columns.iter().map(|(name, _)| name);
        let (encoder, mut said) = Self::of(names.zip(verdicts.into_iter().map(Ok)))?;
        encoder.check_size(judge.rows.len(), MAX_WIDE_CELLS)?;
        said.extend(notices::abridged(doubts.into_iter().flatten()));
        Ok((encoder, said))
    }

    /// Keeps the columns that have a rule, and says which it left out or transformed.
    pub(crate) fn of<'a>(
        verdicts: impl Iterator<Item = (&'a String, Result<Verdict>)>,
    ) -> Result<(Self, Vec<Notice>)> {
        let (mut kept, mut left_out) = (Vec::new(), Vec::new());
        for (name, verdict) in verdicts {
            match verdict? {
                Ok(rule) => kept.push(ColumnRule {
                    column: name.clone(),
                    rule,
                }),
                Err(unfit) => left_out.push(messages::column_left_out(name, unfit)),
            }
        }
        if kept.is_empty() {
            return Err(messages::no_features(&left_out));
        }
        let derived = kept.iter().filter_map(notices::derived);
        let said = notices::abridged(left_out.into_iter().chain(derived));
        Ok((Self { columns: kept }, said))
    }

    /// A name that another feature has already gets a number.
    pub(crate) fn features(&self) -> Vec<String> {
        let mut named = Vec::new();
        for column in &self.columns {
            let fixed = (0..).map(|at| at < column.rule.fixed_names());
            named.extend(column.features().into_iter().zip(fixed));
        }
        let fixed = named.iter().filter(|(_, fixed)| *fixed);
        let mut taken: HashSet<String> = fixed.map(|(name, _)| name.clone()).collect();
        let unique = |(wanted, fixed): (String, bool)| {
            let (mut name, mut copy) = (wanted.clone(), 1);
            while !fixed && !taken.insert(name.clone()) {
                copy += 1;
                name = format!("{wanted} #{copy}");
            }
            name
        };
        named.into_iter().map(unique).collect()
    }

    /// The table's columns that it needs.
    pub(crate) fn column_names(&self) -> Vec<String> {
        self.columns.iter().map(|one| one.column.clone()).collect()
    }

    /// Each column with the features that it became.
    pub(crate) fn groups(&self) -> Vec<(String, Range<usize>)> {
        let mut end = 0;
        let group = |column: &ColumnRule| {
            let start = end;
            end += column.rule.width();
            (column.column.clone(), start..end)
        };
        self.columns.iter().map(group).collect()
    }

    /// How the features belong together.
    pub(crate) fn variables(&self) -> Vec<Variable> {
        (self.columns.iter().zip(self.groups()))
            .flat_map(|(column, (_, features))| column.rule.variables(features.start))
            .collect()
    }

    /// The number of features.
    pub(crate) fn width(&self) -> usize {
        self.columns.iter().map(|column| column.rule.width()).sum()
    }

    /// The column that gives the most features.
    pub(crate) fn widest(&self) -> &str {
        let widest = self.columns.iter().max_by_key(|one| one.rule.width());
        widest.map_or("", |one| &one.column)
    }

    fn check_size(&self, rows: usize, most_if_wide: usize) -> Result<()> {
        let width = self.width();
        let most_cells = if width > WIDE {
            most_if_wide
        } else {
            MAX_CELLS
        };
        match width > MAX_FEATURES || width.saturating_mul(rows) > most_cells {
            true => Err(messages::too_wide(rows, width, self.widest())),
            false => Ok(()),
        }
    }

    /// What to say of each column's `gaps`.
    pub(crate) fn notices(&self, gaps: &[Gaps], training: bool) -> Vec<Notice> {
        let columns = self.columns.iter().zip(gaps);
        notices::abridged(columns.flat_map(|(rule, gaps)| notices::gaps(rule, gaps, training)))
    }

    pub(crate) fn is_consistent(&self) -> bool {
        (self.columns.iter()).all(|column| column.rule.is_consistent())
    }

    /// Encodes rows of another table, finding its columns by name.
    pub(crate) fn encode_table(&self, table: &Table, rows: &[usize]) -> Result<Encoded> {
        let read = |rule: &ColumnRule| {
            let column = table.column(&rule.column)?;
            let raw = match rule.rule.reads_numbers() {
                true => Raw::Numbers(column.clone()),
                false => Raw::Text(Coded::of(column)?),
            };
            Ok((rule.column.clone(), raw))
        };
        let columns = self.columns.iter().map(read).collect::<Result<Vec<_>>>()?;
        self.encode(&columns, rows, None)
    }

    /// The matrix is column-major: each solver reads a feature at a time. Only the training rows
    /// come with their labels and their resampler.
    pub(super) fn encode(
        &self,
        columns: &[(String, Raw)],
        rows: &[usize],
        training: Option<(&[usize], &Resampler)>,
    ) -> Result<Encoded> {
        self.check_size(rows.len(), MAX_CELLS)?;
        let by_name: HashMap<_, _> = columns.iter().map(|(name, raw)| (name, raw)).collect();
        let mut matrix = Array2::zeros((rows.len(), self.width()).f());
        let mut rest = matrix.as_slice_memory_order_mut().unwrap_or_default();
        let mut jobs = Vec::new();
        for rule in &self.columns {
            let found = by_name.get(&rule.column);
            let raw = *found.ok_or_else(|| messages::not_a_feature(&rule.column))?;
            let (block, after) = rest.split_at_mut(rule.rule.width() * rows.len());
            rest = after;
            jobs.push((rule, raw, block));
        }
        let gaps: Vec<_> = jobs
            .into_par_iter()
            .map(|(rule, raw, block)| rule.write(raw, rows, training, block))
            .collect();
        let gaps = gaps.into_iter().collect::<Result<Vec<_>>>()?;
        Ok((matrix, self.notices(&gaps, training.is_some())))
    }
}
