//! Pearson's correlation between columns.

use ndarray::{Array2, ArrayView1};
use polars::prelude::{Column, DataFrame};

use super::groups::{Groups, has_mean};
use super::messages;
use crate::base::interrupt::checkpoint;
use crate::base::{Result, Text, parallel};
use crate::draw::{Chart, TableView, unused_name};
use crate::read::Table;

/// More columns would leave a heat map's names unreadable.
const MOST_DRAWN: usize = 30;
const MOST_PANELS: usize = 6;

impl Table {
    /// Pearson's correlation between every two columns of numbers or booleans. Each pair uses the
    /// rows that have both values.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let matrix = wine()?.select(["alcohol", "quality"])?.correlations()?;
    /// assert!(matrix.to_string().contains("0.4762"));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "corr")]
    pub fn correlations(&self) -> Result<TableView> {
        let names = self.columns_to_correlate()?;
        let values = names.iter().map(|name| self.numbers(name));
        let matrix = correlations(&values.collect::<Result<Vec<_>>>()?);
        let column =
            |(name, values): (&String, ArrayView1<f64>)| Column::new(name.into(), values.to_vec());
        let mut columns = Vec::from_iter(names.iter().zip(matrix.columns()).map(column));
        let header = unused_name(&messages::column().to_string(), &columns);
        columns.insert(0, Column::new(header.into(), &names));
        let table = TableView::of_frame(
            self.correlations_title(),
            &DataFrame::new(names.len(), columns)?,
        );
        Ok(table.simulated(self.is_simulated()))
    }

    /// The [`correlations`](Self::correlations) as a heat map, with a panel for each class of the
    /// column `by`, or `None`.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// assert!(wine()?.heat_map(None)?.svg()?.contains(">0.48<"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn heat_map<'a>(&self, by: impl Into<Option<&'a str>>) -> Result<Chart> {
        self.heat_map_by(by.into())
    }

    fn heat_map_by(&self, by: Option<&str>) -> Result<Chart> {
        let classes = match by {
            Some(name) => Groups::of(self, name, MOST_PANELS)?,
            None => Groups::whole(self),
        };
        let mut names = self.columns_to_correlate()?;
        names.retain(|name| *name != classes.column);
        let all = names.len();
        names.truncate(MOST_DRAWN);
        let mut parts = vec![Vec::new(); classes.names.len()];
        for name in &names {
            let each = parts.iter_mut().zip(classes.split(self.numbers(name)?));
            each.for_each(|(columns, values)| columns.push(values));
        }
        let matrices = parts.iter().map(|columns| correlations(columns));
        let panels = classes.labels().into_iter().zip(matrices).collect();
        let note = (all > MOST_DRAWN).then(|| messages::first_of_numbers(MOST_DRAWN, all));
        let chart = Chart::heat_map(self.correlations_title(), names, panels);
        Ok((note.into_iter().fold(chart, Chart::note)).simulated(self.is_simulated()))
    }

    fn columns_to_correlate(&self) -> Result<Vec<String>> {
        let columns = self.frame().columns().iter().filter(|it| has_mean(it));
        let names = Vec::from_iter(columns.map(|column| column.name().to_string()));
        match names.len() {
            0 | 1 => Err(messages::too_few_numbers(self.name(), names.len())),
            _ => Ok(names),
        }
    }

    fn correlations_title(&self) -> Text {
        let name = self.name();
        text!("Correlations in {name}", "Correlaciones en {name}")
    }
}

/// Shape `(columns, columns)`.
fn correlations(columns: &[Vec<f64>]) -> Array2<f64> {
    let up_to =
        |at: usize| Vec::from_iter(columns[..=at].iter().map(|it| pearson(it, &columns[at])));
    let lower: Vec<Vec<f64>> = parallel::map(0..columns.len(), up_to);
    Array2::from_shape_fn((columns.len(), columns.len()), |(a, b)| {
        lower[a.max(b)][a.min(b)]
    })
}

/// NaN if either side is constant on the rows that have both.
fn pearson(xs: &[f64], ys: &[f64]) -> f64 {
    checkpoint();
    let pairs = || {
        xs.iter()
            .zip(ys)
            .filter(|(x, y)| !x.is_nan() && !y.is_nan())
    };
    // Distances from the first pair keep the sums small, and exactly zero for a constant.
    let (&x0, &y0) = pairs().next().unwrap_or((&0.0, &0.0));
    let [mut n, mut sx, mut sy, mut xx, mut yy, mut xy] = [0.0; 6];
    for (x, y) in pairs().map(|(x, y)| (x - x0, y - y0)) {
        (n, sx, sy) = (n + 1.0, sx + x, sy + y);
        (xx, yy, xy) = (xx + x * x, yy + y * y, xy + x * y);
    }
    let spread = (xx - sx * sx / n).sqrt() * (yy - sy * sy / n).sqrt();
    ((xy - sx * sy / n) / spread).clamp(-1.0, 1.0)
}
