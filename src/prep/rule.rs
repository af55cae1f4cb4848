//! What one column of a table becomes: its features, their names and their values.

use serde::{Deserialize, Serialize};

use super::column::{self, Coded, Raw};
use super::pieces::{self, Cut};
use super::rates::Rates;
use super::resampling::Resampler;
use super::{Variable, messages};
use crate::base::Result;

const SECONDS_PER_HOUR: i64 = 3_600;
const SECONDS_PER_DAY: i64 = 24 * SECONDS_PER_HOUR;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ColumnRule {
    pub(crate) column: String,
    pub(crate) rule: Rule,
}

/// Where a rule is `marked`, one more feature is 1 in the rows that have a gap.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Rule {
    /// The value itself, or `fill` where it is missing; then the mark; then its `parts`.
    Number {
        fill: f64,
        #[serde(default)]
        marked: bool,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        parts: Vec<TimePart>,
    },
    /// A column that holds one number or nothing: 1 where it holds `value`.
    Flag { value: f64 },
    /// A 0/1 feature for each category, but only the last of two. A gap counts as category `fill`,
    /// or else as one more.
    OneHot {
        categories: Vec<String>,
        fill: Option<usize>,
    },
    /// A 0/1 feature for each of the `pieces` that a cell may hold; then the mark.
    Pieces {
        cut: Cut,
        pieces: Vec<String>,
        marked: bool,
    },
    /// How often each class goes with the row's category.
    Rates(Rates),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum TimePart {
    /// From 0 to 23.
    Hour,
    /// From 1, Monday, to 7.
    Weekday,
}

impl TimePart {
    /// This part of a moment that is given in days since 1970.
    pub(super) fn of(self, days: f64) -> f64 {
        // A fraction of a day is inexact, and 05:00 must not fall in hour 4.
        let seconds = (days * SECONDS_PER_DAY as f64 + 1e-4).floor() as i64;
        (match self {
            Self::Hour => seconds.rem_euclid(SECONDS_PER_DAY) / SECONDS_PER_HOUR,
            // 1970 began on a Thursday.
            Self::Weekday => (seconds.div_euclid(SECONDS_PER_DAY) + 3).rem_euclid(7) + 1,
        }) as f64
    }

    pub(super) fn name(self, column: &str) -> String {
        match self {
            Self::Hour => format!("{column} (hour)"),
            Self::Weekday => format!("{column} (weekday)"),
        }
    }
}

/// What encoding one column had to make up for.
#[derive(Default, Deserialize)]
pub(crate) struct Gaps {
    pub(super) missing: usize,
    pub(super) unseen: usize,
    pub(super) first_unseen: Option<String>,
}

impl Gaps {
    pub(super) fn note_unseen(&mut self, value: &str) {
        self.unseen += 1;
        self.first_unseen.get_or_insert_with(|| value.to_owned());
    }
}

impl Rule {
    pub(crate) fn reads_numbers(&self) -> bool {
        matches!(self, Self::Number { .. } | Self::Flag { .. })
    }

    pub(super) fn width(&self) -> usize {
        match self {
            Self::Number { marked, parts, .. } => 1 + usize::from(*marked) + parts.len(),
            Self::Flag { .. } => 1,
            Self::OneHot { categories, fill } => {
                match categories.len() + usize::from(fill.is_none()) {
                    2 => 1,
                    all => all,
                }
            }
            Self::Pieces { pieces, marked, .. } => pieces.len() + usize::from(*marked),
            Self::Rates(rates) => rates.width(),
        }
    }

    pub(super) fn is_consistent(&self) -> bool {
        match self {
            Self::Number { .. } | Self::Flag { .. } => true,
            Self::OneHot { categories, fill } => fill.unwrap_or(0) < categories.len(),
            Self::Pieces { pieces, .. } => !pieces.is_empty(),
            Self::Rates(rates) => rates.is_consistent(),
        }
    }

    /// How many of its first features are named as in model format 1, whose names cannot change.
    pub(super) fn fixed_names(&self) -> usize {
        match self {
            Self::Number { .. } => 1,
            Self::OneHot { fill: Some(_), .. } => self.width(),
            _ => 0,
        }
    }

    /// How its features belong together, when the first of them is feature `start`.
    pub(super) fn variables(&self, start: usize) -> Vec<Variable> {
        let features = start..start + self.width();
        let alone = |feature| Variable::Number { feature, gap: None };
        match self {
            Self::Number { marked: true, .. } => {
                let value = Variable::Number {
                    feature: start,
                    gap: Some(start + 1),
                };
                let parts = features.skip(2).map(alone);
                std::iter::once(value).chain(parts).collect()
            }
            Self::OneHot { .. } if features.len() > 1 => vec![Variable::Category { features }],
            _ => features.map(alone).collect(),
        }
    }
}

impl ColumnRule {
    pub(super) fn gap_name(&self) -> String {
        format!("{}=(missing)", self.column)
    }

    pub(super) fn features(&self) -> Vec<String> {
        let column = &self.column;
        let mark = |marked: bool| marked.then(|| self.gap_name());
        match &self.rule {
            Rule::Number { marked, parts, .. } => std::iter::once(column.clone())
                .chain(mark(*marked))
                .chain(parts.iter().map(|part| part.name(column)))
                .collect(),
            Rule::Flag { value } => vec![format!("{column}={value}")],
            Rule::OneHot { categories, fill } => (categories.iter())
                .skip(skipped(categories, *fill))
                .map(|category| format!("{column}={category}"))
                .chain(mark(fill.is_none() && categories.len() > 1))
                .collect(),
            Rule::Pieces { pieces, marked, .. } => (pieces.iter())
                .map(|piece| format!("{column} has {piece}"))
                .chain(mark(*marked))
                .collect(),
            Rule::Rates(rates) => rates.features(column),
        }
    }

    /// `block` holds this column's features one after another, all zero so far. The rows come with
    /// their labels and their resampler when they are those that the rule was learned from.
    pub(super) fn write(
        &self,
        raw: &Raw,
        rows: &[usize],
        training: Option<(&[usize], &Resampler)>,
        block: &mut [f64],
    ) -> Result<Gaps> {
        Ok(match (&self.rule, raw) {
            (
                Rule::Number {
                    fill,
                    marked,
                    parts,
                },
                Raw::Numbers(column),
            ) => number(
                *fill,
                *marked,
                parts,
                &column::numbers(column)?,
                rows,
                block,
            ),
            (Rule::Flag { value }, Raw::Numbers(column)) => {
                flag(*value, &column::numbers(column)?, rows, block)
            }
            (Rule::OneHot { categories, fill }, Raw::Text(coded)) => {
                one_hot(categories, *fill, coded, rows, block)
            }
            (Rule::Pieces { cut, pieces, .. }, Raw::Text(coded)) => {
                pieces::write(*cut, pieces, coded, rows, block)
            }
            (Rule::Rates(rates), Raw::Text(coded)) => rates.write(coded, rows, training, block),
            _ => return Err(messages::not_a_feature(&self.column)),
        })
    }
}

/// The first of two categories needs no feature.
fn skipped(categories: &[String], fill: Option<usize>) -> usize {
    usize::from(categories.len() == 2 && fill.is_some())
}

fn number(
    fill: f64,
    marked: bool,
    parts: &[TimePart],
    all: &[f64],
    rows: &[usize],
    block: &mut [f64],
) -> Gaps {
    let mut gaps = Gaps::default();
    let (values, rest) = block.split_at_mut(rows.len());
    for (cell, &row) in values.iter_mut().zip(rows) {
        gaps.missing += usize::from(all[row].is_nan());
        *cell = if all[row].is_nan() { fill } else { all[row] };
    }
    let (marks, rest) = rest.split_at_mut(usize::from(marked) * rows.len());
    for (mark, &row) in marks.iter_mut().zip(rows) {
        *mark = f64::from(all[row].is_nan());
    }
    for (part, cells) in parts.iter().zip(rest.chunks_mut(rows.len().max(1))) {
        for (cell, &days) in cells.iter_mut().zip(&*values) {
            *cell = part.of(days);
        }
    }
    gaps
}

fn flag(value: f64, all: &[f64], rows: &[usize], block: &mut [f64]) -> Gaps {
    let mut gaps = Gaps::default();
    for (cell, &row) in block.iter_mut().zip(rows) {
        match all[row] {
            found if found == value => *cell = 1.0,
            found if found.is_nan() => gaps.missing += 1,
            found => gaps.note_unseen(&found.to_string()),
        }
    }
    gaps
}

fn one_hot(
    categories: &[String],
    fill: Option<usize>,
    coded: &Coded,
    rows: &[usize],
    block: &mut [f64],
) -> Gaps {
    let positions = coded.positions_in(categories);
    let skipped = skipped(categories, fill);
    let mut gaps = Gaps::default();
    for (at, &row) in rows.iter().enumerate() {
        let code = coded.codes[row] as usize;
        let category = match positions.get(code) {
            Some(Some(category)) => *category,
            Some(None) => {
                gaps.note_unseen(&coded.names[code]);
                continue;
            }
            None => {
                gaps.missing += 1;
                fill.unwrap_or(categories.len())
            }
        };
        // Beside a single category the gaps have no feature, and fall past the block's end.
        let feature = category.checked_sub(skipped);
        if let Some(cell) = feature.and_then(|feature| block.get_mut(feature * rows.len() + at)) {
            *cell = 1.0;
        }
    }
    gaps
}
