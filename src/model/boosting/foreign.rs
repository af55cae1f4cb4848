//! Takes in trees that another engine boosted.

use super::trees::{Bins, Boosted, SmallTree, Split};
use crate::model::ensemble::foreign::{Cuts, ForeignTree};

impl Boosted {
    /// For two classes, and trees of at most eight levels.
    pub(crate) fn from_foreign(foreign: &[ForeignTree]) -> Self {
        let cuts = Cuts::of(foreign);
        Self {
            fields: cuts.fields(),
            starts: vec![0.0],
            trees: foreign.iter().map(|root| small_tree(root, &cuts)).collect(),
            gains: cuts.gains,
        }
    }
}

fn small_tree(root: &ForeignTree, cuts: &Cuts) -> SmallTree {
    let (mut splits, mut values, mut pending) = (Vec::new(), vec![0.0], vec![(root, 0)]);
    while let Some((tree, leaf)) = pending.pop() {
        match tree {
            ForeignTree::Leaf(own) => values[leaf] = own.iter().sum(),
            ForeignTree::Question {
                feature,
                threshold,
                branches,
                ..
            } => {
                splits.push(Split {
                    leaf: leaf as u8,
                    field: *feature as u16,
                    moved: Bins::Stretch(cuts.above(*feature, *threshold)),
                });
                pending.extend(branches.iter().zip([leaf, values.len()]));
                values.push(0.0);
            }
        }
    }
    SmallTree { splits, values }
}
