//! The metrics in each subgroup of the test rows, and the search for subgroups where a model fails.

use super::{Evaluation, messages};
use crate::base::interrupt::checkpoint;
use crate::base::{Result, SortShort};
use crate::draw::Provenance;
use crate::eval::metrics::messages::scored_elsewhere;
use crate::eval::metrics::{ValuePredictions, mean};
use crate::eval::significance::{ALPHA, Counted};
use crate::prep::{Share, median, rows_per_group, take};

const MOST_SUBGROUPS: usize = 1_000;
/// A subgroup is large if it has a tenth of the test rows, and at least `MIN_ROWS`.
const MIN_SHARE: f64 = 0.1;
const MIN_ROWS: usize = 30;
/// The model fails in a subgroup if its rate there is at most this part of that of the other rows.
const MAX_RATIO: f64 = 2.0 / 3.0;
const MOST_NAMED: usize = 3;

/// A model's metrics for each value of one column. [`Evaluation::by`] has an example.
#[derive(Clone)]
pub struct Subgroups {
    pub(crate) column: String,
    /// Each value, or `None` for the rows that have none.
    pub(crate) groups: Vec<(Option<String>, Counted)>,
    pub(crate) evaluation: Evaluation,
    pub(crate) provenance: Provenance,
}

/// A subgroup in which the recall, or with more classes the accuracy, is far lower. For a numeric
/// target, a row is found if its error is at most the median one.
pub(crate) struct WeakSubgroup {
    pub(crate) column: String,
    pub(crate) value: Option<String>,
    pub(crate) rows: Share,
    pub(crate) found: Share,
    pub(crate) elsewhere: Share,
    /// For a numeric target: the MAE there, and elsewhere.
    pub(crate) errors: Option<(f64, f64)>,
}

impl Evaluation {
    /// The metrics for each value of `column`, with their intervals. It can be any column of the
    /// table, whether or not the model uses it. A number with over 20 values is cut at its quartiles.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// let subgroups = evaluate(&train(&data, tree())?, &data)?.by("alcohol")?;
    /// assert_eq!(subgroups.frame()?.height(), 4);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "groupby", alias = "MetricFrame", alias = "subgroups")]
    pub fn by(&self, column: &str) -> Result<Subgroups> {
        let predictions = self.predictions()?;
        let rows = self.table_rows.as_ref().ok_or_else(scored_elsewhere)?;
        let (column, subgroups) = rows.subgroups(column)?;
        if subgroups.len() > MOST_SUBGROUPS {
            return Err(messages::too_many_subgroups(
                &column,
                subgroups.len(),
                MOST_SUBGROUPS,
            ));
        }
        let counted = |(value, rows): (Option<String>, Vec<usize>)| {
            let own = predictions.only(&rows);
            let groups = self.groups.as_ref().map(|groups| take(groups, &rows));
            let counted = Counted {
                counts: own.confusion(),
                auc: own.auc(),
                errors: own.values.as_ref().map(ValuePredictions::errors),
                rows_per_group: rows_per_group(groups.as_deref()),
            };
            (value, counted)
        };
        Ok(Subgroups {
            column,
            groups: subgroups.into_iter().map(counted).collect(),
            evaluation: self.clone(),
            provenance: self.summary.provenance.clone(),
        })
    }

    /// The worst subgroup of each of a few columns, and how many subgroups were tested. Each is
    /// compared with the other rows by Fisher's exact test, with Bonferroni's correction.
    pub(crate) fn weak_subgroups(&self) -> Result<(Vec<WeakSubgroup>, usize)> {
        let predictions = self.predictions()?;
        let table = self.table_rows.as_ref().ok_or_else(scored_elsewhere)?;
        let (truth, count) = (&predictions.truth, predictions.rows());
        let residuals = predictions
            .values
            .iter()
            .flat_map(ValuePredictions::residuals);
        let errors = Vec::from_iter(residuals.map(f64::abs));
        let (typical, total) = (median(&mut errors.clone()), errors.iter().sum::<f64>());
        let found_in = |rows: &[usize]| {
            if !errors.is_empty() {
                return Share::new(
                    rows.iter().filter(|&&row| errors[row] <= typical).count(),
                    rows.len(),
                );
            }
            let is_case = |row: &&usize| predictions.positive.is_none_or(|it| truth[**row] == it);
            let cases = rows.iter().filter(is_case);
            let hits = cases
                .clone()
                .filter(|&&row| predictions.predicted[row] == truth[row]);
            Share::new(hits.count(), cases.count())
        };
        let all = found_in(&Vec::from_iter(0..count));
        let mut large = Vec::new();
        for column in self.model.0.encoder.column_names() {
            checkpoint();
            for (value, rows) in table.subgroups(&column)?.1 {
                if rows.len() >= MIN_ROWS && rows.len() as f64 >= MIN_SHARE * count as f64 {
                    let found = found_in(&rows);
                    let own = (!errors.is_empty()).then(|| mean(&take(&errors, &rows)));
                    let others =
                        |own: f64| (total - own * rows.len() as f64) / (count - rows.len()) as f64;
                    large.push(WeakSubgroup {
                        errors: own.map(|own| (own, others(own))),
                        column: column.clone(),
                        value,
                        rows: Share::new(rows.len(), count),
                        elsewhere: Share::new(all.hits - found.hits, all.rows - found.rows),
                        found,
                    });
                }
            }
        }
        let (tested, size) = (large.len(), rows_per_group(self.groups.as_deref()));
        large.retain(|one| {
            let p = || one.found.per(size).fisher_tail(one.elsewhere.per(size));
            one.errors
                .is_none_or(|(own, others)| others <= MAX_RATIO * own)
                && one.found.value() <= MAX_RATIO * one.elsewhere.value()
                && p() * (tested as f64) < ALPHA
        });
        large.sort_short_by(|a, b| a.found.value().total_cmp(&b.found.value()));
        let mut named: Vec<WeakSubgroup> = Vec::new();
        for one in large {
            if named.len() < MOST_NAMED && named.iter().all(|other| other.column != one.column) {
                named.push(one);
            }
        }
        Ok((named, tested))
    }
}
