//! Takes in a forest that another engine grew.

use super::trees::{DeepTree, Woods};
use crate::model::ensemble::foreign::{Cuts, ForeignTree};

impl Woods {
    pub(crate) fn from_foreign(foreign: &[ForeignTree]) -> Self {
        let cuts = Cuts::of(foreign);
        let tree = |root| {
            let mut tree = DeepTree::default();
            add(root, &cuts, &mut tree);
            tree
        };
        Self {
            fields: cuts.fields(),
            trees: foreign.iter().map(tree).collect(),
            gains: cuts.gains,
        }
    }
}

fn add(branch: &ForeignTree, cuts: &Cuts, tree: &mut DeepTree) {
    match branch {
        ForeignTree::Leaf(weights) => tree.add_leaf(weights),
        ForeignTree::Question {
            feature,
            threshold,
            branches,
            ..
        } => {
            let question = tree.add_question(*feature, cuts.above(*feature, *threshold));
            add(&branches[0], cuts, tree);
            tree.link(question);
            add(&branches[1], cuts, tree);
        }
    }
}
