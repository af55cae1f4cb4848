//! linfa-bayes fits each feature. Its models take one type of feature each and keep their numbers
//! private, so those are read back from the log-likelihood of a few values.

use linfa::Dataset;
use linfa::traits::Fit;
use linfa_bayes::{BernoulliNb, GaussianNb, NaiveBayes};
use ndarray::{Array1, Axis, array};

use super::likelihood::{Feature, Likelihood};
use crate::base::Result;
use crate::model::messages::linfa_failed;

pub(super) fn likelihood(feature: &Feature, smoothing: f64) -> Result<Likelihood> {
    let dataset = |values: Array1<f64>| {
        let labels = Array1::from(feature.labels.to_vec());
        Dataset::new(values.insert_axis(Axis(1)), labels)
    };
    // A class with no rows has no distribution there, and a prior of zero here.
    let classes = 0..feature.counts.len();
    if feature.is_binary {
        let params = BernoulliNb::params().alpha(smoothing / 2.0);
        let fitted = params.fit(&dataset(feature.values.to_vec().into()));
        let fitted = fitted.map_err(linfa_failed)?;
        let logs = fitted.joint_log_likelihood(array![[0.0], [1.0]].view());
        let share = |at: &Array1<f64>| (1.0 + (at[0] - at[1]).exp()).recip();
        let shares = classes.map(|class| logs.get(&class).map_or(0.5, share));
        return Ok(Likelihood::Bernoulli {
            shares: shares.collect(),
        });
    }
    let fitted = GaussianNb::params().fit(&dataset(feature.standardised().collect()));
    let fitted = fitted.map_err(linfa_failed)?;
    let logs = fitted.joint_log_likelihood(array![[-1.0], [0.0], [1.0]].view());
    let parabola = |at: &Array1<f64>| {
        let variance = (2.0 * at[1] - at[0] - at[2]).recip();
        (variance * (at[2] - at[0]) / 2.0, variance)
    };
    Ok(feature.gaussian(classes.map(|class| logs.get(&class).map_or((0.0, 1.0), parabola))))
}
