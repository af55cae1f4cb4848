//! Trees that another engine grew, with thresholds in the features' own units.

use serde::Deserialize;

use super::fields::{Field, Stretch};

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ForeignTree {
    /// A forest's weight of each class, or what boosting adds to the log-odds.
    Leaf(Vec<f32>),
    /// A value of at most `threshold` takes the first branch.
    Question {
        feature: usize,
        threshold: f64,
        gain: f64,
        branches: Box<[ForeignTree; 2]>,
    },
}

/// A field for each feature, cut at the thresholds that the trees use.
pub(crate) struct Cuts {
    thresholds: Vec<Vec<f64>>,
    pub(crate) gains: Vec<f64>,
}

impl Cuts {
    pub(crate) fn of(trees: &[ForeignTree]) -> Self {
        let (mut thresholds, mut gains) = (vec![Vec::new()], vec![0.0]);
        let mut pending = Vec::from_iter(trees);
        while let Some(tree) = pending.pop() {
            if let ForeignTree::Question {
                feature,
                threshold,
                gain,
                branches,
            } = tree
            {
                thresholds.resize(thresholds.len().max(feature + 1), Vec::new());
                gains.resize(thresholds.len(), 0.0);
                thresholds[*feature].push(*threshold);
                gains[*feature] += gain;
                pending.extend(branches.iter());
            }
        }
        for own in &mut thresholds {
            own.sort_by(f64::total_cmp);
            own.dedup();
        }
        Self { thresholds, gains }
    }

    /// The bins that take a question's second branch.
    pub(crate) fn above(&self, feature: usize, threshold: f64) -> Stretch {
        let own = &self.thresholds[feature];
        Stretch::new(own.partition_point(|&other| other <= threshold), own.len())
    }

    pub(crate) fn fields(&self) -> Vec<Field> {
        let field = |(feature, thresholds)| Field::Number {
            feature,
            gap: None,
            thresholds,
        };
        self.thresholds
            .iter()
            .cloned()
            .enumerate()
            .map(field)
            .collect()
    }
}
