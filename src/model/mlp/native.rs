//! A multilayer perceptron, fitted by backpropagation and full-batch L-BFGS.
//!
//! Each layer's weights have the shape neurons × (inputs + 1). Its passes run in single precision,
//! which doubles their speed. The sums, the solver and prediction use double.

use rand::Rng;

use super::MlpSpec;
use crate::base::Result;
use crate::model::numerics::descent::{Penalty, Run};
use crate::model::numerics::lbfgs;
use crate::model::numerics::lbfgs::Stop;
use crate::model::numerics::network::{Examples, Network};
use crate::model::numerics::row_space::RowSpace;
use crate::model::numerics::tiles::Tiles;
use crate::model::problem::{Fitted, Problem};
use crate::prep::{Scaler, seeded};

const DEFAULT_ITERATIONS: usize = 500;
const DEFAULT_TOLERANCE: f64 = 1e-3;
const GRADIENT_TOLERANCE: f64 = 1e-5;
/// Chosen on the bank and wine quality data: with less, the default network overfits them.
const DEFAULT_REG: f64 = 1e-3;
/// A good fit leaves a far smaller squared error than cross-entropy, so both defaults shrink.
const REGRESSION_FACTOR: f64 = 0.1;

pub(super) fn fit(spec: &MlpSpec, problem: &Problem) -> Result<Fitted<Network>> {
    let scaler = match spec.scale {
        true => problem.scaler()?,
        false => Scaler::identity(problem.features()),
    };
    let space = RowSpace::new(problem.records, &scaler, true);
    let mut layers = [&[space.features()], &spec.hidden[..], &[problem.outputs()]].concat();
    let examples = Examples::<f32>::new(Tiles::new(space.records(), space.scaler()), problem);
    let factor = if problem.is_regression() {
        REGRESSION_FACTOR
    } else {
        1.0
    };
    let reg = spec.reg.unwrap_or(factor * DEFAULT_REG);
    let gain = spec.tolerance.unwrap_or(factor * DEFAULT_TOLERANCE);
    let stop = Stop {
        iterations: spec.iterations.unwrap_or(DEFAULT_ITERATIONS),
        gradient: (10.0 * gain).min(GRADIENT_TOLERANCE),
        gain,
    };
    let mut run = Run::starting_at(initial_weights(&layers, problem));
    let penalty = Penalty::elastic_net(reg, 0.0, &layers);
    let loss = |point: &[f64]| examples.loss(&layers, point);
    lbfgs::minimise(&loss, &penalty, stop, &mut run);
    let (first, later) = run.point.split_at(Network::weight_count(&layers[..2]));
    let mut weights = [&space.to_features(first), later].concat();
    if let Some(scale) = problem.target_scale() {
        let bias = weights.len() - 1;
        let output = &mut weights[bias - layers[layers.len() - 2]..bias];
        output
            .iter_mut()
            .for_each(|weight| *weight *= scale.deviation);
        weights[bias] = scale.restore(weights[bias]);
    }
    layers[0] = problem.features();
    Ok(Fitted {
        classifier: Network {
            scaler,
            layers,
            weights,
        },
        report: run.report(),
    })
}

/// Uniform within ±2.4 / √inputs, which keeps a sigmoid of standardised inputs from saturating.
fn initial_weights(layers: &[usize], problem: &Problem) -> Vec<f64> {
    let mut random = seeded(problem.seed);
    let mut weights = Vec::with_capacity(Network::weight_count(layers));
    for (at, pair) in layers.windows(2).enumerate() {
        // A wide table's rows keep their length when they are rotated into fewer dimensions.
        let inputs = if at == 0 { problem.features() } else { pair[0] };
        let bound = 2.4 / (inputs as f64).sqrt();
        weights.extend((0..Network::weight_count(pair)).map(|_| random.gen_range(-bound..bound)));
    }
    weights
}
