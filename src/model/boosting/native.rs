//! Adds trees round after round, with early stopping on validation rows.
//!
//! Shapes: the grown trees are rounds × members × outputs. Two classes have one output, and more
//! classes have one each.

use std::sync::Mutex;

use rand::Rng;
use rayon::prelude::*;

use super::data::TrainingData;
use super::grower::{Grower, GrownTree};
use super::loss::{Output, update_loss};
use super::params::{BoostingSpec, Params};
use super::trees::Boosted;
use crate::model::problem::{Fitted, Problem, Report};
use crate::prep::{Examples, Folding, Folds, Resampler, Variable, class_counts, seeded};

/// As a fraction of the first loss. A smaller fall on the validation rows is no reason to go on.
const TOLERANCE: f64 = 5e-4;
/// The same without validation rows. The training loss falls a little for ever.
const TRAINING_TOLERANCE: f64 = 5e-3;

/// What boosting knows of the rows besides their values.
pub(super) struct Context<'a> {
    pub(super) variables: &'a [Variable],
    pub(super) resampler: &'a Resampler,
    /// Validation rows, in place of some of the training rows.
    pub(super) validation: Option<&'a Examples>,
}

/// One sequence of trees. A small table has several, which are averaged. Each validates on a
/// different fold, so every row serves both for training and for early stopping.
struct Member {
    /// Each row's weight, or 0 if it is a validation row.
    train_weights: Vec<f32>,
    outputs: Vec<Output>,
}

pub(super) fn fit(spec: &BoostingSpec, problem: &Problem, context: &Context) -> Fitted<Boosted> {
    let counts = class_counts(problem.labels, problem.classes());
    let params = spec.params(problem.rows(), &counts, context.variables.len());
    let data = TrainingData::new(problem, context.variables, context.validation, params.bins);
    let baselines = baseline_predictions(&counts, problem);
    let folds = (context.validation.is_none() && params.patience > 0)
        .then(|| validation_folds(&params, context.resampler));
    let members_of = |folds: Option<&Folds>| members(&data, problem, folds, &baselines);
    let (mut rounds, mut report) = boost(&data, &params, members_of(folds.as_ref()), problem.seed);
    // The latest rows matter most, so once they have chosen the rounds they are learned from too.
    if folds.is_some_and(|folds| folds.folding() == Folding::InTime) {
        let refit = Params {
            rounds: rounds.len(),
            patience: 0,
            ..params
        };
        (rounds, _) = boost(&data, &refit, members_of(None), problem.seed);
    }
    report.restore_losses(problem.scale);
    let averaged = rounds.first().map_or(1, Vec::len);
    let (mut gains, mut trees) = (vec![0.0; data.mappers.len()], Vec::new());
    for mut grown in rounds.into_iter().flatten().flatten() {
        for (split, gain) in grown.tree.splits.iter().zip(grown.gains) {
            gains[usize::from(split.feature)] += f64::from(gain);
        }
        (grown.tree.values.iter_mut()).for_each(|value| *value /= averaged as f32);
        trees.push(grown.tree);
    }
    let classifier = Boosted {
        mappers: data.mappers,
        gains,
        baselines,
        trees,
        scale: problem.target_scale(),
    };
    Fitted { classifier, report }
}

/// Shuffled rows of a small table give several folds. Otherwise one is enough.
fn validation_folds(params: &Params, resampler: &Resampler) -> Folds {
    let single = resampler.validation(params.folds);
    match params.members > 1 && single.folding() != Folding::InTime {
        true => resampler.folds(params.folds),
        false => single,
    }
}

/// The trees of each round up to the best, by member and by output.
fn boost(
    data: &TrainingData,
    params: &Params,
    mut members: Vec<Member>,
    seed: u64,
) -> (Vec<Vec<Vec<GrownTree>>>, Report) {
    let mut random = seeded(seed);
    let total = |weights: &[f32]| weights.iter().copied().map(f64::from).sum::<f64>();
    let (mut train_weight, mut validation_weight) = (0.0, 0.0);
    for member in &members {
        train_weight += total(&member.train_weights);
        for (all, training) in data.weights.iter().zip(&member.train_weights) {
            validation_weight += f64::from(all - training);
        }
    }
    let stops_early = params.patience > 0 && validation_weight > 0.0;
    let mut report = Report::default();
    let mut record = |losses: Vec<[f64; 2]>| {
        let sum = |side: usize| losses.iter().map(|loss| loss[side]).sum::<f64>();
        report.loss_curve.push(sum(0) / train_weight);
        report
            .validation_curve
            .extend((validation_weight > 0.0).then(|| sum(1) / validation_weight));
        sum(1) / validation_weight
    };
    let at_start =
        |member: &mut Member| update_loss(data, &member.train_weights, &mut member.outputs);
    let first = record(members.iter_mut().map(at_start).collect());

    let growers = Mutex::new(Vec::new());
    let (mut rounds, mut kept, mut least) = (Vec::new(), 0, f64::INFINITY);
    let (mut improved_at, mut threshold) = (0, f64::INFINITY);
    while rounds.len() < params.rounds && rounds.len() - improved_at < params.patience.max(1) {
        let seed: u64 = random.r#gen();
        let add_round = |(at, member): (usize, &mut Member)| {
            member.add_round(data, params, &growers, seed ^ (at as u64) << 32)
        };
        let (trees, losses): (Vec<_>, _) =
            members.par_iter_mut().enumerate().map(add_round).unzip();
        rounds.push(trees);
        let loss = record(losses);
        if !stops_early || loss < least {
            (kept, least) = (rounds.len(), loss);
        }
        if !stops_early || loss < threshold {
            // A close fit can still halve a squared error that is tiny beside the first.
            let reference = if data.is_regression { loss } else { first };
            (improved_at, threshold) = (rounds.len(), loss - TOLERANCE * reference);
        }
    }
    drop(growers);

    let (curve, least_fall) = match stops_early {
        true => (&report.validation_curve, TOLERANCE),
        false => (&report.loss_curve, TRAINING_TOLERANCE),
    };
    report.converged = rounds.len() < params.rounds || !is_falling(curve, least_fall);
    rounds.truncate(kept);
    report.iterations = Some(kept);
    (rounds, report)
}

/// Whether each of the last few rounds took, on average, this fraction off the first loss.
fn is_falling(losses: &[f64], fraction: f64) -> bool {
    let rounds = (losses.len() - 1).min(5);
    let fall = losses[losses.len() - 1 - rounds] - losses[losses.len() - 1];
    fall > rounds as f64 * fraction * losses[0]
}

impl Member {
    /// Adds a tree for each output, and returns them with the losses that they leave.
    fn add_round<'a>(
        &mut self,
        data: &'a TrainingData,
        params: &'a Params,
        growers: &Mutex<Vec<Grower<'a>>>,
        seed: u64,
    ) -> (Vec<GrownTree>, [f64; 2]) {
        let grow = |output: &mut Output| {
            let idle = growers.lock().ok().and_then(|mut idle| idle.pop());
            let mut grower = idle.unwrap_or_else(|| Grower::new(data, params));
            let grown = grower.grow(&self.train_weights, output, seed ^ output.class as u64);
            _ = growers.lock().map(|mut idle| idle.push(grower));
            grown
        };
        let trees = self.outputs.par_iter_mut().map(grow).collect();
        let losses = update_loss(data, &self.train_weights, &mut self.outputs);
        (trees, losses)
    }
}

/// The log-odds of the classes' proportions of the weight.
fn baseline_predictions(counts: &[usize], problem: &Problem) -> Vec<f32> {
    let logs = (counts.iter().zip(&problem.class_weights))
        .map(|(&count, weight)| count as f64 * weight / problem.rows() as f64)
        .map(|proportion| proportion.max(1e-9).ln() as f32);
    match logs.collect::<Vec<_>>()[..] {
        [] => vec![0.0],
        [first, second] => vec![second - first],
        ref each => each.to_vec(),
    }
}

/// One for each fold, or a single one that learns from every training row.
fn members(
    data: &TrainingData,
    problem: &Problem,
    folds: Option<&Folds>,
    baselines: &[f32],
) -> Vec<Member> {
    let output = |(at, &baseline): (usize, &f32)| Output {
        class: at + usize::from(baselines.len() == 1),
        raw_predictions: vec![baseline; data.rows()],
        probabilities: vec![0.0; data.rows()],
    };
    let member = |trains: &dyn Fn(usize) -> bool| {
        let is_used = |row| row < problem.rows() && trains(row);
        let weight = |(row, &weight)| if is_used(row) { weight } else { 0.0 };
        Member {
            train_weights: data.weights.iter().enumerate().map(weight).collect(),
            outputs: baselines.iter().enumerate().map(output).collect(),
        }
    };
    match folds.filter(|folds| folds.count() > 0) {
        Some(folds) => (0..folds.count())
            .map(|fold| member(&|row| folds.trains(fold, row)))
            .collect(),
        None => vec![member(&|_| true)],
    }
}
