//! Adds trees round after round, until the rows held aside stop gaining.

use std::sync::Mutex;

use ndarray::Array2;
use rand::Rng;
use rayon::prelude::*;

use super::grower::{Grower, Grown};
use super::loss::{Output, measure};
use super::plan::{BoostingSpec, Plan};
use super::table::Table;
use super::trees::Boosted;
use crate::model::problem::{Fitted, Problem, Report};
use crate::prep::{Folding, Folds, Resampler, Variable, class_counts, seeded};

/// As a share of the first loss. A smaller fall on the rows held aside is no reason to go on.
const LEAST_PROGRESS: f64 = 5e-4;

/// What boosting knows of the rows besides their values.
pub(super) struct Context<'a> {
    pub(super) variables: &'a [Variable],
    pub(super) resampler: &'a Resampler,
    /// Rows to stop on, in place of some of the training rows.
    pub(super) watched: Option<(&'a Array2<f64>, &'a [usize])>,
}

/// One sequence of trees. A small table has several, which hold different rows aside and are
/// averaged: then every row is learned from, and every row says when to stop.
struct Member {
    /// Each row's weight, or 0 if it is held aside.
    learning: Vec<f32>,
    outputs: Vec<Output>,
}

pub(super) fn fit(spec: &BoostingSpec, problem: &Problem, context: &Context) -> Fitted<Boosted> {
    let counts = class_counts(problem.labels, problem.classes());
    let plan = spec.plan(&counts, context.variables.len());
    let table = Table::new(problem, context.variables, context.watched, plan.bins);
    let starts = starting_odds(&counts, problem);
    let folds = (context.watched.is_none() && plan.patience > 0)
        .then(|| validation_folds(&plan, context.resampler));
    let members_of = |folds: Option<&Folds>| members(&table, problem, folds, &starts);
    let (mut rounds, report) = boost(&table, &plan, members_of(folds.as_ref()), problem.seed);
    // The latest rows matter most, so once they have chosen the rounds they are learned from too.
    if folds.is_some_and(|folds| folds.folding() == Folding::InTime) {
        let refit = Plan {
            rounds: rounds.len(),
            patience: 0,
            ..plan
        };
        (rounds, _) = boost(&table, &refit, members_of(None), problem.seed);
    }
    let averaged = rounds.first().map_or(1, Vec::len);
    let (mut gains, mut trees) = (vec![0.0; table.fields.len()], Vec::new());
    for Grown {
        mut tree,
        gains: own,
    } in rounds.into_iter().flatten().flatten()
    {
        for (split, gain) in tree.splits.iter().zip(own) {
            gains[usize::from(split.field)] += f64::from(gain);
        }
        tree.values
            .iter_mut()
            .for_each(|value| *value /= averaged as f32);
        trees.push(tree);
    }
    let classifier = Boosted {
        fields: table.fields,
        gains,
        starts,
        trees,
    };
    Fitted { classifier, report }
}

/// Shuffled rows of a small table give several folds. Otherwise one is enough.
fn validation_folds(plan: &Plan, resampler: &Resampler) -> Folds {
    let single = resampler.validation(plan.folds);
    match plan.members > 1 && single.folding() != Folding::InTime {
        true => resampler.folds(plan.folds),
        false => single,
    }
}

/// The trees of each round up to the best, by member and by output.
fn boost(
    table: &Table,
    plan: &Plan,
    mut members: Vec<Member>,
    seed: u64,
) -> (Vec<Vec<Vec<Grown>>>, Report) {
    let mut random = seeded(seed);
    let total = |weights: &[f32]| weights.iter().copied().map(f64::from).sum::<f64>();
    let learned: f64 = members.iter().map(|member| total(&member.learning)).sum();
    let aside: f64 = (members
        .iter()
        .flat_map(|member| table.weights.iter().zip(&member.learning)))
    .map(|(all, learning)| f64::from(all - learning))
    .sum();
    let stops_early = plan.patience > 0 && aside > 0.0;
    let mut report = Report::default();
    let mut record = |losses: Vec<[f64; 2]>| {
        let sum = |side: usize| losses.iter().map(|loss| loss[side]).sum::<f64>();
        report.loss_curve.push(sum(0) / learned);
        report
            .aside_curve
            .extend((aside > 0.0).then(|| sum(1) / aside));
        sum(1) / aside
    };
    let at_start = |member: &mut Member| measure(table, &member.learning, &mut member.outputs);
    let first = record(members.iter_mut().map(at_start).collect());

    let growers = Mutex::new(Vec::new());
    let (mut rounds, mut kept, mut least) = (Vec::new(), 0, f64::INFINITY);
    let (mut progressed, mut to_beat) = (0, f64::INFINITY);
    while rounds.len() < plan.rounds && rounds.len() - progressed < plan.patience.max(1) {
        let seed: u64 = random.r#gen();
        let advance = |(at, member): (usize, &mut Member)| {
            member.advance(table, plan, &growers, seed ^ (at as u64) << 32)
        };
        let (trees, losses): (Vec<_>, _) = members
            .par_iter_mut()
            .enumerate()
            .map(advance)
            .collect::<Vec<_>>()
            .into_iter()
            .unzip();
        rounds.push(trees);
        let loss = record(losses);
        if !stops_early || loss < least {
            (kept, least) = (rounds.len(), loss);
        }
        if !stops_early || loss < to_beat {
            (progressed, to_beat) = (rounds.len(), loss - LEAST_PROGRESS * first);
        }
    }
    drop(growers);

    rounds.truncate(kept);
    report.converged = true;
    report.iterations = Some(kept);
    (rounds, report)
}

impl Member {
    /// Adds a tree for each output, and returns them with the losses that they leave.
    fn advance<'a>(
        &mut self,
        table: &'a Table,
        plan: &'a Plan,
        growers: &Mutex<Vec<Grower<'a>>>,
        seed: u64,
    ) -> (Vec<Grown>, [f64; 2]) {
        let grow = |output: &mut Output| {
            let idle = growers.lock().ok().and_then(|mut idle| idle.pop());
            let mut grower = idle.unwrap_or_else(|| Grower::new(table, plan));
            let grown = grower.grow(&self.learning, output, seed ^ output.class as u64);
            _ = growers.lock().map(|mut idle| idle.push(grower));
            grown
        };
        let trees = self.outputs.par_iter_mut().map(grow).collect();
        (trees, measure(table, &self.learning, &mut self.outputs))
    }
}

/// The log-odds of the classes' shares of the weight.
fn starting_odds(counts: &[usize], problem: &Problem) -> Vec<f32> {
    let share = |(&count, weight): (&usize, f64)| count as f64 * weight / problem.rows() as f64;
    let shares = counts
        .iter()
        .zip(problem.class_weights.iter().copied())
        .map(share);
    let logs = shares.map(|share: f64| share.max(1e-9).ln() as f32);
    match logs.collect::<Vec<_>>()[..] {
        [first, second] => vec![second - first],
        ref each => each.to_vec(),
    }
}

/// One for each fold, or a single one that learns from every training row.
fn members(table: &Table, problem: &Problem, folds: Option<&Folds>, starts: &[f32]) -> Vec<Member> {
    let output = |(at, &start): (usize, &f32)| Output {
        class: at + usize::from(starts.len() == 1),
        odds: vec![start; table.rows()],
        shares: vec![0.0; table.rows()],
    };
    let member = |learns: &dyn Fn(usize) -> bool| Member {
        learning: (table.weights.iter().enumerate())
            .map(|(row, &weight)| {
                if row < problem.rows() && learns(row) {
                    weight
                } else {
                    0.0
                }
            })
            .collect(),
        outputs: starts.iter().enumerate().map(output).collect(),
    };
    match folds.filter(|folds| folds.count() > 0) {
        Some(folds) => (0..folds.count())
            .map(|fold| member(&|row| folds.trains(fold, row)))
            .collect(),
        None => vec![member(&|_| true)],
    }
}
