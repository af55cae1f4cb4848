//! Fitted boosted trees, which predict 64 rows at once.
//!
//! Shapes: the bins are features × rows, and the raw predictions are outputs × rows.

use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd, dispatch, mask8x64, u8x16, u8x64};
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

/// The rows in a vector of bytes. Lists of rows are padded to a multiple of it.
pub(super) const WORD: usize = 64;
/// A row's leaf is kept in a byte.
pub(super) const MAX_LEAVES: usize = 256;
const SCORED_TOGETHER: usize = 16 * WORD;

/// Part of the file format.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Boosted {
    #[serde(rename = "fields")]
    pub(crate) mappers: Vec<BinMapper>,
    /// How far each binned feature's splits lowered the loss.
    pub(crate) gains: Vec<f64>,
    /// The log-odds before any tree: of the second class, or of each class when there are more.
    #[serde(rename = "starts")]
    pub(crate) baselines: Vec<f32>,
    /// They add to each of the log-odds in turn.
    #[serde(with = "packed")]
    pub(crate) trees: Vec<BoostedTree>,
    /// For a numeric target, whose standardised value takes the place of the log-odds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) scale: Option<TargetScale>,
}

/// Every row starts in leaf 0, and split `i` moves some of one leaf's rows to leaf `i + 1`.
#[derive(Clone, PartialEq)]
pub(crate) struct BoostedTree {
    pub(super) splits: Vec<TreeSplit>,
    pub(super) values: Vec<f32>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct TreeSplit {
    pub(super) leaf: u8,
    pub(super) feature: u16,
    pub(super) moved: Bins,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bins {
    Range(BinRange),
    /// A bit for each bin.
    Set([u8; 32]),
}

impl TreeSplit {
    /// Which of these rows move.
    #[inline(always)]
    pub(super) fn moves<S: Simd>(&self, simd: S, bins: u8x64<S>, leaves: u8x64<S>) -> mask8x64<S> {
        let chosen = match &self.moved {
            Bins::Range(BinRange { low, span }) => (bins - *low).simd_le(*span),
            Bins::Set(set) => {
                const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0];
                let byte = (bins >> 3) & 15;
                let (early, late) = (
                    look_up(simd, &set[..16], byte),
                    look_up(simd, &set[16..], byte),
                );
                let bit = look_up(simd, &BITS, bins & 7);
                (bins.simd_le(127).select(early, late) & bit).simd_eq(bit)
            }
        };
        chosen & leaves.simd_eq(self.leaf)
    }
}

#[inline(always)]
fn look_up<S: Simd>(simd: S, data: &[u8], places: u8x64<S>) -> u8x64<S> {
    u8x64::block_splat(u8x16::from_slice(simd, data)).swizzle_dyn_within_blocks(places)
}

impl BoostedTree {
    #[inline(always)]
    fn find_leaves<S: Simd>(&self, simd: S, bins: &[Vec<u8>], leaves: &mut [u8]) {
        leaves.fill(0);
        for (at, split) in self.splits.iter().enumerate() {
            let new = u8x64::splat(simd, at as u8 + 1);
            let bins = bins[usize::from(split.feature)].as_chunks::<WORD>().0;
            for (bins, leaves) in bins.iter().zip(leaves.as_chunks_mut::<WORD>().0) {
                let old = u8x64::from_slice(simd, leaves);
                let moves = split.moves(simd, u8x64::from_slice(simd, bins), old);
                moves.select(new, old).store_slice(leaves);
            }
        }
    }

    fn leaves(&self, bins: &[Vec<u8>], leaves: &mut [u8]) {
        dispatch!(Level::new(), simd => self.find_leaves(simd, bins, leaves));
    }

    /// It takes the rows of its leaves from `leaf_rows`.
    pub(crate) fn plain(&self, leaf_rows: &mut dyn Iterator<Item = u32>) -> Vec<PlainNode> {
        let empty = PlainNode::Leaf(0, Vec::new());
        let (mut nodes, mut node_of) = (vec![empty; 2 * self.splits.len() + 1], vec![0]);
        for (split, left) in self.splits.iter().zip((1..).step_by(2)) {
            let parent = std::mem::replace(&mut node_of[usize::from(split.leaf)], left);
            node_of.push(left + 1);
            nodes[parent] = PlainNode::Split {
                feature: split.feature.into(),
                test: match split.moved {
                    Bins::Range(range) => Test::Within(range),
                    Bins::Set(set) => Test::Among(Box::new(set)),
                },
                children: [left, left + 1],
            };
        }
        for ((node, &value), rows) in node_of.into_iter().zip(&self.values).zip(leaf_rows) {
            nodes[node] = PlainNode::Leaf(rows, vec![value.into()]);
        }
        nodes
    }

    pub(super) fn add_values(&self, leaves: &[u8], raw_predictions: &mut [f32]) {
        let mut values = [0.0; MAX_LEAVES];
        values[..self.values.len()].copy_from_slice(&self.values);
        for (raw_predictions, &leaf) in raw_predictions.iter_mut().zip(leaves) {
            *raw_predictions += values[usize::from(leaf)];
        }
    }
}

impl Boosted {
    pub(crate) fn leaf_count(&self) -> usize {
        self.trees.iter().map(|tree| tree.values.len()).sum()
    }

    /// How many of the records reach each leaf, tree after tree.
    pub(crate) fn leaf_rows(&self, records: &Records) -> Vec<u32> {
        let (mut bins, rows) = (bin_all(&self.mappers, records), records.nrows());
        let padded = rows.next_multiple_of(WORD);
        bins.iter_mut().for_each(|bins| bins.resize(padded, 0));
        let of_tree = |tree: &BoostedTree| {
            checkpoint();
            let (mut leaves, mut counts) = (vec![0; padded], vec![0; tree.values.len()]);
            tree.leaves(&bins, &mut leaves);
            (leaves[..rows].iter()).for_each(|&leaf| counts[usize::from(leaf)] += 1);
            counts
        };
        parallel::map(&self.trees, of_tree).concat()
    }

    fn scores(&self, mut bins: Vec<Vec<u8>>, rows: usize) -> Vec<f64> {
        let padded = rows.next_multiple_of(WORD);
        bins.iter_mut().for_each(|bins| bins.resize(padded, 0));
        let mut raw_predictions: Vec<_> = self
            .baselines
            .iter()
            .map(|&baseline| vec![baseline; rows])
            .collect();
        let mut leaves = vec![0; padded];
        for (tree, output) in self.trees.iter().zip((0..raw_predictions.len()).cycle()) {
            tree.leaves(&bins, &mut leaves);
            tree.add_values(&leaves, &mut raw_predictions[output]);
        }
        if let Some(scale) = self.scale {
            return raw_predictions[0]
                .iter()
                .map(|&raw| scale.restore(raw.into()))
                .collect();
        } else if raw_predictions.len() == 1 {
            raw_predictions.insert(0, vec![0.0; rows]);
        }
        let mut probabilities = vec![0.0; rows * raw_predictions.len()];
        for (row, probabilities) in probabilities
            .chunks_exact_mut(raw_predictions.len())
            .enumerate()
        {
            let most = raw_predictions
                .iter()
                .map(|raw_predictions| raw_predictions[row])
                .fold(f32::MIN, f32::max);
            for (probability, raw_predictions) in probabilities.iter_mut().zip(&raw_predictions) {
                *probability = (f64::from(raw_predictions[row]) - f64::from(most)).exp();
            }
            let total: f64 = probabilities.iter().sum();
            probabilities
                .iter_mut()
                .for_each(|probability| *probability /= total);
        }
        probabilities
    }
}

impl Learned for Boosted {
    fn score(&self, records: &Records, scores: &mut Array2<f64>) -> Result<()> {
        let score = |bins, rows| self.scores(bins, rows);
        score_in_blocks(&self.mappers, records, scores, SCORED_TOGETHER, score);
        Ok(())
    }

    fn is_consistent(&self, features: usize, classes: usize) -> bool {
        let is_valid = |tree: &BoostedTree| {
            let known = |split: &TreeSplit| usize::from(split.feature) < self.mappers.len();
            tree.splits.iter().all(known) && tree.values.iter().all(|value| value.is_finite())
        };
        self.baselines.len() == if classes == 2 { 1 } else { classes }
            && self.scale.is_some() == (classes == 1)
            && self.baselines.iter().all(|baseline| baseline.is_finite())
            && mappers_are_consistent(&self.mappers, &self.gains, features)
            && self.trees.iter().all(is_valid)
    }
}

impl Packed for BoostedTree {
    fn pack(&self, bytes: &mut Vec<u8>) {
        bytes.push(self.splits.len() as u8);
        for split in &self.splits {
            bytes.push(split.leaf);
            bytes.extend(split.feature.to_le_bytes());
            match split.moved {
                Bins::Range(BinRange { low, span }) => bytes.extend([0, low, span]),
                Bins::Set(set) => {
                    let used = set.iter().rposition(|&byte| byte != 0).unwrap_or(0) + 1;
                    bytes.push(used as u8);
                    bytes.extend(&set[..used]);
                }
            }
        }
        bytes.extend(self.values.iter().flat_map(|value| value.to_le_bytes()));
    }

    fn unpack(bytes: &mut &[u8]) -> Option<Self> {
        let [count] = take(bytes)?;
        let split = |at: u8| {
            let ([leaf], feature, [used]) = (take(bytes)?, take(bytes)?, take(bytes)?);
            let moved = match usize::from(used) {
                0 => take(bytes).map(|[low, span]| Bins::Range(BinRange { low, span }))?,
                used => {
                    let mut set = [0; 32];
                    (set.get_mut(..used)?).copy_from_slice(bytes.split_off(..used)?);
                    Bins::Set(set)
                }
            };
            let feature = u16::from_le_bytes(feature);
            (leaf <= at).then_some(TreeSplit {
                leaf,
                feature,
                moved,
            })
        };
        let splits = (0..count).map(split).collect::<Option<_>>()?;
        let values = (0..=count).map(|_| take(bytes).map(f32::from_le_bytes));
        let values = values.collect::<Option<_>>()?;
        Some(Self { splits, values })
    }
}
