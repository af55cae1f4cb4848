//! Forward passes and backpropagation through sigmoid layers and a softmax.
//!
//! Each layer's weights have the shape neurons × (inputs + 1). With no hidden layer, this is
//! multinomial logistic regression. For a numeric target, the one output has no softmax.

use std::ops::Range;

use fearless_simd::{Level, Simd};
use ndarray::{Array2, s};
use serde::{Deserialize, Serialize};

use super::cross_entropy::cross_entropy;
use super::residual_loss::ResidualLoss;
use super::tiles::{Tiles, sum_in_parts};
use super::vector::{Column, Real, add_dots};
use super::weighted_sums::{Activation, weighted_sums};
use crate::base::parallel;
use crate::model::problem::Problem;
use crate::prep::Records;
use crate::prep::Scaler;

/// Part of the file format.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Network {
    pub(crate) scaler: Scaler,
    /// Inputs, hidden layers, classes.
    pub(crate) layers: Vec<usize>,
    /// Layer by layer and neuron by neuron: a weight for each input, then the bias.
    pub(crate) weights: Vec<f64>,
}

impl Network {
    pub(crate) fn weight_count(layers: &[usize]) -> usize {
        let layer = |pair: &[usize]| pair[0].saturating_add(1).saturating_mul(pair[1]);
        layers.windows(2).map(layer).fold(0, usize::saturating_add)
    }

    /// Each layer's weights without its biases, as neurons × inputs.
    pub(crate) fn weight_matrices(&self) -> Vec<Array2<f64>> {
        let matrix = |layer: Layer<f64>| {
            let inputs = layer.backward.len() / layer.neurons;
            let weight =
                |(neuron, input): (usize, usize)| layer.backward[input * layer.neurons + neuron];
            Array2::from_shape_fn((layer.neurons, inputs), weight)
        };
        Vec::from_iter(unpack(&self.layers, &self.weights).into_iter().map(matrix))
    }
}

/// With more one-hot values than this, the tiles are built as they are read.
const MAX_PACKED_ONE_HOT: usize = 8_000_000;

/// The training rows. A tile has the features, a column of ones, the labels and the row weights.
pub(crate) struct Examples<'a, T> {
    tiles: Tiles<'a>,
    problem: &'a Problem<'a>,
    /// Every tile, because they are read hundreds of times, or none.
    packed: Vec<Vec<Column<T>>>,
    /// For a numeric target.
    pub(crate) residual_loss: Option<ResidualLoss>,
}

/// One layer's weights, a row for each neuron, and their transpose without the biases.
struct Layer<T> {
    forward: Vec<T>,
    backward: Vec<T>,
    neurons: usize,
}

fn unpack<T: Real>(sizes: &[usize], mut point: &[f64]) -> Vec<Layer<T>> {
    let layer = |pair: &[usize]| {
        let (inputs, neurons) = (pair[0], pair[1]);
        let (own, rest) = point.split_at((inputs + 1) * neurons);
        point = rest;
        let transposed = (0..inputs).flat_map(|input| own[input..].iter().step_by(inputs + 1));
        Layer {
            forward: own.iter().map(|&weight| T::of(weight)).collect(),
            backward: transposed.map(|&weight| T::of(weight)).collect(),
            neurons,
        }
    };
    sizes.windows(2).map(layer).collect()
}

/// A column for each neuron of each layer, and a last column of ones for the next layer's biases.
fn activations<T: Real>(layers: &[Layer<T>]) -> Vec<Vec<Column<T>>> {
    let columns = |layer: &Layer<T>| vec![Column::filled(1.0); layer.neurons + 1];
    layers.iter().map(columns).collect()
}

impl<'a, T: Real> Examples<'a, T> {
    pub(crate) fn new(tiles: Tiles<'a>, problem: &'a Problem) -> Self {
        let mut examples = Self {
            tiles,
            problem,
            packed: Vec::new(),
            residual_loss: problem.is_regression().then_some(ResidualLoss::SQUARED),
        };
        if problem.rows() * problem.records.one_hot_features() <= MAX_PACKED_ONE_HOT {
            examples.packed = parallel::map(0..examples.tiles.count(), |tile| {
                let mut columns = Vec::new();
                examples.load(tile, &mut columns);
                columns
            });
        }
        examples
    }

    #[inline(always)]
    fn load(&self, tile: usize, columns: &mut Vec<Column<T>>) {
        let features = self.tiles.features();
        columns.resize(features + 3, Column::filled(1.0));
        self.tiles.load(tile, columns);
        columns[features + 1..].fill(Column::filled(0.0));
        for (at, row) in self.tiles.rows_of(tile).enumerate() {
            let (target, weight) = self.problem.target_and_weight(row);
            columns[features + 1].values[at] = T::of(target);
            columns[features + 2].values[at] = T::of(weight);
        }
    }

    /// The mean loss and its gradient.
    pub(crate) fn loss(&self, sizes: &[usize], point: &[f64]) -> (f64, Vec<f64>) {
        let (layers, level) = (unpack::<T>(sizes, point), Level::new());
        let add = |tiles: Range<usize>, sums: &mut [f64]| {
            dispatch_floats!(level, simd => add_tiles(simd, self, tiles, &layers, sums));
        };
        let mut sums = sum_in_parts(self.tiles.count(), point.len(), point.len() + 1, &add);
        sums.iter_mut()
            .for_each(|sum| *sum /= self.problem.rows() as f64);
        (sums.pop().unwrap_or_default(), sums)
    }
}

/// `sums` is the gradient, then the loss.
#[inline(always)]
fn add_tiles<T: Real, S: Simd>(
    simd: S,
    examples: &Examples<T>,
    tiles: Range<usize>,
    layers: &[Layer<T>],
    sums: &mut [f64],
) {
    let (gradient, loss) = sums.split_at_mut(sums.len() - 1);
    let (mut outputs, mut loaded) = (activations(layers), Vec::new());
    for tile in tiles {
        if examples.packed.is_empty() {
            examples.load(tile, &mut loaded);
        }
        let tile = examples.packed.get(tile).unwrap_or(&loaded);
        let (inputs, targets) = tile.split_at(tile.len() - 2);
        forward(simd, inputs, layers, &mut outputs);
        let last = layers.len() - 1;
        let logits = &mut outputs[last][..layers[last].neurons];
        loss[0] += match examples.residual_loss {
            Some(loss) => loss.apply(simd, &mut logits[0], &targets[0], &targets[1]),
            None => cross_entropy(simd, logits, &targets[0], &targets[1]),
        };
        // From here on, each layer's outputs become the loss's gradient in its weighted sums.
        let mut end = gradient.len();
        for (at, layer) in layers.iter().enumerate().rev() {
            let (before, own) = outputs.split_at_mut(at);
            let deltas = &own[0][..layer.neurons];
            let start = end - layer.forward.len();
            let read = if at == 0 { inputs } else { &before[at - 1] };
            add_dots(simd, deltas, read, false, &mut gradient[start..end]);
            end = start;
            if at > 0 {
                let earlier = &mut before[at - 1][..layers[at - 1].neurons];
                weighted_sums(
                    simd,
                    deltas,
                    &layer.backward,
                    Activation::SigmoidDerivative,
                    earlier,
                );
            }
        }
    }
}

/// Leaves activations in the hidden layers, and weighted sums in the last.
#[inline(always)]
fn forward<T: Real, S: Simd>(
    simd: S,
    inputs: &[Column<T>],
    layers: &[Layer<T>],
    outputs: &mut [Vec<Column<T>>],
) {
    for (at, layer) in layers.iter().enumerate() {
        let (before, own) = outputs.split_at_mut(at);
        let read = if at == 0 { inputs } else { &before[at - 1] };
        let neurons = &mut own[0][..layer.neurons];
        match at + 1 < layers.len() {
            true => weighted_sums(simd, read, &layer.forward, Activation::Sigmoid, neurons),
            false => weighted_sums(simd, read, &layer.forward, Activation::Identity, neurons),
        }
    }
}

pub(crate) fn network_scores(network: &Network, records: &Records, scores: &mut Array2<f64>) {
    let tiles = Tiles::new(records, &network.scaler);
    let layers = unpack::<f64>(&network.layers, &network.weights);
    let mut inputs = vec![Column::filled(1.0); tiles.features() + 1];
    let mut outputs = activations(&layers);
    let (level, classes) = (Level::new(), scores.ncols());
    // Against no label, the loss's gradients are the probabilities.
    let (no_label, ones) = (Column::filled(-1.0), Column::filled(1.0));
    for tile in 0..tiles.count() {
        tiles.load(tile, &mut inputs);
        dispatch_floats!(level, simd => {
            forward(simd, &inputs, &layers, &mut outputs);
            if classes > 1 {
                cross_entropy(simd, &mut outputs[layers.len() - 1][..classes], &no_label, &ones);
            }
        });
        let rows = tiles.rows_of(tile);
        for (class, column) in outputs[layers.len() - 1][..classes].iter().enumerate() {
            let probabilities = ndarray::aview1(&column.values[..rows.len()]);
            scores
                .slice_mut(s![rows.clone(), class])
                .assign(&probabilities);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn gradient_matches_finite_differences_in_both_precisions() {
        let mut random = crate::prep::seeded(7);
        let records = Array2::from_shape_fn((300, 5), |_| random.gen_range(-2.0..2.0)).into();
        let labels: Vec<usize> = (0..300).map(|row| row % 3).collect();
        let problem = Problem {
            records: &records,
            labels: &labels,
            values: Vec::new(),
            scale: crate::model::target_scale::TargetScale::IDENTITY,
            class_weights: vec![0.5, 1.0, 1.5],
            seed: 0,
            shared_scaler: None,
        };
        let tiles = || Tiles::new(&records, &Scaler::identity(5));
        let double = Examples::<f64>::new(tiles(), &problem);
        let single = Examples::<f32>::new(tiles(), &problem);
        for sizes in [&[5, 3][..], &[5, 7, 2, 3]] {
            let point: Vec<f64> = (0..Network::weight_count(sizes))
                .map(|_| random.gen_range(-1.0..1.0))
                .collect();
            let (exact, rounded) = (double.loss(sizes, &point).1, single.loss(sizes, &point).1);
            for at in 0..point.len() {
                let nudged = |by: f64| {
                    let mut point = point.clone();
                    point[at] += by;
                    double.loss(sizes, &point).0
                };
                let difference = (nudged(1e-5) - nudged(-1e-5)) / 2e-5;
                assert!(
                    (exact[at] - difference).abs() < 1e-8,
                    "weight {at} of {sizes:?}"
                );
                assert!(
                    (rounded[at] - difference).abs() < 1e-5,
                    "weight {at} of {sizes:?}"
                );
            }
        }
    }
}
