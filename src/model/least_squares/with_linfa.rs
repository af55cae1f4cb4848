//! linfa-elasticnet's coordinate descent under an L1 penalty, and otherwise linfa-linalg's QR.
//!
//! linfa-linear is not used: it has no penalty, and so fails on collinear features.

use linfa::Dataset;
use linfa::traits::Fit;
use linfa_elasticnet::ElasticNet;
use linfa_linalg::qr::LeastSquaresQrInto;
use ndarray::{Array2, arr1, s};

use crate::base::Result;
use crate::base::interrupt::abandonable;
use crate::model::messages::linfa_failed;
use crate::model::numerics::linear::Equation;
use crate::model::problem::{Fitted, Problem};

pub(super) fn fit(
    problem: &Problem,
    (l1, l2): (f64, f64),
    iterations: usize,
) -> Result<Fitted<Equation>> {
    let (scaler, values) = (problem.scaler()?, arr1(&problem.values));
    let records = scaler.apply(&problem.records.matrix())?;
    let (rows, features) = records.dim();
    let (mut point, steps) = abandonable(move || -> Result<_> {
        if l1 > 0.0 {
            let params = ElasticNet::params()
                .penalty(l1 + l2)
                .l1_ratio(l1 / (l1 + l2));
            let params = params
                .tolerance(1e-7)
                .max_iterations(iterations.min(u32::MAX as usize) as u32);
            let fitted = params
                .fit(&Dataset::new(records, values))
                .map_err(linfa_failed)?;
            return Ok((
                fitted.hyperplane().to_vec(),
                Some(fitted.n_steps() as usize),
            ));
        }
        // Ridge is least squares with one more row for each feature.
        let mut design = Array2::zeros((rows + features, features));
        design.slice_mut(s![..rows, ..]).assign(&records);
        (design.slice_mut(s![rows.., ..]).diag_mut()).fill((l2 * rows as f64).sqrt());
        let mut target = Array2::zeros((rows + features, 1));
        target.slice_mut(s![..rows, 0]).assign(&values);
        let weights = design.least_squares_into(target).map_err(linfa_failed)?;
        Ok((weights.into_iter().collect(), None))
    })?;
    point.push(0.0);
    let mut fitted = Fitted::exactly(Equation::from_standardised(&point, &scaler));
    fitted.report.converged = steps.is_none_or(|steps| steps < iterations);
    fitted.report.iterations = steps;
    Ok(fitted)
}
