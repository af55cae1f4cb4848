//! Grows one tree leaf-wise: it always splits the leaf with the highest gain.
//!
//! Shapes: the histograms are leaves × bins, over the bins of all the features.

use fearless_simd::{Level, Simd, dispatch};
use rand::Rng;
use rayon::prelude::*;

use super::data::{PART, TrainingData};
use super::histogram::{HistogramBuilder, Pass, Sums};
use super::loss::{Gradients, Output};
use super::params::Params;
use super::splitting::{Histogram, NOISE_STARTS, Penalties, SplitInfo, Splitter};
use super::trees::{BoostedTree, TreeSplit};
use crate::base::interrupt::checkpoint;
use crate::model::numerics::random::below;
use crate::prep::seeded;

/// In log-odds, before the learning rate. Where the loss is nearly flat, a Newton step is huge.
const MAX_STEP: f32 = 10.0;
/// As a hessian: a dozen undecided rows have this much.
const SMOOTHING: f32 = 3.0;
/// As a multiple of what a split gains by chance.
const CATEGORY_COST: f32 = 0.65;
/// A split must gain more than this, however small the gradients have become.
const MIN_GAIN: f32 = 0.005;

/// Keeps its buffers from tree to tree.
pub(super) struct Grower<'a> {
    data: &'a TrainingData,
    params: &'a Params,
    gradients: Gradients,
    builder: HistogramBuilder,
    splitter: Splitter,
    /// One for each leaf.
    histograms: Vec<Vec<Sums>>,
    features: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Leaf {
    total: Sums,
    depth: usize,
    split: Option<SplitInfo>,
}

pub(super) struct GrownTree {
    pub(super) tree: BoostedTree,
    /// Of each split.
    pub(super) gains: Vec<f32>,
}

impl<'a> Grower<'a> {
    pub(super) fn new(data: &'a TrainingData, params: &'a Params) -> Self {
        Self {
            data,
            params,
            gradients: Gradients::new(data.rows()),
            builder: HistogramBuilder::new(data),
            splitter: Splitter::new(),
            histograms: vec![Vec::new(); params.leaves],
            features: Vec::new(),
        }
    }

    /// Fits a tree to the gradients of `output`, and adds it to its log-odds.
    pub(super) fn grow(
        &mut self,
        train_weights: &[f32],
        output: &mut Output,
        seed: u64,
    ) -> GrownTree {
        let (data, params, mut random) = (self.data, self.params, seeded(seed));
        let (fraction, gradients) = (params.row_share, &mut self.gradients);
        gradients.draw(data, train_weights, output, fraction, random.r#gen());
        let (unit, chance_gain) = (gradients.unit, gradients.chance_gain);
        let penalties = Penalties {
            min_leaf: params.min_leaf.min(data.rows()) as i32,
            l2: (params.l2 as f32 / unit).clamp(1.0, 1e30),
            noise: params.noise as f32 * chance_gain / unit,
            smoothing: SMOOTHING / unit,
            category_cost: CATEGORY_COST * chance_gain / unit,
        };
        self.splitter.penalties = penalties;
        self.features.clear();
        self.features.extend(0..data.mappers.len());

        let (leaves, splits, mut gains) = self.split_leaves(&mut random);
        (gains.iter_mut()).for_each(|gain| *gain *= self.gradients.error_size.powi(2));
        let value = |leaf: &Leaf| {
            let step = -(leaf.total.sum_gradients() as f32)
                / (leaf.total.sum_hessians() as f32 + penalties.l2);
            let step = match data.is_regression {
                true => step * self.gradients.error_size,
                false => step.clamp(-MAX_STEP, MAX_STEP),
            };
            params.learning_rate as f32 * step
        };
        let values = leaves.iter().map(value).collect();
        let tree = BoostedTree { splits, values };
        let parts =
            (self.builder.leaves.par_chunks(PART)).zip(output.raw_predictions.par_chunks_mut(PART));
        parts.for_each(|(leaves, raw)| tree.add_values(leaves, raw));
        GrownTree { tree, gains }
    }

    fn split_leaves(&mut self, random: &mut impl Rng) -> (Vec<Leaf>, Vec<TreeSplit>, Vec<f32>) {
        let data = self.data;
        (self.builder).pass(data, &self.gradients, Pass::Root, &mut self.histograms[0]);
        let first_feature = &self.histograms[0][..data.offsets[1] as usize];
        let total = first_feature
            .iter()
            .fold(Sums::default(), |sum, &bin| sum + bin);
        let mut leaves = vec![Leaf {
            total,
            depth: 0,
            split: None,
        }];
        leaves[0].split = self.best_split(0, &leaves[0], random);
        let (mut splits, mut gains) = (Vec::new(), Vec::new());
        while let Some((old, split)) =
            best_leaf(&leaves).filter(|_| leaves.len() < self.params.leaves)
        {
            checkpoint();
            let (new, Leaf { total, depth, .. }) = (leaves.len(), leaves[old]);
            let child = |total| Leaf {
                total,
                depth: depth + 1,
                split: None,
            };
            leaves[old] = child(total - split.sums);
            leaves.push(child(split.sums));
            gains.push(self.gain(total, split.sums));
            let tree_split = TreeSplit {
                leaf: old as u8,
                feature: split.feature as u16,
                moved: split.moved,
            };
            splits.push(tree_split);

            // Only the smaller side is summed: the other is what remains of their parent.
            let goes_on = leaves.len() < self.params.leaves
                && (self.may_split(&leaves[old]) || self.may_split(&leaves[new]));
            let smaller = if split.sums.rows() <= total.rows() / 2 {
                new
            } else {
                old
            };
            let pass = Pass::Split {
                split: &tree_split,
                new: new as u8,
                summed: goes_on.then_some(smaller as u8),
            };
            let (earlier, later) = self.histograms.split_at_mut(new);
            let (parent, part) = (&mut earlier[old], &mut later[0]);
            self.builder.pass(data, &self.gradients, pass, part);
            if goes_on {
                (parent.iter_mut().zip(&*part)).for_each(|(sum, &less)| *sum = *sum - less);
                if smaller == old {
                    std::mem::swap(parent, part);
                }
                for leaf in [old, new] {
                    leaves[leaf].split = self.best_split(leaf, &leaves[leaf], random);
                }
            }
        }
        (leaves, splits, gains)
    }

    fn gain(&self, total: Sums, side: Sums) -> f32 {
        let score = |sums| self.splitter.penalties.score(sums);
        (score(side) + score(total - side) - score(total)) * self.gradients.unit
    }

    fn may_split(&self, leaf: &Leaf) -> bool {
        leaf.depth < self.params.depth && leaf.total.rows() / 2 >= self.splitter.penalties.min_leaf
    }

    fn best_split(&mut self, at: usize, leaf: &Leaf, random: &mut impl Rng) -> Option<SplitInfo> {
        if !self.may_split(leaf) {
            return None;
        }
        let best = dispatch!(Level::new(), simd => self.try_features(simd, at, leaf.total, random));
        best.filter(|split| split.noisy_gain > 0.0 && self.gain(leaf.total, split.sums) > MIN_GAIN)
    }

    /// Tries some features at random, and more only while none can be split.
    #[inline(always)]
    fn try_features<S: Simd>(
        &mut self,
        simd: S,
        leaf: usize,
        total: Sums,
        random: &mut impl Rng,
    ) -> Option<SplitInfo> {
        let (data, count, mut best) = (self.data, self.features.len(), None);
        let max_features = (self.params.column_share * count as f64).ceil() as usize;
        for tried in 0..count {
            if tried >= max_features && best.is_some() {
                break;
            }
            self.features
                .swap(tried, tried + below(random, count - tried));
            let feature = self.features[tried];
            let bins = data.offsets[feature] as usize..data.offsets[feature + 1] as usize;
            let histogram = Histogram {
                feature,
                bins: &self.histograms[leaf][bins],
                total,
                noise_start: below(random, NOISE_STARTS),
            };
            self.splitter
                .keep_better(simd, &data.mappers[feature], &histogram, &mut best);
        }
        best
    }
}

fn best_leaf(leaves: &[Leaf]) -> Option<(usize, SplitInfo)> {
    let splits = leaves.iter().enumerate();
    let splits = splits.filter_map(|(at, leaf)| Some((at, leaf.split.as_ref()?)));
    let (at, split) = splits.max_by(|(_, a), (_, b)| a.noisy_gain.total_cmp(&b.noisy_gain))?;
    Some((at, *split))
}
