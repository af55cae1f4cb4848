//! A forest's trees, and how they vote.

use std::hint::select_unpredictable;

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use crate::base::Result;
use crate::base::interrupt::checkpoint;
use crate::model::contract::Learned;
use crate::model::ensemble::fields::{Field, Stretch, score_in_blocks};
use crate::model::ensemble::packed::{self, Packed, take};

/// What a tree's votes for one row add up to. Whole numbers add up alike in any order.
pub(super) const WHOLE: u32 = u16::MAX as u32;
/// More could overflow a row's votes.
pub(crate) const MOST_TREES: usize = 10_000;
const LEAF: u16 = u16::MAX;
/// Rows go down a tree this many at a time.
const WALKERS: usize = 512;
/// Those that have reached a leaf are set aside after this many steps.
const STEPS: usize = 4;

/// Part of the file format.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Woods {
    pub(crate) fields: Vec<Field>,
    /// How far each field's splits lowered the Gini impurity.
    pub(crate) gains: Vec<f64>,
    #[serde(with = "packed")]
    pub(crate) trees: Vec<DeepTree>,
}

/// Each question is followed by its branch for the bins outside its stretch, then by the other.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct DeepTree {
    nodes: Vec<Node>,
    votes: Vec<Vote>,
}

#[derive(Clone, Copy, PartialEq)]
struct Node {
    /// Or `LEAF`.
    field: u16,
    /// A leaf keeps the number of its votes in `span`.
    stretch: Stretch,
    /// The node for bins within the stretch, or a leaf's first vote.
    link: u32,
}

/// Class 0 gets what the others leave, so a leaf of two classes has one vote.
#[derive(Clone, Copy, PartialEq)]
struct Vote {
    class: u8,
    share: u16,
}

impl DeepTree {
    /// Returns its place, for [`link`](Self::link).
    pub(super) fn add_question(&mut self, field: usize, stretch: Stretch) -> usize {
        self.nodes.push(Node {
            field: field as u16,
            stretch,
            link: 0,
        });
        self.nodes.len() - 1
    }

    /// Makes the next node the branch for the bins within a question's stretch.
    pub(super) fn link(&mut self, question: usize) {
        self.nodes[question].link = self.nodes.len() as u32;
    }

    pub(super) fn add_leaf(&mut self, weights: &[f32]) {
        let (first, total) = (self.votes.len(), weights.iter().sum::<f32>());
        for (class, &weight) in (0..).zip(weights).skip(1) {
            if weight > 0.0 || weights.len() == 2 {
                let share = (weight / total * WHOLE as f32) as u16;
                self.votes.push(Vote { class, share });
            }
        }
        self.end_leaf(first);
    }

    fn end_leaf(&mut self, first_vote: usize) {
        self.nodes.push(Node {
            field: LEAF,
            stretch: Stretch::new(0, self.votes.len() - first_vote),
            link: first_vote as u32,
        });
    }

    pub(super) fn shrink(&mut self) {
        self.nodes.shrink_to_fit();
        self.votes.shrink_to_fit();
    }

    /// Finds the leaf of each of `rows`, as pairs of row and leaf. `bins` has one field after
    /// another, each `stride` long.
    pub(super) fn walk(
        &self,
        bins: &[u8],
        stride: usize,
        rows: &[u32],
        arrived: &mut Vec<[u32; 2]>,
    ) {
        let last_field = bins.len() / stride.max(1) - 1;
        let step = |[row, place]: [u32; 2]| {
            let node = self.nodes[place as usize];
            let bin = bins[usize::from(node.field).min(last_field) * stride + row as usize];
            let next = select_unpredictable(node.stretch.holds(bin), node.link, place + 1);
            [row, select_unpredictable(node.field == LEAF, place, next)]
        };
        arrived.clear();
        let mut walking = Vec::with_capacity(WALKERS);
        for rows in rows.chunks(WALKERS) {
            walking.extend(rows.iter().map(|&row| [row, 0]));
            let mut done = arrived.len();
            arrived.resize(done + rows.len() + 1, [0; 2]);
            while !walking.is_empty() {
                // All take one step before any takes the next, so that no step waits or branches.
                for _ in 0..STEPS {
                    walking
                        .iter_mut()
                        .for_each(|walker| *walker = step(*walker));
                }
                let mut still = 0;
                for at in 0..walking.len() {
                    let walker = walking[at];
                    let is_leaf = self.nodes[walker[1] as usize].field == LEAF;
                    (walking[still], arrived[done]) = (walker, walker);
                    (still, done) = (still + usize::from(!is_leaf), done + usize::from(is_leaf));
                }
                walking.truncate(still);
            }
            arrived.truncate(done);
        }
    }

    /// Adds to `tally`, which has `classes` places for each row. Place 0 counts all the votes.
    pub(super) fn vote(&self, arrived: &[[u32; 2]], classes: usize, tally: &mut [u32]) {
        for &[row, leaf] in arrived {
            let tally = &mut tally[row as usize * classes..][..classes];
            tally[0] += WHOLE;
            for vote in self.votes_of(self.nodes[leaf as usize]) {
                tally[usize::from(vote.class)] += u32::from(vote.share);
            }
        }
    }

    fn votes_of(&self, leaf: Node) -> &[Vote] {
        &self.votes[leaf.link as usize..][..usize::from(leaf.stretch.span)]
    }
}

/// One row's probabilities, from its tally.
pub(super) fn shares(tally: &[u32]) -> impl Iterator<Item = f64> {
    let others: u32 = tally[1..].iter().sum();
    let all = f64::from(tally[0].max(others));
    let votes = std::iter::once(tally[0].saturating_sub(others)).chain(tally[1..].iter().copied());
    votes.map(move |votes| f64::from(votes) / all)
}

impl Learned for Woods {
    fn score(&self, records: &Array2<f64>, scores: &mut Array2<f64>) -> Result<()> {
        let classes = scores.ncols();
        // Large blocks pay for bringing each tree into the cache.
        let block = (records.nrows().div_ceil(2 * rayon::current_num_threads())).clamp(256, 16_384);
        score_in_blocks(&self.fields, records, scores, block, |bins, count| {
            let (bins, rows) = (bins.concat(), Vec::from_iter(0..count as u32));
            let (mut tally, mut arrived) = (vec![0; count * classes], Vec::new());
            for tree in &self.trees {
                checkpoint();
                tree.walk(&bins, count, &rows, &mut arrived);
                tree.vote(&arrived, classes, &mut tally);
            }
            tally.chunks_exact(classes).flat_map(shares).collect()
        });
        Ok(())
    }

    fn is_consistent(&self, features: usize, classes: usize) -> bool {
        let sound = |tree: &DeepTree| {
            tree.nodes.iter().all(|&node| match node.field {
                LEAF => {
                    let votes = tree.votes_of(node).iter();
                    votes
                        .clone()
                        .all(|vote| (1..classes).contains(&usize::from(vote.class)))
                        && votes.map(|vote| u32::from(vote.share)).sum::<u32>() <= WHOLE + 1
                }
                field => usize::from(field) < self.fields.len(),
            })
        };
        (1..=MOST_TREES).contains(&self.trees.len())
            && !self.fields.is_empty()
            && self.gains.len() == self.fields.len()
            && self
                .fields
                .iter()
                .all(|field| field.is_consistent(features))
            && self.trees.iter().all(sound)
    }
}

/// The links are not saved: they follow from the order, so no file can make them point astray.
impl Packed for DeepTree {
    fn pack(&self, bytes: &mut Vec<u8>) {
        for &node in &self.nodes {
            bytes.extend(node.field.to_le_bytes());
            bytes.push(node.stretch.span);
            if node.field != LEAF {
                bytes.push(node.stretch.low);
                continue;
            }
            for vote in self.votes_of(node) {
                bytes.push(vote.class);
                bytes.extend(vote.share.to_le_bytes());
            }
        }
    }

    fn unpack(bytes: &mut &[u8]) -> Option<Self> {
        let (mut tree, mut open) = (Self::default(), Vec::new());
        loop {
            let (field, [span]) = (u16::from_le_bytes(take(bytes)?), take(bytes)?);
            if field != LEAF {
                let [low] = take(bytes)?;
                open.push(tree.add_question(field.into(), Stretch { low, span }));
                continue;
            }
            let first = tree.votes.len();
            for _ in 0..span {
                let ([class], share) = (take(bytes)?, u16::from_le_bytes(take(bytes)?));
                tree.votes.push(Vote { class, share });
            }
            tree.end_leaf(first);
            match open.pop() {
                Some(question) => tree.link(question),
                None => return Some(tree),
            }
        }
    }
}
