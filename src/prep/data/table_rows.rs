//! Some rows of a table with all its columns, so that they can be divided by any of them.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use crate::base::Result;
use crate::prep::common::{Categorical, number_label, numbers, quantile_edges};
use crate::prep::common::{sorted_present, unique};
use crate::prep::resampling::take;
use crate::read::Table;

/// A number with more values than this is cut at its quartiles.
const MOST_VALUES: usize = 20;

#[derive(Clone)]
pub(crate) struct TableRows {
    pub(super) table: Table,
    pub(super) rows: Arc<Vec<usize>>,
}

// The columns are only ever read.
impl UnwindSafe for TableRows {}
impl RefUnwindSafe for TableRows {}

/// A value, or `None` for the missing ones, with the positions of its rows.
type Subgroup = (Option<String>, Vec<usize>);

impl TableRows {
    pub(crate) fn new(table: &Table, rows: Vec<usize>) -> Self {
        Self {
            table: table.bare(),
            rows: Arc::new(rows),
        }
    }

    /// The column's name as the table spells it, and its subgroups in the order of their values.
    pub(crate) fn subgroups(&self, name: &str) -> Result<(String, Vec<Subgroup>)> {
        let column = self.table.column(name)?;
        let (labels, codes): (Vec<String>, Vec<usize>) = match column.dtype() {
            kind if kind.is_primitive_numeric() || kind.is_temporal() => {
                let values = take(&numbers(column)?, &self.rows);
                let label = |value: &f64| number_label(column, *value);
                let mut edges = unique(values.iter().filter(|value| !value.is_nan()));
                let mut labels = Vec::from_iter(edges.iter().take(MOST_VALUES).map(label));
                if edges.len() > MOST_VALUES {
                    edges = quantile_edges(&sorted_present(&values), 4);
                    labels = intervals(&Vec::from_iter(edges.iter().map(label)));
                }
                let code = |value: &f64| match value.is_nan() {
                    true => labels.len(),
                    false => edges.partition_point(|edge| edge < value),
                };
                let codes = values.iter().map(code).collect();
                (labels, codes)
            }
            _ => {
                let coded = Categorical::of(column)?;
                let codes = self.rows.iter().map(|&row| coded.codes[row] as usize);
                let codes = codes.collect();
                (coded.categories, codes)
            }
        };
        let missing = labels.len();
        let labels = labels.into_iter().map(Some).chain([None]);
        let mut subgroups = Vec::from_iter(labels.map(|label| (label, Vec::new())));
        for (at, code) in codes.into_iter().enumerate() {
            subgroups[code.min(missing)].1.push(at);
        }
        subgroups.retain(|(_, rows)| !rows.is_empty());
        Ok((column.name().to_string(), subgroups))
    }
}

fn intervals(edges: &[String]) -> Vec<String> {
    let between = (edges.windows(2)).map(|pair| format!("({}, {}]", pair[0], pair[1]));
    let first = edges.first().map(|edge| format!("≤ {edge}"));
    let last = edges.last().map(|edge| format!("> {edge}"));
    first.into_iter().chain(between).chain(last).collect()
}
