use std::time::Instant;

use ndarray::Array2;
use rayon::prelude::*;

use super::ranking::falling_key;
use super::significance::mean;
use super::{Confusion, Metric, Ranking, messages};
use crate::base::Result;
use crate::model::Model;
use crate::prep::{seeded, select};

pub(super) type Dataset = linfa::Dataset<f64, usize, ndarray::Ix1>;

/// A model's answers, row by row.
#[derive(Clone, Default)]
pub(crate) struct Scored {
    pub truth: Vec<usize>,
    pub predicted: Vec<usize>,
    /// Scores by class: the positive one alone, or all of them when there are more than two.
    pub scores: Vec<(usize, Vec<f64>)>,
    pub classes: usize,
    pub positive: Option<usize>,
    /// How long the model took to answer.
    pub seconds: f64,
}

impl Scored {
    pub fn of(model: &Model, rows: &Dataset) -> Result<Self> {
        let clock = Instant::now();
        let scores = model.scores(rows.records())?;
        let predicted = model.decide(&scores);
        let seconds = clock.elapsed().as_secs_f64();
        let truth = rows.targets().to_vec();
        Ok(Self {
            seconds,
            ..Self::new(&scores, predicted.to_vec(), truth, model.positive())
        })
    }

    pub fn new(
        scores: &Array2<f64>,
        predicted: Vec<usize>,
        truth: Vec<usize>,
        positive: Option<usize>,
    ) -> Self {
        Self {
            truth,
            predicted,
            scores: ranked_classes(scores.ncols(), positive)
                .map(|class| (class, scores.column(class).to_vec()))
                .collect(),
            classes: scores.ncols(),
            positive,
            seconds: 0.0,
        }
    }

    /// Adds the rows of another fold. Each fold has a model and so a scale of its own, so the scores
    /// are pooled as ranks within it.
    pub fn pool(&mut self, fold: Self) {
        (self.classes, self.positive) = (fold.classes, fold.positive);
        self.truth.extend(fold.truth);
        self.predicted.extend(fold.predicted);
        self.scores.resize(fold.scores.len(), Default::default());
        for (pooled, (class, scores)) in self.scores.iter_mut().zip(fold.scores) {
            pooled.0 = class;
            pooled.1.extend(midranks(&scores));
        }
    }

    pub fn confusion(&self) -> Confusion {
        self.weighted_confusion(std::iter::repeat(1))
    }

    /// The counts, had each row occurred as often as `times` says.
    pub fn weighted_confusion(&self, times: impl Iterator<Item = usize>) -> Confusion {
        let rows = self.truth.iter().zip(&self.predicted).zip(times);
        let rows = rows.map(|((&truth, &predicted), times)| (truth, predicted, times));
        Confusion::tally(self.classes, self.positive, rows)
    }

    /// With more than two classes, the mean of each class's AUC against the rest.
    pub fn auc(&self) -> Option<f64> {
        let areas: Vec<f64> = self
            .scores
            .par_iter()
            .filter_map(|(class, scores)| Some(Ranking::new(scores, &self.truth, *class)?.auc()))
            .collect();
        (!areas.is_empty()).then(|| mean(&areas))
    }

    pub fn measure(&self, metric: &Metric) -> Result<f64> {
        let value = if metric.needs_scores() {
            self.auc()
        } else {
            metric.of(&self.confusion())
        };
        value.ok_or_else(|| messages::metric_undefined(metric))
    }
}

/// For each score, the share of them that lie below it, with those equal to it counting half.
pub(super) fn midranks(scores: &[f64]) -> Vec<f64> {
    let mut falling: Vec<(i64, usize)> = scores
        .iter()
        .map(|&score| falling_key(score))
        .zip(0..)
        .collect();
    falling.sort_unstable();
    let (mut ranks, mut below) = (vec![0.0; scores.len()], scores.len());
    for tie in falling.chunk_by(|a, b| a.0 == b.0) {
        below -= tie.len();
        for &(_, row) in tie {
            ranks[row] = (below as f64 + tie.len() as f64 / 2.0) / scores.len() as f64;
        }
    }
    ranks
}

pub(super) fn ranked_classes(classes: usize, positive: Option<usize>) -> std::ops::Range<usize> {
    positive.map_or(0..classes, |class| class..class + 1)
}

/// At most `limit` of `rows` positions, drawn without replacement, in rising order.
pub(crate) fn positions(rows: usize, limit: usize, seed: u64) -> Vec<usize> {
    if rows <= limit {
        return (0..rows).collect();
    }
    let mut drawn = rand::seq::index::sample(&mut seeded(seed), rows, limit).into_vec();
    drawn.sort_unstable();
    drawn
}

/// A copy of at most `limit` rows, drawn at random.
pub(crate) fn sample(rows: &Dataset, limit: usize, seed: u64) -> Dataset {
    select(rows, &positions(rows.targets().len(), limit, seed))
}
