//! Trees that another engine grew, with thresholds in the features' own units.

use serde::Deserialize;

use crate::model::binning::{BinMapper, BinRange};

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ForeignTree {
    /// A forest's weight of each class, or what boosting adds to the log-odds, or a value.
    Leaf(Vec<f32>),
    /// A value of at most `threshold` goes to the first child.
    #[serde(rename = "question")]
    Split {
        feature: usize,
        threshold: f64,
        gain: f64,
        #[serde(rename = "branches")]
        children: Box<[ForeignTree; 2]>,
    },
}

/// The bins of each feature, from the thresholds that the trees use.
pub(crate) struct ForeignBins {
    thresholds: Vec<Vec<f64>>,
    pub(crate) gains: Vec<f64>,
}

impl ForeignBins {
    pub(crate) fn of(trees: &[ForeignTree]) -> Self {
        let (mut thresholds, mut gains) = (vec![Vec::new()], vec![0.0]);
        let mut pending = Vec::from_iter(trees);
        while let Some(tree) = pending.pop() {
            if let ForeignTree::Split {
                feature,
                threshold,
                gain,
                children,
            } = tree
            {
                thresholds.resize(thresholds.len().max(feature + 1), Vec::new());
                gains.resize(thresholds.len(), 0.0);
                thresholds[*feature].push(*threshold);
                gains[*feature] += gain;
                pending.extend(children.iter());
            }
        }
        for own in &mut thresholds {
            own.sort_unstable_by(f64::total_cmp);
            own.dedup();
        }
        Self { thresholds, gains }
    }

    /// The bins that go to a split's second child.
    pub(crate) fn above(&self, feature: usize, threshold: f64) -> BinRange {
        let own = &self.thresholds[feature];
        BinRange::new(own.partition_point(|&other| other <= threshold), own.len())
    }

    pub(crate) fn mappers(&self) -> Vec<BinMapper> {
        let mapper = |(feature, thresholds)| BinMapper::Number {
            feature,
            missing: None,
            thresholds,
        };
        self.thresholds
            .iter()
            .cloned()
            .enumerate()
            .map(mapper)
            .collect()
    }
}
