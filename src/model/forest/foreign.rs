//! Takes in a forest that another engine grew.

use super::trees::{FittedForest, ForestTree};
use crate::model::ensemble::foreign::{ForeignBins, ForeignTree};
use crate::model::target_scale::TargetScale;

impl FittedForest {
    pub(crate) fn from_foreign(foreign: &[ForeignTree], scale: Option<TargetScale>) -> Self {
        let bins = ForeignBins::of(foreign);
        let tree = |root| {
            let mut tree = ForestTree::default();
            add(root, &bins, &mut tree);
            tree
        };
        Self {
            mappers: bins.mappers(),
            trees: foreign.iter().map(tree).collect(),
            gains: bins.gains,
            scale,
        }
    }
}

fn add(node: &ForeignTree, bins: &ForeignBins, tree: &mut ForestTree) {
    match node {
        ForeignTree::Leaf(value) if value.len() == 1 => tree.add_value(value[0]),
        ForeignTree::Leaf(weights) => tree.add_leaf(weights),
        ForeignTree::Split {
            feature,
            threshold,
            children,
            ..
        } => {
            tree.add_split(*feature, bins.above(*feature, *threshold));
            add(&children[0], bins, tree);
            add(&children[1], bins, tree);
        }
    }
}
