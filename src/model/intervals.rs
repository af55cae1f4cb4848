//! A regressor's 90% intervals. A live model calibrates them when they are first needed, so a fit's
//! time is that of one fit.

use ndarray::Array2;

use super::conformal::{Conformal, HeldOut, MIN_ROWS};
use super::messages;
use super::summary_parts::Lazy;
use super::trained::{Model, train};
use crate::base::{Notice, Result};
use crate::prep::Records;
use crate::prep::{Data, TrainingRows};

const FOLDS: usize = 5;
/// With this many held-out rows, the coverage is known to about half a point.
const ENOUGH_ROWS: usize = 3_000;

impl Model {
    /// The same model, to be calibrated on these out-of-fold `predictions` of training `rows`.
    pub(crate) fn with_held_out(
        &self,
        data: &Data,
        rows: Vec<usize>,
        predictions: &Array2<f64>,
    ) -> Self {
        let limits = self.0.limits.unwrap_or_default();
        let held_out = HeldOut {
            data: TrainingRows::of(data),
            rows,
            predictions: predictions.iter().map(|&it| limits.clamp(it)).collect(),
        };
        self.changed(|parts| {
            (parts.held_out, parts.intervals) = (Lazy::of(Some(held_out)), Lazy::default())
        })
    }

    /// `None` for a classifier.
    pub(super) fn conformal(&self) -> Result<Option<&Conformal>> {
        let (None, Some(data), true) = (self.0.intervals.get(), self.data(), self.is_regression())
        else {
            return Ok(self.0.intervals.get());
        };
        let known = match self.0.held_out.get() {
            Some(known) => known,
            None => self.0.held_out.set(self.cross_predict(data)?),
        };
        let conformal = Conformal::fit(
            known.data.data().unwrap_or(data),
            &known.rows,
            &known.predictions,
        )?;
        Ok(Some(self.0.intervals.set(conformal)))
    }

    fn cross_predict(&self, data: &Data) -> Result<HeldOut> {
        let (mut rows, mut predictions) = (Vec::new(), Vec::new());
        for fold in data.resampler().folds(FOLDS).iter() {
            let part = data.within_train(&fold)?;
            predictions.extend(train(&part, self.settings())?.scores_of(part.test.records())?);
            rows.extend(fold.test());
            if rows.len() >= ENOUGH_ROWS {
                break;
            }
        }
        let data = TrainingRows::default();
        Ok(HeldOut {
            data,
            rows,
            predictions,
        })
    }

    /// The interval around each of the `predictions` of these `records`. A classifier has none.
    pub(crate) fn intervals(
        &self,
        records: &Records,
        predictions: &[f64],
    ) -> Result<Vec<(f64, f64)>> {
        let Some(conformal) = self.conformal()? else {
            return Ok(Vec::new());
        };
        let limits = self.0.limits.unwrap_or_default();
        let limited = |end: f64| if end.is_nan() { end } else { limits.clamp(end) };
        let all = conformal.intervals(records, predictions)?.into_iter();
        Ok(all
            .map(|(low, high)| (limited(low), limited(high)))
            .collect())
    }

    pub(crate) fn intervals_notice(&self) -> Result<Option<Notice>> {
        let few = self.conformal()?.filter(|it| it.rows < MIN_ROWS);
        Ok(few.map(|it| messages::few_calibration_rows(it.rows, MIN_ROWS)))
    }
}
