//! An evaluation of a numeric target: its errors, and the coverage of its intervals.

use super::{Evaluation, messages};
use crate::base::{Notice, Result};
use crate::eval::metrics::{Metric, ValuePredictions, messages::scored_elsewhere};
use crate::prep::{Share, Task, median, rows_per_group};

/// The coverage gets a notice if it is below this beyond chance.
const LOW_COVERAGE: f64 = 0.87;

impl Evaluation {
    /// The root of the mean squared error, in the target's units. Large errors count most. With
    /// classes it is an error, as are [`mae`](Self::mae), [`r2`](Self::r2) and [`coverage`](Self::coverage).
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "alcohol")?;
    /// let evaluation = evaluate(&train(&data, linear())?, &data)?;
    /// assert!(evaluation.mae()? < evaluation.rmse()? && evaluation.r2()? > 0.6);
    /// assert!((evaluation.coverage()? - 0.9).abs() < 0.05);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn rmse(&self) -> Result<f64> {
        self.of_values(&Metric::Rmse)
    }

    /// The mean absolute error, in the target's units.
    pub fn mae(&self) -> Result<f64> {
        self.of_values(&Metric::Mae)
    }

    /// The share of the test rows' variance that the predictions explain. Answering their own mean
    /// gives 0, and a worse model gives less.
    pub fn r2(&self) -> Result<f64> {
        self.of_values(&Metric::R2)
    }

    fn of_values(&self, metric: &Metric) -> Result<f64> {
        self.model.require(Task::Regression, metric.key())?;
        self.score(metric).ok_or_else(|| metric.undefined())
    }

    /// The share of the test rows whose true value lies in its 90% prediction interval.
    pub fn coverage(&self) -> Result<f64> {
        Ok(self.covered()?.value())
    }

    fn covered(&self) -> Result<Share> {
        let rows = self.values("coverage")?.truth.iter().zip(self.intervals()?);
        let inside = rows.filter(|(truth, (low, high))| (low..=high).contains(truth));
        Ok(Share::new(inside.count(), self.summary.test_rows))
    }

    /// The median width of the intervals.
    pub(crate) fn interval_width(&self) -> Result<f64> {
        Ok(median(&mut Vec::from_iter(
            self.intervals()?.iter().map(|it| it.1 - it.0),
        )))
    }

    pub(crate) fn intervals(&self) -> Result<&[(f64, f64)]> {
        if let Some(known) = self.intervals.get() {
            return Ok(known);
        }
        let predicted = &self.values("intervals")?.predicted;
        let records = self
            .examples
            .as_ref()
            .ok_or_else(scored_elsewhere)?
            .records();
        Ok(self
            .intervals
            .set(self.model.intervals(records, predicted)?))
    }

    /// The error names `call`.
    pub(crate) fn values(&self, call: &str) -> Result<&ValuePredictions> {
        self.model.require(Task::Regression, call)?;
        self.predictions()?
            .values
            .as_ref()
            .ok_or_else(scored_elsewhere)
    }

    /// What to say of the intervals. A classifier has none.
    pub(crate) fn coverage_notice(&self) -> Result<Option<Notice>> {
        let few = self.model.intervals_notice()?;
        if few.is_some() || !self.model.is_regression() {
            return Ok(few);
        }
        let covered = self.covered()?;
        let units = covered.rows as f64 / rows_per_group(self.groups.as_deref());
        let error = (LOW_COVERAGE * (1.0 - LOW_COVERAGE) / units).sqrt();
        Ok((covered.value() < LOW_COVERAGE - 2.0 * error)
            .then(|| messages::low_coverage(covered.value())))
    }
}
