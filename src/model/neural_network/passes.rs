//! The forward pass and backpropagation, on one batch of rows.
//!
//! Every matrix is row-major, and its columns are padded with zeros to a multiple of `LANES`. A
//! layer's weights have the shape (inputs + 1) × neurons. The last row holds the biases.

use std::ops::Range;

use fearless_simd::Simd;
use fearless_simd::prelude::*;

use super::inputs::Input;
use crate::model::numerics::matrix_product::{LANES, Left, ROWS, add_scaled, multiply};
use crate::model::numerics::vector::{Vector, exp};

/// Where one layer's weights lie among all of them.
pub(super) struct Layer {
    pub(super) weights: Range<usize>,
    pub(super) inputs: usize,
    /// With the padding.
    pub(super) width: usize,
}

impl Layer {
    pub(super) fn biases(&self) -> Range<usize> {
        self.weights.end - self.width..self.weights.end
    }

    pub(super) fn matrix(&self) -> Range<usize> {
        self.weights.start..self.biases().start
    }
}

/// `sizes` has the neurons of the hidden layers, and then the outputs.
pub(super) fn layers(inputs: &[Input], sizes: &[usize]) -> Vec<Layer> {
    let (mut end, mut inputs) = (0, inputs.iter().map(Input::rows).sum());
    let layer = |size: &usize| {
        let (start, width) = (end, size.next_multiple_of(LANES));
        end += (inputs + 1) * width;
        Layer {
            weights: start..end,
            inputs: std::mem::replace(&mut inputs, width),
            width,
        }
    };
    sizes.iter().map(layer).collect()
}

/// What a pass leaves behind. It is used again for batch after batch.
pub(super) struct Pass<'a> {
    inputs: &'a [Input],
    layers: &'a [Layer],
    /// The rows of the first layer's weights that each row of the batch selects, and where they end.
    terms: Vec<(usize, f32)>,
    ends: Vec<usize>,
    /// For each layer, rows × neurons. Backpropagation replaces them with their gradients.
    activations: Vec<Vec<f32>>,
    derivatives: Vec<Vec<f32>>,
}

impl<'a> Pass<'a> {
    pub(super) fn new(inputs: &'a [Input], layers: &'a [Layer]) -> Self {
        let empty = vec![Vec::new(); layers.len()];
        Self {
            inputs,
            layers,
            terms: Vec::new(),
            ends: Vec::new(),
            activations: empty.clone(),
            derivatives: empty,
        }
    }

    /// The last layer's sums, for each row of the batch and then for the padding.
    pub(super) fn outputs(&mut self) -> std::slice::ChunksExactMut<'_, f32> {
        let last = self.layers.len() - 1;
        self.activations[last].chunks_exact_mut(self.layers[last].width)
    }

    /// `values` is rows × inputs, and the batch is these `rows` of it.
    #[inline(always)]
    pub(super) fn forward<S: Simd>(
        &mut self,
        simd: S,
        weights: &[f32],
        values: &[f32],
        rows: &[usize],
    ) {
        let (count, first) = (rows.len().next_multiple_of(ROWS), &self.layers[0]);
        for (at, layer) in self.layers.iter().enumerate() {
            self.activations[at].resize(count * layer.width, 0.0);
            self.derivatives[at].resize(count * layer.width, 0.0);
        }
        self.terms.clear();
        self.ends.clear();
        self.activations[0].fill(0.0);
        for (&row, sums) in rows
            .iter()
            .zip(self.activations[0].chunks_exact_mut(first.width))
        {
            let (start, mut own) = (self.terms.len(), 0);
            for (input, &value) in self.inputs.iter().zip(&values[row * self.inputs.len()..]) {
                input.select(value, own, &mut self.terms);
                own += input.rows();
            }
            self.ends.push(self.terms.len());
            add_rows(simd, &self.terms[start..], weights, sums);
        }
        for (at, layer) in self.layers.iter().enumerate() {
            let (before, own) = self.activations.split_at_mut(at);
            if at > 0 {
                multiply(
                    simd,
                    Left::Plain(&before[at - 1]),
                    &weights[layer.matrix()],
                    layer.width,
                    &mut own[0],
                );
            }
            for sums in own[0].chunks_exact_mut(layer.width) {
                add_scaled(simd, sums, 1.0, &weights[layer.biases()]);
            }
            if at + 1 < self.layers.len() {
                silu(simd, &mut own[0], &mut self.derivatives[at]);
            }
        }
    }

    /// The [`outputs`](Self::outputs) must now hold the loss's gradient. `transposed` is laid out
    /// as the weights are, with each matrix but the first transposed.
    #[inline(always)]
    pub(super) fn backward<S: Simd>(&mut self, simd: S, transposed: &[f32], gradient: &mut [f32]) {
        for (at, layer) in self.layers.iter().enumerate().rev() {
            let (before, own) = self.activations.split_at_mut(at);
            gradient[layer.biases()].fill(0.0);
            for deltas in own[0].chunks_exact(layer.width) {
                add_scaled(simd, &mut gradient[layer.biases()], 1.0, deltas);
            }
            if let Some(before) = before.last_mut() {
                multiply(
                    simd,
                    Left::Transposed(before),
                    &own[0],
                    layer.width,
                    &mut gradient[layer.matrix()],
                );
                multiply(
                    simd,
                    Left::Plain(&own[0]),
                    &transposed[layer.matrix()],
                    layer.inputs,
                    before,
                );
                for (delta, derivative) in before.iter_mut().zip(&self.derivatives[at - 1]) {
                    *delta *= derivative;
                }
            }
        }
        let (first, mut start) = (&self.layers[0], 0);
        gradient[first.matrix()].fill(0.0);
        for (&end, deltas) in self
            .ends
            .iter()
            .zip(self.activations[0].chunks_exact(first.width))
        {
            for &(row, factor) in &self.terms[start..end] {
                add_scaled(
                    simd,
                    &mut gradient[row * first.width..][..first.width],
                    factor,
                    deltas,
                );
            }
            start = end;
        }
    }
}

/// Adds to `sums` these rows of `weights`, each times its factor.
#[inline(always)]
fn add_rows<S: Simd>(simd: S, terms: &[(usize, f32)], weights: &[f32], sums: &mut [f32]) {
    const RUN: usize = 8;
    let (lanes, width) = (Vector::<f32, S>::LEN, sums.len());
    let (runs, rest) = sums.split_at_mut(width - width % (RUN * lanes));
    for (at, run) in runs.chunks_exact_mut(RUN * lanes).enumerate() {
        let mut totals = [Vector::<f32, S>::splat(simd, 0.0); RUN];
        for &(row, factor) in terms {
            let own = &weights[row * width + at * RUN * lanes..][..RUN * lanes];
            for step in 0..RUN {
                let values = Vector::<f32, S>::from_slice(simd, &own[step * lanes..][..lanes]);
                totals[step] = values.mul_add(Vector::<f32, S>::splat(simd, factor), totals[step]);
            }
        }
        for step in 0..RUN {
            totals[step].store_slice(&mut run[step * lanes..][..lanes]);
        }
    }
    for &(row, factor) in if rest.is_empty() { &[] } else { terms } {
        add_scaled(simd, rest, factor, &weights[row * width + runs.len()..]);
    }
}

/// Replaces each sum x with x · sigmoid(x), and notes the derivative.
#[inline(always)]
fn silu<S: Simd>(simd: S, sums: &mut [f32], derivatives: &mut [f32]) {
    let (lanes, one) = (Vector::<f32, S>::LEN, Vector::<f32, S>::splat(simd, 1.0));
    for (sums, derivatives) in sums
        .chunks_exact_mut(lanes)
        .zip(derivatives.chunks_exact_mut(lanes))
    {
        let sum = Vector::<f32, S>::from_slice(simd, sums);
        let sigmoid = one / (one + exp::<f32, S>(simd, -sum));
        let value = sum * sigmoid;
        value.store_slice(sums);
        (one - sigmoid)
            .mul_add(value, sigmoid)
            .store_slice(derivatives);
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};
    use rand::Rng;

    use super::*;

    #[test]
    fn gradient_matches_finite_differences() {
        let number = Input::Number {
            feature: 0,
            centre: 0.0,
            factor: 1.0,
            knots: 4,
        };
        let inputs = [number, Input::Category { features: 1..4 }];
        let (layers, mut random) = (layers(&inputs, &[144, 16, 1]), crate::prep::seeded(1));
        let weights =
            Vec::from_iter((0..layers[2].weights.end).map(|_| random.gen_range(-0.3..0.3)));
        let mut transposed = weights.clone();
        for layer in &layers[1..] {
            for (at, &weight) in weights[layer.matrix()].iter().enumerate() {
                transposed
                    [layer.weights.start + at % layer.width * layer.inputs + at / layer.width] =
                    weight;
            }
        }
        let (values, rows) = ([0.5, 1.0, -2.0, 3.0, 1.2, 0.0], [0, 1, 2]);
        let mut pass = Pass::new(&inputs, &layers);
        // The loss is the sum of the first output.
        let loss = |pass: &mut Pass, weights: &[f32]| {
            dispatch!(Level::new(), simd => pass.forward(simd, weights, &values, &rows));
            pass.outputs().take(3).map(|row| row[0]).sum::<f32>()
        };
        loss(&mut pass, &weights);
        for (at, row) in pass.outputs().enumerate() {
            row.fill(0.0);
            row[0] = f32::from(at < 3);
        }
        let mut gradient = weights.clone();
        dispatch!(Level::new(), simd => pass.backward(simd, &transposed, &mut gradient));
        for at in (0..weights.len()).step_by(7) {
            let [above, below] = [0.01, -0.01].map(|step| {
                let mut moved = weights.clone();
                moved[at] += step;
                loss(&mut pass, &moved)
            });
            assert!(
                ((above - below) / 0.02 - gradient[at]).abs() < 1e-3,
                "weight {at}"
            );
        }
    }
}
