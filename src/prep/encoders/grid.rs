//! The values at which partial dependence tries a column, and the features that each one sets.

use polars::prelude::Column;

use super::encoder::Encoder;
use super::encoding::{ColumnEncoder, Encoding};
use crate::base::{Result, SortShort};
use crate::prep::common::{Categorical, FeatureColumn, MISSING, number_label, numbers};
use crate::prep::common::{sorted_present, unique};
use crate::prep::resampling::take;

/// A number with more values than this is tried at its percentiles 1, 5, 10, …, 95 and 99.
const MOST_VALUES: usize = 20;
/// Only the commonest categories or tokens are tried.
const MOST_CATEGORIES: usize = 12;

/// The values of one quantity. A date has one more grid for its hour, weekday or month.
pub(crate) struct Grid {
    pub(crate) name: String,
    pub(crate) points: Vec<GridPoint>,
}

#[derive(Clone)]
pub(crate) struct GridPoint {
    /// `None` for a missing value.
    pub(crate) label: Option<String>,
    /// Its place on an axis, unless it is a category. A date is in years.
    pub(crate) position: Option<f64>,
    /// Each feature that it sets, with the value.
    pub(crate) features: Vec<(usize, f64)>,
}

impl ColumnEncoder {
    /// The grids that suit these `rows`. The column's first feature is `start`.
    pub(in crate::prep) fn grids(
        &self,
        start: usize,
        column: &FeatureColumn,
        rows: &[usize],
    ) -> Result<Vec<Grid>> {
        let (mut grids, has_missing) = match column {
            FeatureColumn::Numbers(column) => {
                let present = sorted_present(&take(&numbers(column)?, rows));
                let grids = self.number_grids(start, column, &present)?;
                (grids, present.len() < rows.len())
            }
            FeatureColumn::Text(column) => {
                let counts = column.counts(rows.iter().copied());
                let grid = self.category_grid(start, column, &counts)?;
                (vec![grid], counts.iter().sum::<usize>() < rows.len())
            }
        };
        if has_missing {
            let cell = match column {
                FeatureColumn::Numbers(_) => number_cell(f64::NAN),
                FeatureColumn::Text(_) => text_cell(None),
            };
            grids[0].points.push(self.point(start, None, cell)?);
        }
        Ok(grids)
    }

    /// Sets every feature of the column, as for a row with this cell.
    fn point(&self, start: usize, label: Option<String>, cell: FeatureColumn) -> Result<GridPoint> {
        let columns = vec![self.clone()];
        let (block, _) = Encoder { columns }.encode(&[(self.column.clone(), cell)], &[0], None)?;
        Ok(GridPoint {
            label,
            position: None,
            features: (start..).zip(block.matrix().into_owned()).collect(),
        })
    }

    fn number_grids(&self, start: usize, column: &Column, sorted: &[f64]) -> Result<Vec<Grid>> {
        let parts = match &self.encoding {
            Encoding::Number { parts, .. } => &parts[..],
            _ => &[],
        };
        let first_part = self.encoding.width() - parts.len();
        let mut values = unique(sorted);
        if values.len() > MOST_VALUES {
            let percentiles = (0..=100).step_by(5).map(|it: usize| it.clamp(1, 99));
            values = Vec::from_iter(percentiles.map(|it| sorted[it * sorted.len() / 100]));
            values.dedup();
        }
        let (name, mut points) = (self.column.clone(), Vec::new());
        for value in values {
            let label = Some(number_label(column, value));
            let mut point = self.point(start, label, number_cell(value))?;
            point.features.truncate(first_part);
            point.position = match column.dtype() {
                kind if kind.is_temporal() => Some(1970.0 + value / 365.25),
                kind => (!kind.is_bool()).then_some(value),
            };
            points.push(point);
        }
        let mut grids = vec![Grid { name, points }];
        for (feature, part) in (start + first_part..).zip(parts) {
            let values = unique(&Vec::from_iter(sorted.iter().map(|&days| part.of(days))));
            let point = |value: f64| GridPoint {
                label: Some(value.to_string()),
                position: Some(value),
                features: vec![(feature, value)],
            };
            grids.push(Grid {
                name: part.name(&self.column),
                points: values.into_iter().map(point).collect(),
            });
        }
        Ok(grids)
    }

    fn category_grid(&self, start: usize, column: &Categorical, counts: &[usize]) -> Result<Grid> {
        let (names, counts) = match &self.encoding {
            Encoding::MultiHot(encoder) => {
                let counts = encoder.rows_with_tokens(&column.categories, counts);
                (&encoder.vocabulary, counts)
            }
            _ => (&column.categories, counts.to_vec()),
        };
        let mut order = Vec::from_iter((0..names.len()).filter(|&at| counts[at] > 0));
        order.sort_short_by_key(|&at| std::cmp::Reverse(counts[at]));
        let mut points = Vec::new();
        for &at in order.iter().take(MOST_CATEGORIES) {
            let name = Some(names[at].clone());
            let mut point = self.point(start, name.clone(), text_cell(name))?;
            // A token is added to those that a row has.
            if let Encoding::MultiHot(_) = self.encoding {
                let indicator = start + names.len();
                (point.features).retain(|&(feature, value)| value != 0.0 || feature == indicator);
            }
            points.push(point);
        }
        let name = self.column.clone();
        Ok(Grid { name, points })
    }
}

fn number_cell(value: f64) -> FeatureColumn {
    FeatureColumn::Numbers(Column::new("".into(), vec![value]))
}

fn text_cell(text: Option<String>) -> FeatureColumn {
    let code = if text.is_some() { 0 } else { MISSING };
    FeatureColumn::Text(Categorical::new(Vec::from_iter(text), vec![code]))
}
