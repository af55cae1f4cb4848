//! The rows that a model learns from, and what each one weighs.

use std::borrow::Cow;

use linfa::Dataset;
use ndarray::{Array2, Ix1};

use super::builder::Common;
use super::problem::Problem;
use crate::base::Result;
use crate::prep::{Data, class_counts, find_class, select};

pub(crate) struct Training<'a> {
    dataset: Cow<'a, Dataset<f64, usize, Ix1>>,
    classes: &'a [String],
    weighting: Weighting,
    seed: u64,
}

impl<'a> Training<'a> {
    pub(super) fn new(data: &'a Data, common: &Common) -> Result<Self> {
        Ok(Self {
            dataset: Cow::Borrowed(data.train()),
            classes: data.classes(),
            weighting: Weighting::new(common, data.classes())?,
            seed: common.seed.unwrap_or(data.seed()),
        })
    }

    pub fn records(&self) -> &Array2<f64> {
        self.dataset.records()
    }

    pub fn labels(&self) -> &[usize] {
        // Prep and `select` both collect the labels in order.
        self.dataset.targets().as_slice().unwrap_or_default()
    }

    pub fn classes(&self) -> &[String] {
        self.classes
    }

    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub(super) fn only(&self, rows: &[usize]) -> Self {
        Self {
            dataset: Cow::Owned(select(&self.dataset, rows)),
            weighting: self.weighting.clone(),
            ..*self
        }
    }

    /// The rows of two classes, labelled 0 and 1.
    pub(super) fn of_pair(&self, pair: [usize; 2]) -> Self {
        let labels = self.labels();
        let rows = (0..labels.len()).filter(|&row| pair.contains(&labels[row]));
        let mut part = self.only(&rows.collect::<Vec<_>>());
        let sides = &mut part.dataset.to_mut().targets;
        sides.mapv_inplace(|label| usize::from(label == pair[1]));
        part.weighting.given = pair.map(|class| self.weighting.given[class]).to_vec();
        part
    }

    pub(super) fn problem(&self) -> Problem<'_> {
        let Weighting { given, asked, .. } = &self.weighting;
        Problem {
            records: self.records(),
            labels: self.labels(),
            class_weights: match asked {
                true => (self.weighting).of_rows(&class_counts(self.labels(), given.len())),
                false => given.clone(),
            },
            seed: self.seed,
            shared_scaler: None,
        }
    }
}

/// The weights that the settings ask for.
#[derive(Clone)]
pub(crate) struct Weighting {
    /// Each class's weight, before balancing.
    given: Vec<f64>,
    balanced: bool,
    asked: bool,
}

impl Weighting {
    pub(crate) fn new(common: &Common, classes: &[String]) -> Result<Self> {
        let mut given = vec![1.0; classes.len()];
        for (label, weight) in &common.class_weights {
            given[find_class(classes, label)?] = *weight;
        }
        Ok(Self {
            given,
            balanced: common.balanced,
            asked: common.balanced || !common.class_weights.is_empty(),
        })
    }

    /// The weight of a row of each class, scaled so that the mean over the rows is 1.
    pub(crate) fn of_rows(&self, counts: &[usize]) -> Vec<f64> {
        let mut weights = self.given.clone();
        if self.balanced {
            for (weight, &count) in weights.iter_mut().zip(counts) {
                *weight /= count.max(1) as f64;
            }
        }
        let rows = counts.iter().sum::<usize>() as f64;
        let total: f64 = weights
            .iter()
            .zip(counts)
            .map(|(weight, &count)| weight * count as f64)
            .sum();
        weights.iter().map(|weight| weight * rows / total).collect()
    }
}
