//! Mini-batch training, epoch after epoch, with early stopping on validation rows.

use fearless_simd::Level;
use rand::seq::SliceRandom;

use super::fitted::FittedNetwork;
use super::inputs::{self, Input};
use super::optimiser::Optimiser;
use super::params::NetworkSpec;
use super::passes::{Pass, layers};
use crate::base::interrupt::checkpoint;
use crate::base::parallel;
use crate::model::numerics::matrix_product::{ROWS, add_scaled};
use crate::model::problem::{Fitted, Problem, Report};
use crate::model::training::Training;
use crate::prep::seeded;

const VALIDATION_FOLDS: usize = 8;
/// A smaller fall of the validation loss, as a fraction of it, is no reason to go on.
const TOLERANCE: f64 = 1e-3;
/// A batch is divided between two threads from this many rows times weights.
const DIVIDED_WORK: usize = 1_000_000;

/// The training rows, and then any validation rows that were given.
struct Rows {
    /// Rows × inputs.
    values: Vec<f32>,
    /// Each row's class or standardised value, and its weight.
    targets: Vec<(f32, f32)>,
    outputs: usize,
    smoothing: f32,
}

/// One thread's share of each batch.
struct Worker<'a> {
    pass: Pass<'a>,
    gradient: Vec<f32>,
    loss: f64,
}

pub(super) fn fit(spec: &NetworkSpec, training: &Training) -> Fitted<FittedNetwork> {
    let problem = &training.problem();
    let params = spec.params(problem.rows(), problem.outputs());
    let inputs = Input::fit(problem, &training.variables(), params.knots);
    let sizes = [&params.hidden[..], &[problem.outputs()]].concat();
    let layers = layers(&inputs, &sizes);
    let rows = Rows::new(&inputs, problem, training, params.smoothing);
    let own_fold = (training.validation().is_none() && params.patience > 0).then(|| {
        training
            .resampler()
            .validation(VALIDATION_FOLDS)
            .iter()
            .next()
    });
    let (mut train, validation) = match own_fold.flatten() {
        Some(fold) => (fold.train().to_vec(), fold.test().to_vec()),
        None => (
            (0..problem.rows()).collect(),
            Vec::from_iter(problem.rows()..rows.targets.len()),
        ),
    };

    let mut random = seeded(problem.seed);
    let mut optimiser = Optimiser::new(
        &inputs,
        &layers,
        &sizes,
        (params.rate, params.reg),
        &mut random,
    );
    let mut workers = [(); 2].map(|()| Worker {
        pass: Pass::new(&inputs, &layers),
        gradient: vec![0.0; optimiser.parameter_count()],
        loss: 0.0,
    });
    let mut network = FittedNetwork {
        inputs: inputs.clone(),
        sizes,
        weights: Vec::new(),
        scale: problem.target_scale(),
    };
    let mut report = Report::default();
    let (mut best, mut least, mut improved_at, mut threshold) =
        (None, f64::INFINITY, 0, f64::INFINITY);
    let mut kept = None;
    let mut factor = if problem.is_regression() {
        1.0
    } else {
        1.0 + 2.0 * params.smoothing
    };
    for epoch in 1..=params.epochs {
        train.shuffle(&mut random);
        // Batches of equal size, so that no step rests on a few rows that were left over.
        let size = train.len().div_ceil(train.len().div_ceil(params.batch));
        (train.chunks(size)).for_each(|batch| rows.step(batch, &mut workers, &mut optimiser));
        let total: f64 = workers
            .iter_mut()
            .map(|it| std::mem::take(&mut it.loss))
            .sum();
        report.loss_curve.push(total / train.len() as f64);
        if validation.is_empty() || params.patience == 0 {
            continue;
        }
        network.weights.clone_from(&optimiser.average);
        let loss = rows.validation_loss(&network, &validation, &mut factor);
        report.validation_curve.push(loss);
        if loss < least {
            (best, least) = (Some((epoch, optimiser.average.clone(), factor)), loss);
        }
        if loss < threshold {
            (improved_at, threshold) = (epoch, loss * (1.0 - TOLERANCE));
        }
        if spec.kept_epoch == Some(epoch) {
            kept = Some(optimiser.average.clone());
        }
        if epoch - improved_at >= params.patience + improved_at / 4
            && spec.kept_epoch <= Some(epoch)
        {
            break;
        }
    }
    let (epochs, weights, factor) = best.unwrap_or((params.epochs, optimiser.average, 1.0));
    network.weights = kept.unwrap_or(weights);
    // A caller that brings validation rows calibrates on them itself.
    if training.validation().is_none() {
        let last = layers[layers.len() - 1].weights.clone();
        network.weights[last]
            .iter_mut()
            .for_each(|weight| *weight *= factor as f32);
    }
    report.restore_losses(problem.scale);
    (report.converged, report.iterations) = (true, Some(epochs));
    Fitted {
        classifier: network,
        report,
    }
}

impl Rows {
    fn new(inputs: &[Input], problem: &Problem, training: &Training, smoothing: f64) -> Self {
        let mut values = inputs::values(inputs, problem.records);
        values.extend(
            training
                .validation()
                .iter()
                .flat_map(|it| inputs::values(inputs, it.records())),
        );
        Self {
            values,
            targets: problem.targets_and_weights(training.validation()),
            outputs: problem.outputs(),
            smoothing: smoothing as f32,
        }
    }

    /// The batch is divided by its size alone, so the threads cannot change the result.
    fn step(&self, batch: &[usize], [first, second]: &mut [Worker; 2], optimiser: &mut Optimiser) {
        checkpoint();
        let is_divided = batch.len() >= 64 && batch.len() * optimiser.weights.len() >= DIVIDED_WORK;
        let work = |worker: &mut Worker, rows: &[usize]| {
            self.gradient(worker, optimiser, rows, batch.len())
        };
        if is_divided {
            let (early, late) = batch.split_at((batch.len() / 2).next_multiple_of(ROWS));
            parallel::join(|| work(first, early), || work(second, late));
        } else {
            work(first, batch);
        }
        let count = optimiser.weights.len();
        dispatch_floats!(Level::new(), simd => {
            if is_divided {
                add_scaled(simd, &mut first.gradient[..count], 1.0, &second.gradient);
            }
            optimiser.step(&mut first.gradient);
        });
    }

    fn gradient(&self, worker: &mut Worker, optimiser: &Optimiser, rows: &[usize], batch: usize) {
        let Worker {
            pass,
            gradient,
            loss,
        } = worker;
        dispatch_floats!(Level::new(), simd => pass.forward(simd, &optimiser.weights, &self.values, rows));
        for (at, outputs) in pass.outputs().enumerate() {
            let (target, weight) = rows.get(at).map_or((0.0, 0.0), |&row| self.targets[row]);
            let outputs = &mut outputs[..self.outputs];
            *loss += f64::from(weight * self.to_gradient(outputs, target));
            outputs
                .iter_mut()
                .for_each(|it| *it *= weight / batch as f32);
        }
        dispatch_floats!(Level::new(), simd => pass.backward(simd, &optimiser.transposed, gradient));
    }

    /// Returns the squared error or the log loss, and replaces the `outputs` with its gradient.
    fn to_gradient(&self, outputs: &mut [f32], target: f32) -> f32 {
        if let [value] = outputs {
            *value -= target;
            return *value * *value;
        }
        let (label, most) = (
            target as usize,
            outputs.iter().fold(f32::MIN, |most, &it| most.max(it)),
        );
        let own = outputs[label] - most;
        // The bound keeps subnormal numbers out of the gradients.
        outputs
            .iter_mut()
            .for_each(|it| *it = (*it - most).max(-20.0).exp());
        let (total, spread) = (
            outputs.iter().sum::<f32>(),
            self.smoothing / self.outputs as f32,
        );
        outputs.iter_mut().for_each(|it| *it = *it / total - spread);
        outputs[label] -= 1.0 - self.smoothing;
        total.ln() - own
    }

    /// For classes it is the loss after temperature scaling, because overconfidence is easily
    /// undone and is no reason to stop. `factor` multiplies the logits, and moves towards its best.
    fn validation_loss(&self, network: &FittedNetwork, rows: &[usize], factor: &mut f64) -> f64 {
        let logits = network.logits(&self.values, rows);
        let total: f64 = rows.iter().map(|&row| f64::from(self.targets[row].1)).sum();
        let mut scaled = vec![0.0; self.outputs];
        let mut loss_at = |factor: f64| {
            let of_row = |(own, &row): (&[f64], &usize)| {
                (scaled.iter_mut().zip(own))
                    .for_each(|(scaled, logit)| *scaled = (logit * factor) as f32);
                let (target, weight) = self.targets[row];
                f64::from(weight * self.to_gradient(&mut scaled, target))
            };
            logits
                .chunks(self.outputs)
                .zip(rows)
                .map(of_row)
                .sum::<f64>()
                / total
        };
        let steps = if self.outputs > 1 {
            &[1.0, 0.9, 1.1][..]
        } else {
            &[1.0]
        };
        let tried = steps.iter().map(|step| (*factor * step).clamp(0.3, 4.0));
        let (loss, best) =
            (tried.map(|it| (loss_at(it), it))).fold((f64::INFINITY, *factor), |a, b| {
                if b.0 < a.0 { b } else { a }
            });
        *factor = best;
        loss
    }
}
