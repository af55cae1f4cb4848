//! A fitted forest, which predicts by soft voting: the mean of its trees' probabilities.
//!
//! Shapes: the bins are features × rows, and the votes are rows × classes.

use std::hint::select_unpredictable;

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use crate::base::interrupt::checkpoint;
use crate::base::{Result, parallel};
use crate::model::binning::{BinMapper, BinRange};
use crate::model::contract::Learned;
use crate::model::ensemble::fitted::{bin_all, mappers_are_consistent, score_in_blocks};
use crate::model::ensemble::packed::{self, Packed, take};
use crate::model::target_scale::TargetScale;
use crate::model::tree_shap::{PlainNode, Test};
use crate::prep::Records;

/// What a tree's votes for one row add up to. Whole numbers add up alike in any order.
const FULL_VOTE: u32 = u16::MAX as u32;
/// More could overflow a row's votes.
pub(super) const MAX_TREES: usize = 10_000;
const LEAF: u16 = u16::MAX;
/// In place of its number of votes, this marks the leaf of a regression tree.
const HAS_VALUE: u8 = u8::MAX;
/// Rows go down a tree this many at a time.
const BATCH: usize = 512;
/// Those that have reached a leaf are set aside after this many steps.
const STEPS: usize = 4;

/// Part of the file format.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct FittedForest {
    #[serde(rename = "fields")]
    pub(crate) mappers: Vec<BinMapper>,
    /// How far each binned feature's splits lowered the impurity.
    pub(crate) gains: Vec<f64>,
    #[serde(with = "packed")]
    pub(crate) trees: Vec<ForestTree>,
    /// For a numeric target, whose leaves hold standardised values.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) scale: Option<TargetScale>,
}

/// Each split is followed by its left subtree, then by its right subtree.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct ForestTree {
    nodes: Vec<Node>,
    votes: Vec<Vote>,
    /// While the tree is being built: the splits that have no right child yet.
    open: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
struct Node {
    /// Or `LEAF`.
    feature: u16,
    /// A leaf keeps the number of its votes in `span`.
    right_bins: BinRange,
    /// The right child, or a leaf's first vote, or the bits of its value.
    link: u32,
}

/// Class 0 gets what the others leave, so a leaf of two classes has one vote.
#[derive(Clone, Copy, PartialEq)]
struct Vote {
    class: u8,
    probability: u16,
}

impl ForestTree {
    pub(super) fn add_split(&mut self, feature: usize, right_bins: BinRange) {
        self.open.push(self.nodes.len());
        self.nodes.push(Node {
            feature: feature as u16,
            right_bins,
            link: 0,
        });
    }

    pub(super) fn add_leaf(&mut self, weights: &[f32]) {
        let (first, total) = (self.votes.len(), weights.iter().sum::<f32>());
        for (class, &weight) in (0..).zip(weights).skip(1) {
            if weight > 0.0 || weights.len() == 2 {
                let probability = (weight / total * FULL_VOTE as f32) as u16;
                self.votes.push(Vote { class, probability });
            }
        }
        self.end_leaf(self.votes.len() - first, first as u32);
    }

    pub(super) fn add_value(&mut self, value: f32) {
        self.end_leaf(HAS_VALUE.into(), value.to_bits());
    }

    fn end_leaf(&mut self, votes: usize, link: u32) {
        self.nodes.push(Node {
            feature: LEAF,
            right_bins: BinRange::new(0, votes),
            link,
        });
        if let Some(split) = self.open.pop() {
            self.nodes[split].link = self.nodes.len() as u32;
        }
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.nodes.shrink_to_fit();
        self.votes.shrink_to_fit();
        self.open.shrink_to_fit();
    }

    /// Finds the leaf of each of `rows`, as pairs of row and leaf. `bins` has one feature after
    /// another, each `stride` long.
    pub(super) fn apply(
        &self,
        bins: &[u8],
        stride: usize,
        rows: &[u32],
        leaves: &mut Vec<[u32; 2]>,
    ) {
        let last_feature = bins.len() / stride.max(1) - 1;
        let step = |[row, place]: [u32; 2]| {
            let node = self.nodes[place as usize];
            let bin = bins[usize::from(node.feature).min(last_feature) * stride + row as usize];
            let next = select_unpredictable(node.right_bins.contains(bin), node.link, place + 1);
            [row, select_unpredictable(node.feature == LEAF, place, next)]
        };
        leaves.clear();
        let mut active = Vec::with_capacity(BATCH);
        for rows in rows.chunks(BATCH) {
            active.extend(rows.iter().map(|&row| [row, 0]));
            let mut done = leaves.len();
            leaves.resize(done + rows.len() + 1, [0; 2]);
            while !active.is_empty() {
                // All take one step before any takes the next, so that no step waits or branches.
                for _ in 0..STEPS {
                    active.iter_mut().for_each(|pair| *pair = step(*pair));
                }
                let mut remaining = 0;
                for at in 0..active.len() {
                    let pair = active[at];
                    let is_leaf = self.nodes[pair[1] as usize].feature == LEAF;
                    (active[remaining], leaves[done]) = (pair, pair);
                    (remaining, done) = (
                        remaining + usize::from(!is_leaf),
                        done + usize::from(is_leaf),
                    );
                }
                active.truncate(remaining);
            }
            leaves.truncate(done);
        }
    }

    /// Adds to `votes`, which has `classes` places for each row. Place 0 counts all the votes.
    pub(super) fn vote(&self, leaves: &[[u32; 2]], classes: usize, votes: &mut [u32]) {
        for &[row, leaf] in leaves {
            let votes = &mut votes[row as usize * classes..][..classes];
            votes[0] += FULL_VOTE;
            for vote in self.votes_of(self.nodes[leaf as usize]) {
                votes[usize::from(vote.class)] += u32::from(vote.probability);
            }
        }
    }

    fn add_values(&self, leaves: &[[u32; 2]], sums: &mut [f64]) {
        for &[row, leaf] in leaves {
            sums[row as usize] += self.nodes[leaf as usize].value().unwrap_or_default();
        }
    }

    /// The outputs are the probabilities of every class but the first, or the standardised value.
    /// It takes the rows of its leaves from `leaf_rows`.
    pub(crate) fn plain(
        &self,
        classes: usize,
        leaf_rows: &mut dyn Iterator<Item = u32>,
    ) -> Vec<PlainNode> {
        let plain = |(at, &node): (usize, &Node)| {
            if node.feature != LEAF {
                return PlainNode::Split {
                    feature: node.feature.into(),
                    test: Test::Within(node.right_bins),
                    children: [at + 1, node.link as usize],
                };
            }
            let mut values = node
                .value()
                .map_or_else(|| vec![0.0; classes - 1], |it| vec![it]);
            for vote in self.votes_of(node) {
                let probability = f64::from(vote.probability) / f64::from(FULL_VOTE);
                values[usize::from(vote.class) - 1] += probability;
            }
            PlainNode::Leaf(leaf_rows.next().unwrap_or(0), values)
        };
        self.nodes.iter().enumerate().map(plain).collect()
    }

    fn votes_of(&self, leaf: Node) -> &[Vote] {
        match leaf.right_bins.span {
            HAS_VALUE => &[],
            count => &self.votes[leaf.link as usize..][..usize::from(count)],
        }
    }
}

impl Node {
    /// Of a leaf.
    fn value(self) -> Option<f64> {
        (self.right_bins.span == HAS_VALUE).then(|| f32::from_bits(self.link).into())
    }
}

/// One row's probabilities, from its votes.
pub(super) fn probabilities(votes: &[u32]) -> impl Iterator<Item = f64> {
    let others: u32 = votes[1..].iter().sum();
    let all = f64::from(votes[0].max(others));
    let by_class =
        std::iter::once(votes[0].saturating_sub(others)).chain(votes[1..].iter().copied());
    by_class.map(move |votes| f64::from(votes) / all)
}

impl FittedForest {
    pub(crate) fn leaf_count(&self) -> usize {
        let leaves = |tree: &ForestTree| tree.nodes.len().div_ceil(2);
        self.trees.iter().map(leaves).sum()
    }

    /// How many of the records reach each leaf, tree after tree.
    pub(crate) fn leaf_rows(&self, records: &Records) -> Vec<u32> {
        let bins = bin_all(&self.mappers, records).concat();
        let rows = Vec::from_iter(0..records.nrows() as u32);
        let of_tree = |tree: &ForestTree| {
            checkpoint();
            let (mut leaves, mut counts) = (Vec::new(), vec![0; tree.nodes.len()]);
            tree.apply(&bins, rows.len(), &rows, &mut leaves);
            (leaves.iter()).for_each(|&[_, leaf]| counts[leaf as usize] += 1);
            let mut nodes = tree.nodes.iter();
            counts.retain(|_| nodes.next().is_some_and(|node| node.feature == LEAF));
            counts
        };
        parallel::map(&self.trees, of_tree).concat()
    }
}

impl Learned for FittedForest {
    fn score(&self, records: &Records, scores: &mut Array2<f64>) -> Result<()> {
        let classes = scores.ncols();
        // Large blocks pay for bringing each tree into the cache.
        let block = (records.nrows().div_ceil(2 * rayon::current_num_threads())).clamp(256, 16_384);
        score_in_blocks(&self.mappers, records, scores, block, |bins, count| {
            let (bins, rows) = (bins.concat(), Vec::from_iter(0..count as u32));
            let (mut votes, mut leaves) = (vec![0; count * classes], Vec::new());
            let mut sums = vec![0.0; count];
            for tree in &self.trees {
                checkpoint();
                tree.apply(&bins, count, &rows, &mut leaves);
                match self.scale {
                    Some(_) => tree.add_values(&leaves, &mut sums),
                    None => tree.vote(&leaves, classes, &mut votes),
                }
            }
            if let Some(scale) = self.scale {
                let mean = |sum: f64| scale.restore(sum / self.trees.len() as f64);
                return sums.into_iter().map(mean).collect();
            }
            votes
                .chunks_exact(classes)
                .flat_map(probabilities)
                .collect()
        });
        Ok(())
    }

    fn is_consistent(&self, features: usize, classes: usize) -> bool {
        let is_valid = |tree: &ForestTree| {
            tree.nodes.iter().all(|&node| match node.feature {
                LEAF if classes == 1 || node.value().is_some() => {
                    classes == 1 && node.value().is_some_and(f64::is_finite)
                }
                LEAF => {
                    let votes = tree.votes_of(node).iter();
                    votes
                        .clone()
                        .all(|vote| (1..classes).contains(&usize::from(vote.class)))
                        && votes.map(|vote| u32::from(vote.probability)).sum::<u32>()
                            <= FULL_VOTE + 1
                }
                feature => usize::from(feature) < self.mappers.len(),
            })
        };
        (1..=MAX_TREES).contains(&self.trees.len())
            && self.scale.is_some() == (classes == 1)
            && !self.mappers.is_empty()
            && mappers_are_consistent(&self.mappers, &self.gains, features)
            && self.trees.iter().all(is_valid)
    }
}

/// The links are not saved: they follow from the order, so no file can make them point astray.
impl Packed for ForestTree {
    fn pack(&self, bytes: &mut Vec<u8>) {
        for &node in &self.nodes {
            bytes.extend(node.feature.to_le_bytes());
            bytes.push(node.right_bins.span);
            if node.feature != LEAF {
                bytes.push(node.right_bins.low);
                continue;
            }
            if node.value().is_some() {
                bytes.extend(node.link.to_le_bytes());
            }
            for vote in self.votes_of(node) {
                bytes.push(vote.class);
                bytes.extend(vote.probability.to_le_bytes());
            }
        }
    }

    fn unpack(bytes: &mut &[u8]) -> Option<Self> {
        let mut tree = Self::default();
        loop {
            let (feature, [span]) = (u16::from_le_bytes(take(bytes)?), take(bytes)?);
            if feature != LEAF {
                let [low] = take(bytes)?;
                tree.add_split(feature.into(), BinRange { low, span });
                continue;
            }
            let (first, is_last) = (tree.votes.len(), tree.open.is_empty());
            if span == HAS_VALUE {
                tree.add_value(f32::from_le_bytes(take(bytes)?));
            } else {
                for _ in 0..span {
                    let ([class], probability) = (take(bytes)?, u16::from_le_bytes(take(bytes)?));
                    tree.votes.push(Vote { class, probability });
                }
                tree.end_leaf(span.into(), first as u32);
            }
            if is_last {
                return Some(tree);
            }
        }
    }
}
