//! AdamW, with a running average of the weights (Polyak averaging) in place of a falling rate.
//!
//! As in RealMLP (Holzmüller and others, 2024), each input has a learned scale, so the network can
//! soon ignore a useless one. The passes see the first layer's weights times those scales.

use std::ops::Range;

use rand::Rng;

use super::inputs::Input;
use super::passes::Layer;
use crate::model::numerics::matrix_product::LANES;

const FIRST_DECAY: f32 = 0.9;
const SECOND_DECAY: f32 = 0.95;
/// The average covers about the latest steps over this.
const AVERAGING: f32 = 14.0;
/// The scales learn this many times as fast as the weights.
const SCALE_RATE: f32 = 8.0;

pub(super) struct Optimiser<'a> {
    layers: &'a [Layer],
    /// Each input's part of the first layer's weights.
    groups: Vec<Range<usize>>,
    rate: f32,
    decay: f32,
    steps: i32,
    /// The weights, and then the scales.
    parameters: Vec<f32>,
    means: Vec<f32>,
    squares: Vec<f32>,
    /// For the passes.
    pub(super) weights: Vec<f32>,
    pub(super) transposed: Vec<f32>,
    pub(super) average: Vec<f32>,
}

impl<'a> Optimiser<'a> {
    /// `sizes` has the neurons of each layer. Those of the padding start at zero, and so stay there.
    pub(super) fn new(
        inputs: &[Input],
        layers: &'a [Layer],
        sizes: &[usize],
        (rate, decay): (f64, f64),
        random: &mut impl Rng,
    ) -> Self {
        let count = layers[layers.len() - 1].weights.end;
        let mut parameters = vec![0.0; count];
        let mut draw = |row: &mut [f32], size: usize, fan_in: usize| {
            let bound = (3.0 / fan_in as f32).sqrt();
            row[..size].fill_with(|| random.gen_range(-bound..bound));
        };
        let (mut groups, width) = (Vec::<Range<usize>>::new(), layers[0].width);
        for input in inputs {
            let start = groups.last().map_or(0, |last| last.end);
            groups.push(start..start + input.rows() * width);
            // Knots and categories start at zero, so one that has few rows does little.
            if matches!(input, Input::Number { .. }) {
                draw(&mut parameters[start..], sizes[0], inputs.len());
            }
        }
        draw(&mut parameters[layers[0].biases()], sizes[0], 2);
        for (layer, pair) in layers[1..].iter().zip(sizes.windows(2)) {
            let rows = parameters[layer.matrix()]
                .chunks_mut(layer.width)
                .take(pair[0]);
            rows.for_each(|row| draw(row, pair[1], pair[0]));
        }
        parameters.resize(count + inputs.len(), 1.0);
        let (all, weights) = (vec![0.0; parameters.len()], vec![0.0; count]);
        let mut optimiser = Self {
            layers,
            groups,
            rate: rate as f32,
            decay: decay as f32,
            steps: 0,
            parameters,
            means: all.clone(),
            squares: all,
            transposed: weights.clone(),
            average: weights.clone(),
            weights,
        };
        optimiser.publish();
        optimiser
    }

    /// The length of a gradient, which has room for that of the scales.
    pub(super) fn parameter_count(&self) -> usize {
        self.parameters.len()
    }

    /// `gradient` is that of the passes' weights.
    #[inline(always)]
    pub(super) fn step(&mut self, gradient: &mut [f32]) {
        let count = self.weights.len();
        for (at, group) in (count..).zip(&self.groups) {
            let (mut sums, scale) = ([0.0; LANES], self.parameters[at]);
            let weights = self.parameters[group.clone()].as_chunks::<LANES>().0;
            for (own, weights) in gradient[group.clone()]
                .as_chunks_mut::<LANES>()
                .0
                .iter_mut()
                .zip(weights)
            {
                for lane in 0..LANES {
                    sums[lane] += own[lane] * weights[lane];
                    own[lane] *= scale;
                }
            }
            gradient[at] = sums.iter().sum();
        }
        self.steps = self.steps.saturating_add(1);
        let corrected =
            (1.0 - SECOND_DECAY.powi(self.steps)).sqrt() / (1.0 - FIRST_DECAY.powi(self.steps));
        let kept = (1.0 - self.rate * self.decay).max(0.0);
        self.adam(0..count, gradient, self.rate * corrected, kept);
        self.adam(
            count..gradient.len(),
            gradient,
            SCALE_RATE * self.rate * corrected,
            1.0,
        );
        self.publish();
        let share = (AVERAGING / self.steps as f32).min(1.0);
        for (average, weight) in self.average.iter_mut().zip(&self.weights) {
            *average += share * (weight - *average);
        }
    }

    #[inline(always)]
    fn adam(&mut self, part: Range<usize>, gradient: &[f32], rate: f32, kept: f32) {
        // Arithmetic on subnormal numbers is very slow, so nothing may decay towards them.
        let flushed = |value: f32| if value.abs() < 1e-18 { 0.0 } else { value };
        let moments = self.means[part.clone()]
            .iter_mut()
            .zip(&mut self.squares[part.clone()]);
        let parameters = self.parameters[part.clone()]
            .iter_mut()
            .zip(&gradient[part]);
        for ((mean, square), (parameter, &gradient)) in moments.zip(parameters) {
            let gradient = flushed(gradient);
            *mean = flushed(*mean + (1.0 - FIRST_DECAY) * (gradient - *mean));
            *square = flushed(*square + (1.0 - SECOND_DECAY) * (gradient * gradient - *square));
            *parameter = flushed(kept * *parameter - rate * *mean / (square.sqrt() + 1e-8));
        }
    }

    #[inline(always)]
    fn publish(&mut self) {
        let (weights, scales) = self.parameters.split_at(self.weights.len());
        self.weights.copy_from_slice(weights);
        for (group, scale) in self.groups.iter().zip(scales) {
            for weight in &mut self.weights[group.clone()] {
                *weight *= scale;
            }
        }
        for layer in &self.layers[1..] {
            let transposed = &mut self.transposed[layer.matrix()];
            // Four rows at a time, so that each write fills four neighbouring cells.
            for (block, rows) in weights[layer.matrix()]
                .chunks_exact(4 * layer.width)
                .enumerate()
            {
                let [a, b, c, d] = [0, 1, 2, 3].map(|at| &rows[at * layer.width..][..layer.width]);
                for ((((line, a), b), c), d) in transposed
                    .chunks_exact_mut(layer.inputs)
                    .zip(a)
                    .zip(b)
                    .zip(c)
                    .zip(d)
                {
                    line[4 * block..][..4].copy_from_slice(&[*a, *b, *c, *d]);
                }
            }
        }
    }
}
