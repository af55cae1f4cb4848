//! Linear support vector regression. L-BFGS minimises the ε-insensitive loss, with its corners
//! rounded a little less in each stage.

use crate::model::numerics::descent::{Penalty, Run};
use crate::model::numerics::lbfgs::{self, Stop};
use crate::model::numerics::network::Examples;
use crate::model::numerics::residual_loss::ResidualLoss;
use crate::model::numerics::row_space::RowSpace;
use crate::model::numerics::tiles::Tiles;
use crate::model::problem::Problem;

/// A smaller error costs nothing. It is in standard deviations of the target.
pub(super) const EPSILON: f64 = 0.1;
const SMOOTHINGS: [f64; 2] = [0.1, 0.005];

pub(super) fn solve(
    problem: &Problem,
    space: &RowSpace,
    penalty: &Penalty,
    iterations: usize,
) -> Run {
    let layers = [space.features(), 1];
    let mut examples = Examples::<f64>::new(Tiles::new(space.records(), space.scaler()), problem);
    let mut run = Run::starting_at(vec![0.0; space.features() + 1]);
    let stop = Stop {
        iterations,
        gradient: 1e-6,
        gain: 1e-6,
    };
    for smoothing in SMOOTHINGS {
        examples.residual_loss = Some(ResidualLoss {
            epsilon: EPSILON,
            smoothing,
            max_slope: 1.0,
        });
        lbfgs::minimise(
            &|point| examples.loss(&layers, point),
            penalty,
            stop,
            &mut run,
        );
    }
    run
}
