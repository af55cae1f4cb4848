//! One candidate's way through the race.

use std::time::Instant;

use ndarray::{Array2, Axis};

use super::deciding::Rule;
use super::field::{Candidate, floor};
use super::weighing::{Evidence, Weighed, calibrate};
use crate::base::Result;
use crate::eval::{Facts, Metric};
use crate::model::{Model, Pool, Settings, train_watching};
use crate::prep::Data;

/// A candidate's line in the ranking.
#[derive(Clone)]
pub(crate) struct Entry {
    pub settings: Settings,
    /// The metric on the rows that were held out from it.
    pub score: Option<f64>,
    /// The training rows of its last fit.
    pub rows: usize,
    /// The folds that it ran: none, if it left after a sample.
    pub folds: usize,
    pub seconds: f64,
    /// Its part in the chosen model, from 0 to 1.
    pub share: f64,
}

/// One fit, and its scores on the held-out rows.
pub(super) struct Lap {
    model: Model,
    scores: Array2<f64>,
    seconds: f64,
}

impl Lap {
    pub fn run(candidate: &Candidate, fold: &Data) -> Result<Self> {
        let clock = Instant::now();
        let model = train_watching(fold, candidate.raced())?;
        Ok(Self {
            scores: model.scores(fold.test().records())?,
            seconds: clock.elapsed().as_secs_f64(),
            model,
        })
    }
}

/// A candidate that has run at least one lap.
pub(super) struct Lane {
    pub candidate: Candidate,
    /// For every row held out so far. A sample's are forgotten at the next stage.
    pub scores: Array2<f64>,
    pub evidence: Evidence,
    /// Its calibration.
    pub alone: Weighed,
    iterations: Vec<usize>,
    folds: usize,
    rows: usize,
    seconds: f64,
    last_seconds: f64,
}

impl Lane {
    /// `truth` has the labels of this lap's rows, after those of the `earlier` folds.
    pub fn after(
        candidate: Candidate,
        earlier: Option<&Self>,
        lap: Lap,
        truth: &[usize],
        is_fold: bool,
    ) -> Self {
        let kept = earlier.filter(|lane| lane.folds > 0);
        let joined = kept.and_then(|lane| {
            ndarray::concatenate(Axis(0), &[lane.scores.view(), lap.scores.view()]).ok()
        });
        let scores = joined.unwrap_or(lap.scores);
        let mut iterations = kept.map_or_else(Vec::new, |lane| lane.iterations.clone());
        iterations.extend(lap.model.iterations());
        let evidence = Evidence::new(&scores, floor(&lap.model));
        Self {
            candidate,
            alone: calibrate(&evidence, truth),
            evidence,
            scores,
            iterations,
            folds: kept.map_or(0, |lane| lane.folds) + usize::from(is_fold),
            rows: lap.model.fitted_rows(),
            seconds: earlier.map_or(0.0, |lane| lane.seconds) + lap.seconds,
            last_seconds: lap.seconds,
        }
    }

    /// A sample's iterations say nothing of what all the rows need.
    pub fn kept(&self) -> Settings {
        self.candidate.kept(if self.folds > 0 {
            &self.iterations
        } else {
            &[]
        })
    }

    /// How long a lap on this many training rows should take.
    pub fn seconds_for(&self, rows: usize) -> f64 {
        self.last_seconds * rows as f64 / self.rows as f64
    }

    pub fn entry(&self, score: Option<f64>, share: f64) -> Entry {
        Entry {
            settings: self.candidate.raced(),
            score,
            rows: self.rows,
            folds: self.folds,
            seconds: self.seconds,
            share,
        }
    }
}

/// What the held-out rows are asked.
pub(super) struct Question {
    pub metric: Metric,
    pub aim: Metric,
    pub facts: Facts,
}

impl Question {
    /// The best rule for the pooled `scores`, and the metric under it.
    pub fn ask(
        &self,
        pool: &Pool,
        scores: &[&Array2<f64>],
        truth: &[usize],
    ) -> (Rule, Option<f64>) {
        let chances = pool.probabilities(scores);
        let rule = Rule::best(&chances, truth, &self.aim, &self.facts);
        let answers = rule.answer(&chances, truth, &self.facts);
        (rule, answers.measure(&self.metric).ok())
    }

    pub fn ask_lane(&self, lane: &Lane, truth: &[usize]) -> (Rule, Option<f64>) {
        self.ask(&lane.alone.pool, &[&lane.scores], truth)
    }
}
