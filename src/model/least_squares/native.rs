//! Solves from the Gram matrix, which takes one pass over the rows: by Cholesky's factorisation, or
//! by coordinate descent under an L1 penalty. With too many features for that, it uses L-BFGS.
//!
//! Shapes: the Gram matrix is features × features. Features and target are standardised.

use std::ops::Range;

use fearless_simd::Level;
use linfa_linalg::cholesky::SolveCInplace;
use ndarray::{Array1, Array2, Axis, s};

use crate::base::Result;
use crate::base::interrupt::checkpoint;
use crate::model::messages::fit_overflowed;
use crate::model::numerics::descent::{Penalty, Run};
use crate::model::numerics::lbfgs::{self, Stop};
use crate::model::numerics::linear::Equation;
use crate::model::numerics::network::Examples;
use crate::model::numerics::row_space::RowSpace;
use crate::model::numerics::tiles::{Tiles, sum_in_parts};
use crate::model::numerics::vector::{Column, add_dots};
use crate::model::problem::{Fitted, Problem, Report};

const MAX_GRAM_FEATURES: usize = 1_000;
/// Coordinate descent stops when no weight moves further than this.
const TOLERANCE: f64 = 1e-7;

pub(super) fn fit(
    problem: &Problem,
    (l1, l2): (f64, f64),
    iterations: usize,
) -> Result<Fitted<Equation>> {
    let scaler = problem.scaler()?;
    let space = RowSpace::new(problem.records, &scaler, l1 == 0.0);
    let (tiles, features) = (
        Tiles::new(space.records(), space.scaler()),
        space.features(),
    );
    let (point, report) = if features > MAX_GRAM_FEATURES {
        let layers = [features, 1];
        let penalty = Penalty::elastic_net(l1 + l2, l1 / (l1 + l2), &layers);
        let (examples, mut run) = (
            Examples::<f64>::new(tiles, problem),
            Run::starting_at(vec![0.0; features + 1]),
        );
        let stop = Stop {
            iterations,
            gradient: 1e-6,
            gain: 1e-8,
        };
        lbfgs::minimise(
            &|point| examples.loss(&layers, point),
            &penalty,
            stop,
            &mut run,
        );
        (run.point.clone(), run.report())
    } else {
        let (mut gram, products) = gram_and_products(&tiles, &problem.values);
        gram.diag_mut().mapv_inplace(|square| square + l2);
        let (weights, steps) = match l1 {
            0.0 => (solve(gram, products)?, None),
            _ => coordinate_descent(&gram, products, l1, iterations),
        };
        let report = Report {
            converged: steps.is_none_or(|steps| steps < iterations),
            iterations: steps,
            passes: Some(1),
            ..Report::default()
        };
        // Both sides are centred, so the intercept is zero.
        (weights.into_iter().chain([0.0]).collect(), report)
    };
    let classifier = Equation::from_standardised(&space.to_features(&point), &scaler);
    Ok(Fitted { classifier, report })
}

/// XᵀX and Xᵀy, divided by the number of rows.
fn gram_and_products(tiles: &Tiles, values: &[f64]) -> (Array2<f64>, Array1<f64>) {
    let (features, width) = (tiles.features(), tiles.features() + 1);
    let add = |part: Range<usize>, sums: &mut [f64]| {
        let mut columns = vec![Column::<f64>::filled(0.0); width];
        for tile in part {
            checkpoint();
            tiles.load(tile, &mut columns);
            let own = &values[tiles.rows_of(tile)];
            columns[features].values[..own.len()].copy_from_slice(own);
            dispatch_floats!(Level::new(), simd => add_dots(simd, &columns, &columns, true, sums));
        }
    };
    let sums = sum_in_parts(tiles.count(), width * width / 2, width * width, &add);
    let mean = |(a, b): (usize, usize)| sums[a.max(b) * width + a.min(b)] / values.len() as f64;
    let all = Array2::from_shape_fn((width, width), mean);
    (
        all.slice(s![..features, ..features]).to_owned(),
        all.slice(s![features, ..features]).to_owned(),
    )
}

fn solve(mut gram: Array2<f64>, products: Array1<f64>) -> Result<Vec<f64>> {
    let weights = gram.solvec_into(products.insert_axis(Axis(1)));
    Ok(weights.map_err(|_| fit_overflowed())?.into_iter().collect())
}

/// Returns the weights, and the sweeps over them that it took.
fn coordinate_descent(
    gram: &Array2<f64>,
    mut correlations: Array1<f64>,
    l1: f64,
    iterations: usize,
) -> (Vec<f64>, Option<usize>) {
    // `correlations` stays minus the gradient of the smooth part.
    let mut weights = vec![0.0; correlations.len()];
    let has_settled = |_: &usize| {
        checkpoint();
        let mut largest = 0.0_f64;
        for (at, weight) in weights.iter_mut().enumerate() {
            let unpenalised = correlations[at] + gram[(at, at)] * *weight;
            let new = (unpenalised - unpenalised.clamp(-l1, l1)) / gram[(at, at)];
            let step = new - std::mem::replace(weight, new);
            if step != 0.0 {
                correlations.scaled_add(-step, &gram.row(at));
            }
            largest = largest.max(step.abs());
        }
        largest < TOLERANCE
    };
    let sweeps = (1..=iterations).find(has_settled).unwrap_or(iterations);
    (weights, Some(sweeps))
}
