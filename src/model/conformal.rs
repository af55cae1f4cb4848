//! Prediction intervals, by normalised conformal prediction (Papadopoulos and others, 2008).
//!
//! A small forest learns how large the model's errors are, from held-out rows. Each of their
//! residuals is divided by the size that it should have. Two quantiles of those ratios then give
//! the interval of any row.

use serde::{Deserialize, Serialize};

use super::builder::Common;
use super::contract::Learned;
use super::forest::forest;
use super::kinds::Classifier;
use super::settings::Settings;
use super::training::Training;
use crate::base::Result;
use crate::prep::Records;
use crate::prep::{Data, Examples, Resampler, Targets, TrainingRows, Variable, take};

/// An interval misses one row in this many on each side.
const TAIL: usize = 20;
/// With fewer rows, not even the largest residuals give that.
pub(super) const MIN_ROWS: usize = TAIL - 1;
const TREES: usize = 12;
const MIN_LEAF: usize = 15;
const MAX_LEAVES: usize = 50;
/// A share of the mean absolute error that every row's size gets, so that none is near zero.
const FLOOR: f64 = 0.05;

/// Predictions of training rows, each by a fit that did not see that row.
pub(crate) struct HeldOut {
    pub(super) data: TrainingRows,
    pub(super) rows: Vec<usize>,
    pub(super) predictions: Vec<f64>,
}

/// Part of the file format.
#[derive(Serialize, Deserialize)]
pub(crate) struct Conformal {
    /// Each predicts the absolute error, from the features and the prediction.
    forests: Vec<Classifier>,
    floor: f64,
    /// What a row's size is multiplied by, for the two ends. `None` if no row could be held out.
    quantiles: Option<(f64, f64)>,
    pub(super) rows: usize,
}

impl Conformal {
    /// `predictions` are those of these training `rows`.
    pub(super) fn fit(data: &Data, rows: &[usize], predictions: &[f64]) -> Result<Self> {
        let values = take(&data.train.values, rows).into_iter();
        let residuals = Vec::from_iter(values.zip(predictions).map(|(value, own)| value - own));
        let errors = Vec::from_iter(residuals.iter().map(|residual| residual.abs()));
        let floor =
            FLOOR * errors.iter().sum::<f64>() / rows.len().max(1) as f64 + f64::MIN_POSITIVE;
        let records = with_predictions(data.train.select(rows).records(), predictions);
        let examples = Examples::new(records, Targets::of_values(errors));
        let mut variables = data.encoder().variables();
        variables.push(Variable::plain(data.features().len()));

        // Each half of the rows gets its sizes from a forest that learned from the other half.
        let groups = data.resampler().groups().map(|all| take(all, rows).into());
        let resampler = Resampler::new(&vec![0; rows.len()], data.seed()).with_groups(groups);
        let (mut forests, mut sizes) = (Vec::new(), vec![floor; rows.len()]);
        let halves = resampler.cross_fitting(2);
        for half in halves.iter().filter(|_| halves.count() == 2) {
            let (learned, others) = (examples.select(half.train()), examples.select(half.test()));
            let training = Training::new(
                &learned,
                &[],
                &resampler.of_rows(half.train()),
                &Common::default(),
            )?;
            let settings = forest()
                .trees(TREES)
                .column_share(0.5)
                .min_leaf(MIN_LEAF.max(learned.rows() / MAX_LEAVES));
            let fitted = Settings::from(settings)
                .fit(&training.with_variables(variables.clone()))?
                .classifier;
            let found = fitted.scores(others.records(), data.features().len() + 1, 1)?;
            (half.test().iter().zip(found)).for_each(|(&row, size)| sizes[row] += size.max(0.0));
            forests.push(fitted);
        }

        let mut ratios = Vec::from_iter(
            residuals
                .iter()
                .zip(sizes)
                .map(|(residual, size)| residual / size),
        );
        ratios.sort_unstable_by(f64::total_cmp);
        let beyond = ((rows.len() + 1) / TAIL).saturating_sub(1);
        let ends = ratios.get(beyond).zip(ratios.iter().rev().nth(beyond));
        Ok(Self {
            forests,
            floor,
            // An interval always holds its prediction.
            quantiles: ends.map(|(low, high)| (low.min(0.0), high.max(0.0))),
            rows: rows.len(),
        })
    }

    /// The two ends for each row, before the target's limits.
    pub(super) fn intervals(
        &self,
        records: &Records,
        predictions: &[f64],
    ) -> Result<Vec<(f64, f64)>> {
        let (records, mut sizes) = (
            with_predictions(records, predictions),
            vec![self.floor; predictions.len()],
        );
        for forest in &self.forests {
            for (size, own) in sizes
                .iter_mut()
                .zip(forest.scores(&records, records.ncols(), 1)?)
            {
                *size += own.max(0.0) / self.forests.len() as f64;
            }
        }
        let (low, high) = self.quantiles.unwrap_or((f64::NAN, f64::NAN));
        let ends = |(value, size): (&f64, f64)| (value + low * size, value + high * size);
        Ok(predictions.iter().zip(sizes).map(ends).collect())
    }

    pub(super) fn is_consistent(&self, features: usize) -> bool {
        (self.forests.iter()).all(|forest| forest.is_consistent(features + 1, 1))
    }
}

fn with_predictions(records: &Records, predictions: &[f64]) -> Records<'static> {
    records.widened(1, |mut added| added[0].copy_from_slice(predictions))
}
