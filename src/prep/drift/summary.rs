//! A histogram of each training column. No count says what a row holds in another column.

use ndarray::Array2;
use polars::prelude::Column;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use crate::base::{Result, parallel};
use crate::prep::common::{Categorical, FeatureColumn, MISSING, find_column, numbers, seeded};
use crate::prep::common::{quantile_edges, sorted_present};
use crate::prep::encoders::{Encoder, Encoding};
use crate::prep::resampling::take;

const BINS: usize = 10;

/// One summary for each column of an encoder. Part of the file format.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct ColumnSummaries {
    pub(crate) rows: usize,
    /// After a split by group, this many rows count as one independent row.
    pub(crate) rows_per_group: f64,
    pub(super) columns: Vec<Histogram>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Histogram {
    pub(super) missing: usize,
    /// The rows in each bin of a number, or with each category or token of the encoder.
    pub(super) counts: Vec<usize>,
    /// The highest value of each bin but the last.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) edges: Vec<f64>,
    /// The mean of each bin.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    means: Vec<f64>,
}

impl Histogram {
    /// Numbers fall in the bins of `edges`, or else in their own deciles.
    pub(super) fn of(
        encoding: &Encoding,
        column: &FeatureColumn,
        rows: &[usize],
        edges: Option<&[f64]>,
    ) -> Result<Self> {
        let column = match column {
            FeatureColumn::Numbers(column) => {
                return Ok(Self::of_numbers(take(&numbers(column)?, rows), edges));
            }
            FeatureColumn::Text(column) => column,
        };
        let own = column.counts(rows.iter().copied());
        let mut counts = vec![0; encoding.categories().len()];
        if let Encoding::MultiHot(encoder) = encoding {
            counts = encoder.rows_with_tokens(&column.categories, &own);
        } else {
            for (place, rows) in column.positions_in(encoding.categories()).iter().zip(&own) {
                place.inspect(|&place| counts[place] += rows);
            }
        }
        Ok(Self {
            missing: rows.len() - own.iter().sum::<usize>(),
            counts,
            ..Self::default()
        })
    }

    /// Adds the counts of later rows. The means are not kept.
    pub(super) fn add_counts(&mut self, later: &Self) {
        self.missing += later.missing;
        self.counts.resize(later.counts.len(), 0);
        (self.counts.iter_mut().zip(&later.counts)).for_each(|(rows, more)| *rows += more);
    }

    fn of_numbers(values: Vec<f64>, edges: Option<&[f64]>) -> Self {
        let deciles = || quantile_edges(&sorted_present(&values), BINS);
        let edges = edges.map_or_else(deciles, <[f64]>::to_vec);
        let (mut counts, mut means) = (vec![0; edges.len() + 1], vec![0.0; edges.len() + 1]);
        for &value in values.iter().filter(|value| !value.is_nan()) {
            let bin = edges.iter().filter(|&&edge| edge < value).count();
            counts[bin] += 1;
            means[bin] += value / counts[bin] as f64 - means[bin] / counts[bin] as f64;
        }
        Self {
            missing: values.len() - counts.iter().sum::<usize>(),
            counts,
            edges,
            means,
        }
    }

    /// A column of `count` values in these proportions. `draw` gives that many evenly spaced ranks
    /// among the training rows, in a new order each time.
    fn sample(&self, encoding: &Encoding, draw: &mut dyn FnMut() -> Vec<usize>) -> FeatureColumn {
        let ranks = draw();
        let bin_of = |&rank: &usize| {
            let mut end = 0;
            self.counts.iter().position(|rows| {
                end += rows;
                rank < end
            })
        };
        let (categories, codes) = match encoding {
            Encoding::Number { .. } | Encoding::Flag { .. } => {
                let value = |rank| bin_of(rank).map_or(f64::NAN, |bin| self.means[bin]);
                let values = Vec::from_iter(ranks.iter().map(value));
                return FeatureColumn::Numbers(Column::new("".into(), values));
            }
            Encoding::MultiHot(encoder) => {
                let mut tokens = vec![Vec::new(); ranks.len()];
                for (token, &rows) in encoding.categories().iter().zip(&self.counts) {
                    let cells = tokens.iter_mut().zip(draw());
                    (cells.filter(|cell| cell.1 < rows)).for_each(|cell| cell.0.push(&**token));
                }
                let cells = tokens.iter().map(|tokens| encoder.join(tokens));
                (cells.collect(), (0..ranks.len() as u32).collect())
            }
            _ => {
                let code = |rank| bin_of(rank).map_or(MISSING, |bin| bin as u32);
                let codes = ranks.iter().map(code).collect();
                (encoding.categories().to_vec(), codes)
            }
        };
        FeatureColumn::Text(Categorical::new(categories, codes))
    }
}

impl ColumnSummaries {
    pub(crate) fn of(
        encoder: &Encoder,
        columns: &[(String, FeatureColumn)],
        rows: &[usize],
        rows_per_group: f64,
    ) -> Result<Self> {
        let histograms = parallel::try_map(&encoder.columns, |one| {
            Histogram::of(
                &one.encoding,
                find_column(columns, &one.column)?,
                rows,
                None,
            )
        });

        Ok(Self {
            rows: rows.len(),
            rows_per_group,
            columns: histograms?,
        })
    }

    /// Records of shape `(count, features)` whose columns follow the histograms, each independently
    /// of the others. It is a Latin hypercube sample, so a few rows cover every column.
    pub(crate) fn sample(&self, encoder: &Encoder, count: usize, seed: u64) -> Result<Array2<f64>> {
        let mut random = seeded(seed);
        let rank = |at: usize| ((at as f64 + 0.5) / count as f64 * self.rows as f64) as usize;
        let mut draw = || {
            let mut ranks = Vec::from_iter((0..count).map(rank));
            ranks.shuffle(&mut random);
            ranks
        };
        let mut columns = Vec::new();
        for (one, histogram) in encoder.columns.iter().zip(&self.columns) {
            let values = histogram.sample(&one.encoding, &mut draw);
            columns.push((one.column.clone(), values));
        }
        let (records, _) = encoder.encode(&columns, &Vec::from_iter(0..count), None)?;
        Ok(records.matrix().into_owned())
    }

    pub(crate) fn is_consistent(&self, encoder: &Encoder) -> bool {
        let fits = |histogram: &Histogram, encoding: &Encoding| {
            let bins = histogram.counts.len();
            let mut counts = histogram.counts.iter().chain([&histogram.missing]);
            counts.all(|&rows| rows <= self.rows)
                && match encoding.reads_numbers() {
                    true => bins == histogram.edges.len() + 1 && bins == histogram.means.len(),
                    false => bins == encoding.categories().len(),
                }
        };
        self.rows_per_group >= 1.0
            && u32::try_from(self.rows).is_ok()
            && self.columns.len() == encoder.columns.len()
            && (self.columns.iter().zip(&encoder.columns))
                .all(|(histogram, one)| fits(histogram, &one.encoding))
    }
}
