//! k nearest neighbours. A fit only stores the training rows, as rows × features.

mod native;
mod nearest;
mod points;
mod with_linfa;

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::contract::{Kind, Learned, Solve, given, on_engine};
use super::engine::Engine;
use super::problem::Fitted;
use super::ranges::at_least;
use super::training::Training;
use crate::base::{Result, Text};
use crate::prep::Records;
use nearest::Nearest;
use points::Points;

/// Past this many, more neighbours slow the search and seldom help.
const MAX_DEFAULT_NEIGHBOURS: usize = 50;

builder! {
    /// k nearest neighbours: the training rows most like a new row vote on its class. For a
    /// numeric target, their values are averaged.
    ///
    /// Distance is Euclidean. Quantities are standardised, and 0/1 features are left as they are.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// let model = train(&data, knn().neighbours(15).by_distance())?;
    /// assert!(evaluate(&model, &data)?.accuracy() > data.baseline_accuracy());
    /// # Ok::<(), Error>(())
    /// ```
    knn, Knn, KnnSpec
}

impl Knn {
    /// How many rows vote: 1 or more, and all of them if there are fewer. For n training rows the
    /// default is half of √n, rounded up, and at most 50.
    #[doc(alias = "n_neighbors")]
    pub fn neighbours(mut self, k: usize) -> Self {
        self.spec.neighbours = Some(k);
        self
    }

    /// Divides each vote by its distance. Rows equal to the new one then decide alone.
    pub fn by_distance(mut self) -> Self {
        self.spec.by_distance = true;
        self
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct KnnSpec {
    neighbours: Option<usize>,
    by_distance: bool,
}

impl Kind for KnnSpec {
    fn name(&self) -> Text {
        text!("Nearest neighbours", "Vecinos más cercanos")
    }

    fn check(&self) -> Result<()> {
        at_least("neighbours", self.neighbours, 1)
    }

    fn describe(&self) -> Vec<Option<String>> {
        vec![
            given("neighbours", self.neighbours),
            self.by_distance.then(|| "by_distance".to_owned()),
        ]
    }
}

impl Solve for KnnSpec {
    type Learned = Neighbours;

    fn fit(&self, rows: &Training, engine: Engine) -> Result<Fitted<Neighbours>> {
        let problem = rows.problem();
        let usual = ((problem.rows() as f64).sqrt() / 2.0).ceil() as usize;
        let k = self.neighbours.unwrap_or(usual.min(MAX_DEFAULT_NEIGHBOURS));
        Ok(Fitted::exactly(Neighbours {
            k: k.min(problem.rows()),
            by_distance: self.by_distance,
            engine,
            points: Points::new(problem.records, &problem.scaler()?),
            labels: problem.labels.to_vec(),
            values: rows.values().to_vec(),
            class_weights: problem.class_weights,
        }))
    }
}

/// The training rows, and how they vote. Part of the file format.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Neighbours {
    pub(crate) k: usize,
    pub(crate) by_distance: bool,
    /// Who searches: this model does its work when it scores.
    engine: Engine,
    points: Points,
    labels: Vec<usize>,
    class_weights: Vec<f64>,
    /// In place of both, for a numeric target.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    values: Vec<f64>,
}

impl Neighbours {
    fn rows(&self) -> usize {
        self.labels.len().max(self.values.len())
    }

    fn new_search(&self) -> Nearest<'_> {
        Nearest::new(self.k, self.class_weights.len(), &self.labels, &self.values)
    }

    /// The classes' shares of the vote, or the mean value.
    fn scores(&self, nearest: Nearest) -> Vec<f64> {
        let mut votes = nearest.votes(self.by_distance);
        if !self.values.is_empty() {
            return vec![votes[1] / votes[0]];
        }
        for (votes, weight) in votes.iter_mut().zip(&self.class_weights) {
            *votes *= weight;
        }
        let total: f64 = votes.iter().sum();
        votes.iter().map(|votes| votes / total).collect()
    }
}

impl Learned for Neighbours {
    fn score(&self, records: &Records, scores: &mut Array2<f64>) -> Result<()> {
        let found = on_engine(
            self.engine,
            || Ok(native::scores(self, records)),
            || with_linfa::scores(self, records),
        )?;
        for (score, found) in scores.iter_mut().zip(found) {
            *score = found;
        }
        Ok(())
    }

    fn is_consistent(&self, features: usize, classes: usize) -> bool {
        let is_weight = |weight: &f64| weight.is_finite() && *weight > 0.0;
        let has_targets = match classes {
            1 => self.labels.is_empty(),
            _ => self.values.is_empty() && self.class_weights.len() == classes,
        };
        (1..=self.rows()).contains(&self.k)
            && self.points.has_shape(self.rows(), features)
            && self.labels.iter().all(|&label| label < classes)
            && has_targets
            && self.class_weights.iter().all(is_weight)
    }
}
