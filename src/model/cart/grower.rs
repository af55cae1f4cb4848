//! Grows a tree depth first, over any criterion and any splitter.
//!
//! Shapes: `samples` has an entry for each row in use. Each node owns a slice of it.

use super::criterion::{Criterion, SampleOf, Stats};
use super::search::SplitInfo;
use crate::base::interrupt::checkpoint;
use crate::base::parallel;
use crate::model::binning::BinnedData;

/// A node that is yet to be split or made a leaf.
pub(crate) struct PendingNode<'a, S: Stats, Cache> {
    pub(super) samples: &'a mut [SampleOf<S>],
    pub(super) stats: S,
    pub(super) cache: Cache,
    depth: usize,
    may_split: bool,
}

/// Chooses the features that a node tries, and returns their best split.
pub(crate) trait Splitter<S: Stats>: Sized + Send {
    /// What a node learns about the features, and hands on to its children.
    type Cache: Default + Send;

    fn split(&mut self, node: &mut PendingNode<S, Self::Cache>) -> Option<SplitInfo<S>>;

    fn hand_on(&self, parent: Self::Cache, children: [&mut PendingNode<S, Self::Cache>; 2]);

    /// A splitter for another thread, if a subtree of this many samples should have one.
    fn fork(&self, samples: usize) -> Option<Self>;
}

/// Is given each node in turn: a parent, then its left subtree, then its right subtree.
type Visit<'a, S> = dyn FnMut(&S, Option<&SplitInfo<S>>) + Send + 'a;

pub(crate) struct Grower<'a, C> {
    pub(crate) data: &'a BinnedData,
    pub(crate) criterion: C,
    pub(crate) max_depth: usize,
    pub(crate) min_leaf: i32,
}

impl<S: Stats, C: Criterion<Stats = S>> Grower<'_, C> {
    pub(crate) fn root<'a, Cache: Default>(
        &self,
        samples: &'a mut [SampleOf<S>],
    ) -> PendingNode<'a, S, Cache> {
        let mut stats = S::ZERO;
        for sample in &*samples {
            stats.add(sample.target, sample.count.into());
        }
        PendingNode {
            samples,
            ..self.node(stats, 0)
        }
    }

    pub(crate) fn grow<P: Splitter<S>>(
        &self,
        root: PendingNode<S, P::Cache>,
        splitter: &mut P,
        visit: &mut Visit<S>,
    ) {
        let mut buffer = root.samples.to_vec();
        self.grow_subtree(root, splitter, &mut buffer, visit);
    }

    fn grow_subtree<P: Splitter<S>>(
        &self,
        root: PendingNode<S, P::Cache>,
        splitter: &mut P,
        buffer: &mut [SampleOf<S>],
        visit: &mut Visit<S>,
    ) {
        let mut pending = vec![root];
        while let Some(mut node) = pending.pop() {
            let may_split = node.may_split && !S::are_pure(node.samples);
            let split = may_split.then(|| splitter.split(&mut node)).flatten();
            visit(&node.stats, split.as_ref());
            let Some(split) = split else {
                continue;
            };
            checkpoint();
            let mut left = self.node(node.stats.minus(&split.right), node.depth + 1);
            let mut right = self.node(split.right, node.depth + 1);
            // A leaf needs only its statistics.
            if left.may_split || right.may_split {
                (left.samples, right.samples) = self.partition(&split, node.samples, buffer);
                splitter.hand_on(node.cache, [&mut left, &mut right]);
            }
            let Some(mut other) = splitter.fork(left.samples.len().min(right.samples.len())) else {
                pending.push(right);
                pending.push(left);
                continue;
            };
            let (buffers, mut right_nodes) = (buffer.split_at_mut(left.samples.len()), Vec::new());
            let mut keep =
                |stats: &S, split: Option<&_>| right_nodes.push((*stats, split.copied()));
            parallel::join(
                || self.grow_subtree(left, splitter, buffers.0, visit),
                || self.grow_subtree(right, &mut other, buffers.1, &mut keep),
            );
            for (stats, split) in &right_nodes {
                visit(stats, split.as_ref());
            }
        }
    }

    fn node<'a, Cache: Default>(&self, stats: S, depth: usize) -> PendingNode<'a, S, Cache> {
        let has_room = depth < self.max_depth && stats.rows() / 2 >= self.min_leaf;
        PendingNode {
            samples: &mut [],
            stats,
            cache: Cache::default(),
            depth,
            may_split: has_room && !stats.is_pure(),
        }
    }

    /// Both sides keep their order, so that their bins are read in one direction.
    fn partition<'a>(
        &self,
        split: &SplitInfo<S>,
        samples: &'a mut [SampleOf<S>],
        buffer: &mut [SampleOf<S>],
    ) -> (&'a mut [SampleOf<S>], &'a mut [SampleOf<S>]) {
        let (column, mut on_left) = (&self.data.columns[split.feature][..], 0);
        for at in 0..samples.len() {
            let sample = samples[at];
            (samples[on_left], buffer[at - on_left]) = (sample, sample);
            on_left += usize::from(!split.right_bins.contains(column[sample.row as usize]));
        }
        let (left, right) = samples.split_at_mut(on_left);
        right.copy_from_slice(&buffer[..right.len()]);
        (left, right)
    }
}
