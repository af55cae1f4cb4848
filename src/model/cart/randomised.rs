//! The splitter of a forest: each node tries a few features, drawn at random.

use fearless_simd::{Level, Simd};
use rand::Rng;

use super::criterion::{Criterion, Stats};
use super::grower::{Grower, PendingNode, Splitter};
use super::histogram::Histogram;
use super::search::{Search, SplitInfo, keep_better};
use crate::model::numerics::random::below;

pub(crate) struct RandomisedSplitter<'a, C: Criterion, R> {
    grower: &'a Grower<'a, C>,
    max_features: usize,
    /// Whether the thresholds are random too, as in extra trees.
    extra: bool,
    random: R,
    /// The features that are constant in a node come first.
    features: Vec<usize>,
    histogram: Histogram<C::Stats>,
    level: Level,
}

impl<'a, S: Stats, C: Criterion<Stats = S>, R: Rng> RandomisedSplitter<'a, C, R> {
    pub(crate) fn new(grower: &'a Grower<C>, max_features: usize, extra: bool, random: R) -> Self {
        Self {
            grower,
            max_features,
            extra,
            random,
            features: Vec::from_iter(0..grower.data.mappers.len()),
            histogram: Histogram::new(),
            level: Level::new(),
        }
    }

    /// A constant feature does not count as tried.
    #[inline(always)]
    fn try_features(
        &mut self,
        simd: impl Simd,
        node: &mut PendingNode<S, usize>,
    ) -> Option<SplitInfo<S>> {
        let search = Search {
            simd,
            criterion: self.grower.criterion.for_node(&node.stats),
            total: node.stats,
            min_leaf: self.grower.min_leaf,
            last_wins_tie: true,
        };
        let (data, histogram, random) = (self.grower.data, &mut self.histogram, &mut self.random);
        let (features, constants, mut best) = (&mut self.features[..], &mut node.cache, None);
        for next in *constants..features.len() {
            if next - *constants >= self.max_features && (best.is_some() || !self.extra) {
                break;
            }
            features.swap(next, next + below(random, features.len() - next));
            let (feature, mapper) = (features[next], &data.mappers[features[next]]);
            histogram.fill(&data.columns[feature], mapper.bin_count(), node.samples);
            if histogram.is_constant() {
                features.swap(next, *constants);
                *constants += 1;
                continue;
            }
            let scored = match self.extra {
                true => search.at_random(mapper, histogram, random),
                false => search.best(mapper, histogram),
            };
            keep_better(&mut best, feature, histogram, scored);
        }
        best
    }
}

impl<S: Stats, C: Criterion<Stats = S>, R: Rng + Send> Splitter<S>
    for RandomisedSplitter<'_, C, R>
{
    /// The number of constant features.
    type Cache = usize;

    fn split(&mut self, node: &mut PendingNode<S, usize>) -> Option<SplitInfo<S>> {
        dispatch_floats!(self.level, simd => self.try_features(simd, node))
    }

    fn hand_on(&self, constants: usize, [left, right]: [&mut PendingNode<S, usize>; 2]) {
        (left.cache, right.cache) = (constants, constants);
    }

    /// The nodes draw from one sequence of random numbers, so they take turns.
    fn fork(&self, _: usize) -> Option<Self> {
        None
    }
}
