//! A multilayer perceptron. Its passes run in single precision, which doubles their speed; the
//! sums, the solver and prediction use double.

use rand::Rng;

use super::MlpSpec;
use crate::base::Result;
use crate::model::numerics::descent::{Penalty, Run};
use crate::model::numerics::lbfgs;
use crate::model::numerics::lbfgs::Stop;
use crate::model::numerics::network::{Examples, Network};
use crate::model::numerics::span::Span;
use crate::model::numerics::tiles::Tiles;
use crate::model::problem::{Fitted, Problem};
use crate::prep::{Scaler, seeded};

const DEFAULT_ITERATIONS: usize = 500;
const DEFAULT_TOLERANCE: f64 = 1e-3;
const FLAT_ENOUGH: f64 = 1e-5;
/// Chosen on the bank and wine quality data: with less, the default network overfits them.
const DEFAULT_REG: f64 = 1e-3;

pub(super) fn fit(spec: &MlpSpec, problem: &Problem) -> Result<Fitted<Network>> {
    let scaler = match spec.scale {
        true => problem.scaler()?,
        false => Scaler::identity(problem.features()),
    };
    let span = Span::new(problem.records, &scaler, true);
    let mut layers = [&[span.features()], &spec.hidden[..], &[problem.classes()]].concat();
    let examples = Examples::<f32>::new(&Tiles::new(span.records(), span.scaler()), problem);
    let reg = spec.reg.unwrap_or(DEFAULT_REG);
    let gain = spec.tolerance.unwrap_or(DEFAULT_TOLERANCE);
    let stop = Stop {
        iterations: spec.iterations.unwrap_or(DEFAULT_ITERATIONS),
        gradient: (10.0 * gain).min(FLAT_ENOUGH),
        gain,
    };
    let mut run = Run::starting_at(first_weights(&layers, problem));
    let penalty = Penalty::elastic_net(reg, 0.0, &layers);
    lbfgs::minimise(
        &|point| examples.loss(&layers, point),
        &penalty,
        stop,
        &mut run,
    );
    let (first, later) = run.point.split_at(Network::weight_count(&layers[..2]));
    let weights = [&span.lift(first), later].concat();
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

/// Uniform within ±2.4 / √inputs, which keeps a sigmoid of standardised inputs off its flat ends.
fn first_weights(layers: &[usize], problem: &Problem) -> Vec<f64> {
    let mut random = seeded(problem.seed);
    let mut weights = Vec::with_capacity(Network::weight_count(layers));
    for (at, pair) in layers.windows(2).enumerate() {
        // A wide table's rows keep their length when they are turned into fewer dimensions.
        let inputs = if at == 0 { problem.features() } else { pair[0] };
        let bound = 2.4 / (inputs as f64).sqrt();
        weights.extend((0..Network::weight_count(pair)).map(|_| random.gen_range(-bound..bound)));
    }
    weights
}
