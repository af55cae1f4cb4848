//! The splitter of a single tree: each node tries every feature, and the earliest wins a tie.
//!
//! Large nodes use histogram subtraction. Only the smaller child is counted, and the larger child
//! is its parent less the smaller one.

use fearless_simd::{Level, Simd};

use super::criterion::{Criterion, SampleOf, Stats};
use super::grower::{Grower, PendingNode, Splitter};
use super::histogram::{self, Histogram};
use super::search::{Search, SplitInfo, keep_better};
use crate::base::parallel;

/// Work on fewer samples times features stays on one thread.
const PARALLEL_WORK: usize = 20_000;
/// A node keeps its histograms if it has this many samples for each byte of an average one.
const SAMPLES_PER_BYTE: usize = 2;

/// A feature that may still split a node.
pub(crate) struct Candidate<S> {
    feature: usize,
    /// Only large nodes keep one.
    histogram: Option<Vec<S>>,
    is_constant: bool,
}

type Node<'a, S> = PendingNode<'a, S, Vec<Candidate<S>>>;

pub(crate) struct ExhaustiveSplitter<'a, C: Criterion> {
    grower: &'a Grower<'a, C>,
    /// Whether a split must lower the impurity.
    needs_gain: bool,
    /// The fewest samples for which a node keeps its histograms.
    min_cached: usize,
    histogram: Histogram<C::Stats>,
}

impl<'a, S: Stats, C: Criterion<Stats = S>> ExhaustiveSplitter<'a, C> {
    pub(crate) fn new(grower: &'a Grower<C>, needs_gain: bool) -> Self {
        let mappers = &grower.data.mappers;
        let bins: usize = mappers.iter().map(|mapper| mapper.bin_count()).sum();
        Self {
            grower,
            needs_gain,
            min_cached: SAMPLES_PER_BYTE * size_of::<S>() * bins / mappers.len().max(1),
            histogram: Histogram::new(),
        }
    }

    /// Gives the root every feature. `order` is told the score of each one's best split, and
    /// returns the order in which to try them. That order is also the result.
    pub(crate) fn start(
        &mut self,
        root: &mut Node<S>,
        order: impl FnOnce(&[f64]) -> Vec<usize>,
    ) -> Vec<usize> {
        let features = Vec::from_iter(0..self.grower.data.mappers.len());
        let cached = root.samples.len() >= self.min_cached;
        let mut all = self.candidates(&features, cached.then_some(root.samples));
        let score = |one: &mut [_]| self.best_of(one, root.samples, root.stats);
        let scores = all.chunks_mut(1).map(score);
        let scores = Vec::from_iter(scores.map(|split| split.map_or(0.0, |split| split.score)));
        let (order, mut all) = (order(&scores), Vec::from_iter(all.into_iter().map(Some)));
        root.cache = order.iter().filter_map(|&at| all[at].take()).collect();
        order
    }

    /// They have histograms if `samples` is given.
    fn candidates(&self, features: &[usize], samples: Option<&[SampleOf<S>]>) -> Vec<Candidate<S>> {
        let (data, counted) = (self.grower.data, samples.unwrap_or_default());
        let runs =
            Vec::from_iter(counted.chunk_by(|a, b| a.target == b.target && a.count == b.count));
        let candidate = |&feature: &usize| {
            let (column, mapper) = (&data.columns[feature], &data.mappers[feature]);
            Candidate {
                feature,
                histogram: samples.map(|_| histogram::build(column, mapper.bin_count(), &runs)),
                is_constant: false,
            }
        };
        match counted.len() * features.len() >= PARALLEL_WORK {
            true => parallel::map(features, candidate),
            false => features.iter().map(candidate).collect(),
        }
    }

    fn best_of(
        &mut self,
        candidates: &mut [Candidate<S>],
        samples: &[SampleOf<S>],
        total: S,
    ) -> Option<SplitInfo<S>> {
        let is_cached = candidates
            .first()
            .is_some_and(|one| one.histogram.is_some());
        let work = samples.len() * candidates.len();
        if is_cached || candidates.len() < 2 || work < 2 * PARALLEL_WORK {
            return dispatch_floats!(Level::new(), simd => self.scan(simd, candidates, samples, total));
        }
        let (early, late) = candidates.split_at_mut(candidates.len() / 2);
        let mut other = self.another();
        let (first, second) = parallel::join(
            || self.best_of(early, samples, total),
            || other.best_of(late, samples, total),
        );
        let is_better =
            |second: &SplitInfo<S>| first.is_none_or(|first| second.score > first.score);
        second.filter(is_better).or(first)
    }

    #[inline(always)]
    fn scan(
        &mut self,
        simd: impl Simd,
        candidates: &mut [Candidate<S>],
        samples: &[SampleOf<S>],
        total: S,
    ) -> Option<SplitInfo<S>> {
        let search = Search {
            simd,
            criterion: self.grower.criterion.for_node(&total),
            total,
            min_leaf: self.grower.min_leaf,
            last_wins_tie: false,
        };
        let (data, histogram, mut best) = (self.grower.data, &mut self.histogram, None);
        for candidate in candidates {
            let (feature, mapper) = (candidate.feature, &data.mappers[candidate.feature]);
            match &candidate.histogram {
                Some(bins) => histogram.load(bins),
                None => histogram.fill(&data.columns[feature], mapper.bin_count(), samples),
            }
            candidate.is_constant = histogram.is_constant();
            if !candidate.is_constant {
                let scored = search.best(mapper, histogram);
                keep_better(&mut best, feature, histogram, scored);
            }
        }
        // The margin keeps a rounding error from passing for a gain.
        let unsplit = search.criterion.score(&total) * (1.0 + 1e-12);
        best.filter(|split| !self.needs_gain || split.score > unsplit)
    }

    fn another(&self) -> Self {
        let histogram = Histogram::new();
        Self { histogram, ..*self }
    }
}

impl<S: Stats, C: Criterion<Stats = S>> Splitter<S> for ExhaustiveSplitter<'_, C> {
    type Cache = Vec<Candidate<S>>;

    fn split(&mut self, node: &mut Node<S>) -> Option<SplitInfo<S>> {
        self.best_of(&mut node.cache, node.samples, node.stats)
    }

    fn hand_on(&self, mut parent: Self::Cache, mut children: [&mut Node<S>; 2]) {
        if children[0].samples.len() > children[1].samples.len() {
            children.swap(0, 1);
        }
        let [smaller, larger] = children;
        parent.retain(|candidate| !candidate.is_constant);
        let features = Vec::from_iter(parent.iter().map(|candidate| candidate.feature));
        let cached = larger.samples.len() >= self.min_cached;
        smaller.cache = self.candidates(&features, cached.then_some(smaller.samples));
        for (whole, part) in parent.iter_mut().zip(&smaller.cache) {
            let (Some(whole), Some(part)) = (&mut whole.histogram, &part.histogram) else {
                whole.histogram = None;
                continue;
            };
            (whole.iter_mut().zip(part)).for_each(|(bin, part)| *bin = bin.minus(part));
        }
        larger.cache = parent;
    }

    fn fork(&self, samples: usize) -> Option<Self> {
        (4 * samples * self.grower.data.mappers.len() >= PARALLEL_WORK).then(|| self.another())
    }
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;
    use rand::Rng;

    use super::*;
    use crate::model::binning::BinnedData;
    use crate::model::cart::criterion::Sample;
    use crate::model::cart::gini::Gini;
    use crate::model::problem::Problem;
    use crate::prep::Variable;

    #[test]
    fn histogram_subtraction_grows_the_same_tree_as_counting_every_node() {
        let mut random = crate::prep::seeded(3);
        let levels = [1, 2, 7, 40, 5_000];
        let records = Array2::from_shape_fn((9_000, levels.len()), |(_, feature)| {
            f64::from(random.gen_range(0..levels[feature]))
        });
        let label = |row: ndarray::ArrayView1<f64>| (row[1] + row[2] / 3.0 + row[4] % 2.0) as usize;
        let labels: Vec<usize> = records.rows().into_iter().map(label).collect();
        let problem = Problem {
            records: &(&records).into(),
            labels: &labels,
            values: Vec::new(),
            scale: crate::model::target_scale::TargetScale::IDENTITY,
            class_weights: vec![0.5, 1.0, 1.5, 1.0, 2.0],
            seed: 0,
            shared_scaler: None,
        };
        let numbers = [0, 1, 2, 3, 4].map(Variable::plain);
        let grower = Grower {
            data: &BinnedData::new(&problem, &numbers, 256),
            criterion: Gini::<f64, 8>::new(&problem.class_weights, false),
            max_depth: 30,
            min_leaf: 1,
        };
        let [always, sometimes, never] = [0, 300, usize::MAX].map(|min_cached| {
            let mut samples = Vec::from_iter((0..).zip(&labels).map(|(row, &label)| Sample {
                row,
                target: label as u8,
                count: 1 + u8::from(label == 1),
            }));
            samples.sort_by_key(|sample| sample.target);
            let (mut root, mut nodes) = (grower.root(&mut samples), Vec::new());
            let mut splitter = ExhaustiveSplitter::new(&grower, true);
            splitter.min_cached = min_cached;
            splitter.start(&mut root, |scores| Vec::from_iter(0..scores.len()));
            grower.grow(root, &mut splitter, &mut |counts, split| {
                let split = split.map(|split| (split.feature, split.right_bins.low));
                nodes.push((grower.criterion.weights(counts), split));
            });
            nodes
        });
        assert!(never.len() > 100 && always == never && sometimes == never);
    }
}
