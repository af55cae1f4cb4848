//! Runs the candidates stage by stage, and drops those that no blend has a use for.

use rayon::prelude::*;

use super::budget::Budget;
use super::field::{Candidate, field};
use super::lane::{Entry, Lane, Lap, Question, REAL_GAIN};
use super::messages;
use super::stages::{Stage, stages};
use super::weighing::{Weighed, blend};
use crate::base::{Progress, Result};
use crate::eval::{Failure, deviation, mean};
use crate::prep::{Data, Folding};

const SMALL_CELLS: usize = 500_000;
/// A candidate stays while it has this part of an even share in the blend.
const LEAST_SHARE: f64 = 0.6;
const FEWEST_TO_CULL: usize = 4;

pub(super) struct Race {
    /// Those still running, the simplest first. There is at least one.
    pub lanes: Vec<Lane>,
    /// The labels of the rows that the lanes have scored.
    pub truth: Vec<usize>,
    pub dropped: Vec<Entry>,
    pub failures: Vec<Failure>,
    pub cut_short: bool,
    pub folding: Folding,
}

impl Race {
    pub fn run(data: &Data, question: &Question, budget: &Budget) -> Result<Self> {
        let ((stages, folding), field) = (stages(data)?, field(data));
        let progress = Progress::new(messages::racing(), stages.len() * field.len());
        let mut race = Self {
            lanes: Vec::new(),
            truth: Vec::new(),
            dropped: Vec::new(),
            failures: Vec::new(),
            cut_short: false,
            folding,
        };
        for (at, stage) in stages.iter().enumerate() {
            let running = match at {
                0 => field.clone(),
                _ => race
                    .lanes
                    .iter()
                    .map(|lane| lane.candidate.clone())
                    .collect(),
            };
            let rows = stage.rows.train().len();
            let seconds = race.lanes.iter().map(|lane| lane.seconds_for(rows)).sum();
            race.cut_short |= at > 0 && !budget.can_race(seconds);
            if race.cut_short {
                break;
            }
            let fold = data.within_train(&stage.rows)?;
            let laps = laps(&running, &fold, budget, &progress);
            race.record(running.clone(), laps, stage, &fold)?;
            if at + 1 < stages.len() && !race.cut_short {
                race.cull(question, stage);
            }
            progress.skip((running.len() - race.lanes.len()) * (stages.len() - at - 1));
        }
        Ok(race)
    }

    fn record(
        &mut self,
        running: Vec<Candidate>,
        mut laps: Vec<Option<Result<Lap>>>,
        stage: &Stage,
        fold: &Data,
    ) -> Result<()> {
        self.cut_short = laps.iter().any(Option::is_none);
        let any_ended = laps.iter().any(|lap| matches!(lap, Some(Ok(_))));
        if !self.lanes.is_empty() && (self.cut_short || !any_ended) {
            // The earlier stage stands, since all the lanes ran it.
            return Ok(());
        }
        if self.cut_short && !any_ended {
            // However short the budget, there must be a model.
            laps[0] = Some(Lap::run(&running[0], fold));
        }
        if stage.fold.is_none_or(|number| number == 1) {
            self.truth.clear();
        }
        self.truth.extend(fold.test().targets());
        let mut ended = Vec::new();
        for (at, (candidate, lap)) in running.into_iter().zip(laps).enumerate() {
            let settings = candidate.raced();
            match lap {
                Some(Ok(lap)) => ended.push((candidate, self.lanes.get(at), lap)),
                Some(Err(error)) => {
                    (self.failures).push(Failure::new(settings.name(), settings, error))
                }
                None => {}
            }
        }
        let (truth, is_fold) = (&self.truth, stage.fold.is_some());
        self.lanes = (ended.into_par_iter())
            .map(|(candidate, earlier, lap)| Lane::after(candidate, earlier, lap, truth, is_fold))
            .collect();
        match self.lanes.is_empty() {
            true => Err(crate::eval::messages::all_failed(&self.failures)),
            false => Ok(()),
        }
    }

    fn cull(&mut self, question: &Question, stage: &Stage) {
        if self.lanes.len() < FEWEST_TO_CULL {
            return;
        }
        let all: Vec<&Lane> = self.lanes.iter().collect();
        let (_, shares) = blended(&all, &self.truth);
        let loss = |&at: &usize| all[at].alone.loss();
        let by_loss = |a: &usize, b: &usize| loss(a).total_cmp(&loss(b));
        let best = (0..all.len()).min_by(by_loss);
        // Boosting gains most from more rows, so a sample cannot rule it out.
        let boosters = (0..all.len()).filter(|&at| all[at].candidate.is_boosting());
        let spared = boosters.min_by(by_loss).filter(|_| stage.fold.is_none());
        let ask = |lane: &&Lane| question.ask_lane(lane, &self.truth).1;
        let scores: Vec<Option<f64>> = all.par_iter().map(ask).collect();
        let top = scores.iter().flatten().copied().reduce(f64::max);
        // It may yet be chosen alone.
        let simplest = (scores.iter()).position(|own| own.map(|own| own + REAL_GAIN) >= top);
        let even = 1.0 / all.len() as f64;
        for (at, lane) in std::mem::take(&mut self.lanes).into_iter().enumerate() {
            if shares[at] >= LEAST_SHARE * even || [best, spared, simplest].contains(&Some(at)) {
                self.lanes.push(lane);
            } else {
                self.dropped.push(lane.entry(scores[at], 0.0));
            }
        }
    }
}

/// A fit on few cells cannot keep the threads busy.
pub(super) fn runs_side_by_side(data: &Data) -> bool {
    data.train().records().len() <= SMALL_CELLS
}

/// `None` for a lap that the budget stopped.
fn laps(
    running: &[Candidate],
    fold: &Data,
    budget: &Budget,
    progress: &Progress,
) -> Vec<Option<Result<Lap>>> {
    let lap = |candidate: &Candidate| {
        budget.race(|| {
            let lap = Lap::run(candidate, fold);
            progress.step();
            lap
        })
    };
    // Under a budget the quick ones must end first, and each one's time must be its own.
    match runs_side_by_side(fold) && !budget.is_set() {
        true => running.par_iter().with_max_len(1).map(lap).collect(),
        false => running.iter().map(lap).collect(),
    }
}

/// The blend of these lanes, and each one's share of it.
pub(super) fn blended(lanes: &[&Lane], truth: &[usize]) -> (Weighed, Vec<f64>) {
    let voices = lanes
        .iter()
        .map(|lane| (&lane.evidence, lane.alone.weight(0)));
    let weighed = blend(&voices.collect::<Vec<_>>(), truth);
    let parts = lanes.iter().enumerate();
    let parts: Vec<f64> = parts
        .map(|(at, lane)| weighed.weight(at) / lane.alone.weight(0))
        .collect();
    let total = parts.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    (weighed, parts.iter().map(|part| part / total).collect())
}

/// How many standard errors the loss of `better` lies below that of `other`.
pub(super) fn lead(better: &Weighed, other: &Weighed) -> f64 {
    let gains = other.losses.iter().zip(&better.losses);
    let gains: Vec<f64> = gains.map(|(other, better)| other - better).collect();
    mean(&gains) * (gains.len() as f64).sqrt() / deviation(&gains).max(f64::MIN_POSITIVE)
}
