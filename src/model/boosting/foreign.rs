//! Takes in trees that another engine boosted.

use super::trees::{Bins, Boosted, BoostedTree, TreeSplit};
use crate::model::ensemble::foreign::{ForeignBins, ForeignTree};
use crate::model::target_scale::TargetScale;

impl Boosted {
    /// For two classes or a numeric target, and trees of at most eight levels.
    pub(crate) fn from_foreign(foreign: &[ForeignTree], scale: Option<TargetScale>) -> Self {
        let bins = ForeignBins::of(foreign);
        Self {
            mappers: bins.mappers(),
            baselines: vec![0.0],
            trees: foreign.iter().map(|root| convert(root, &bins)).collect(),
            gains: bins.gains,
            scale,
        }
    }
}

fn convert(root: &ForeignTree, bins: &ForeignBins) -> BoostedTree {
    let (mut splits, mut values, mut pending) = (Vec::new(), vec![0.0], vec![(root, 0)]);
    while let Some((tree, leaf)) = pending.pop() {
        match tree {
            ForeignTree::Leaf(own) => values[leaf] = own.iter().sum(),
            ForeignTree::Split {
                feature,
                threshold,
                children,
                ..
            } => {
                splits.push(TreeSplit {
                    leaf: leaf as u8,
                    feature: *feature as u16,
                    moved: Bins::Range(bins.above(*feature, *threshold)),
                });
                pending.extend(children.iter().zip([leaf, values.len()]));
                values.push(0.0);
            }
        }
    }
    BoostedTree { splits, values }
}
