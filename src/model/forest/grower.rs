//! Grows one tree on a bootstrap sample, trying a few fields at each node.

use fearless_simd::{Level, dispatch};
use rand::Rng;

use super::cut::{Counts, Cut, Drawn, Scan, minus, rows};
use super::trees::DeepTree;
use crate::base::interrupt::checkpoint;
use crate::model::ensemble::chance::below;
use crate::model::ensemble::fields::Field;
use crate::model::problem::Problem;
use crate::prep::seeded;

/// A larger sample costs more time and memory for each row, and adds next to nothing.
const MOST_DRAWS: usize = 300_000;

/// What all the trees of a forest grow from.
pub(super) struct Ground<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) fields: &'a [Field],
    /// One field after another.
    pub(super) bins: &'a [u8],
    /// Each row's group, numbered from 0 without holes, if whole groups must be drawn.
    pub(super) groups: Option<&'a [u32]>,
    pub(super) depth: usize,
    pub(super) min_leaf: usize,
    /// The fields tried at each node.
    pub(super) tries: usize,
    pub(super) extra: bool,
}

pub(super) struct Grown {
    pub(super) tree: DeepTree,
    /// Of each field.
    pub(super) gains: Vec<f64>,
    /// The rows that were not drawn.
    pub(super) left_out: Vec<u32>,
}

/// A node that is yet to be grown.
struct Bud<const N: usize> {
    start: usize,
    end: usize,
    counts: Counts<N>,
    depth: usize,
    /// The first this many fields of the order have one value in all its rows.
    constant: usize,
    /// The question that must link to it.
    parent: Option<usize>,
}

impl Ground<'_> {
    pub(super) fn grow(&self, seed: u64) -> Grown {
        let grow = match self.problem.classes() {
            ..=2 => Self::grow_for::<2>,
            3..=4 => Self::grow_for::<4>,
            5..=8 => Self::grow_for::<8>,
            9..=32 => Self::grow_for::<32>,
            _ => Self::grow_for::<128>,
        };
        grow(self, seed)
    }

    fn grow_for<const N: usize>(&self, seed: u64) -> Grown {
        let (problem, mut random) = (self.problem, seeded(seed));
        let (sample, left_out) = self.bootstrap(&mut random);
        let (mut weights, mut counts) = ([0.0; N], [0; N]);
        (weights.iter_mut().zip(&problem.class_weights))
            .for_each(|(own, &given)| *own = given as f32);
        for drawn in &sample {
            counts[usize::from(drawn.class)] += i32::from(drawn.times);
        }
        let mut scan = Scan::new(weights, self.min_leaf.min(problem.rows()) as i32);
        let mut order = Vec::from_iter(0..self.fields.len());
        let (mut tree, mut gains) = (DeepTree::default(), vec![0.0; self.fields.len()]);
        let mut buds = vec![Bud {
            start: 0,
            end: sample.len(),
            counts,
            depth: 0,
            constant: 0,
            parent: None,
        }];
        let (mut spare, mut sample, level) = (sample.clone(), sample, Level::new());
        while let Some(mut bud) = buds.pop() {
            checkpoint();
            if let Some(question) = bud.parent {
                tree.link(question);
            }
            let own = &mut sample[bud.start..bud.end];
            let all = rows(&bud.counts);
            let may_split =
                bud.depth < self.depth && all / 2 >= scan.min_leaf && !bud.counts.contains(&all);
            let cut = may_split.then(|| {
                dispatch!(level, _ => self.best_cut(&mut scan, own, &mut bud, &mut order, &mut random))
            });
            let Some(cut) = cut.flatten() else {
                tree.add_leaf(&scan.weighed(&bud.counts)[..problem.classes()]);
                continue;
            };
            gains[cut.field] += f64::from((cut.purity - scan.purity(&bud.counts)).max(0.0));
            let middle = bud.start + self.part(&cut, own, &mut spare);
            let (parent, depth) = (
                Some(tree.add_question(cut.field, cut.stretch)),
                bud.depth + 1,
            );
            let outside = minus(bud.counts, &cut.within);
            buds.push(Bud {
                start: middle,
                counts: cut.within,
                depth,
                parent,
                ..bud
            });
            buds.push(Bud {
                end: middle,
                counts: outside,
                depth,
                parent: None,
                ..bud
            });
        }
        tree.shrink();
        Grown {
            tree,
            gains,
            left_out,
        }
    }

    fn bootstrap(&self, random: &mut impl Rng) -> (Vec<Drawn>, Vec<u32>) {
        let count = self.problem.rows();
        let draws = count.min(MOST_DRAWS);
        let times = match self.groups {
            None => draw(count, draws, random),
            Some(groups) => {
                let units = groups.iter().max().map_or(0, |&last| last as usize + 1);
                let times = draw(units, (units * draws).div_ceil(count), random);
                groups.iter().map(|&group| times[group as usize]).collect()
            }
        };
        let (mut sample, mut left_out, mut kept) =
            (vec![Drawn::default(); count], vec![0; count], 0);
        for (row, (&times, &label)) in times.iter().zip(self.problem.labels).enumerate() {
            sample[kept] = Drawn {
                row: row as u32,
                class: label as u8,
                times,
            };
            left_out[row - kept] = row as u32;
            kept += usize::from(times > 0);
        }
        sample.truncate(kept);
        left_out.truncate(count - kept);
        (sample, left_out)
    }

    fn bins_of(&self, field: usize) -> &[u8] {
        &self.bins[field * self.problem.rows()..][..self.problem.rows()]
    }

    /// Fields with one value do not count as tried, and move to the front of `order`.
    #[inline(always)]
    fn best_cut<const N: usize>(
        &self,
        scan: &mut Scan<N>,
        sample: &[Drawn],
        bud: &mut Bud<N>,
        order: &mut [usize],
        random: &mut impl Rng,
    ) -> Option<Cut<N>> {
        let mut best: Option<Cut<N>> = None;
        for next in bud.constant..order.len() {
            if next - bud.constant >= self.tries && (best.is_some() || !self.extra) {
                break;
            }
            order.swap(next, next + below(random, order.len() - next));
            let (at, field) = (order[next], &self.fields[order[next]]);
            if !scan.count(self.bins_of(at), field.width(), sample) {
                order.swap(next, bud.constant);
                bud.constant += 1;
            } else if let Some(cut) =
                scan.cut((at, field), &bud.counts, self.extra.then_some(&mut *random))
                && best.as_ref().is_none_or(|best| cut.purity > best.purity)
            {
                best = Some(Cut {
                    within: scan.within(cut.stretch),
                    ..cut
                });
            }
        }
        best
    }

    /// Moves the rows within the cut's stretch to the end, and counts the others. Both keep their
    /// order, so that their bins are read in one direction.
    fn part<const N: usize>(
        &self,
        cut: &Cut<N>,
        sample: &mut [Drawn],
        spare: &mut [Drawn],
    ) -> usize {
        let (bins, mut outside) = (self.bins_of(cut.field), 0);
        for at in 0..sample.len() {
            let drawn = sample[at];
            (sample[outside], spare[at - outside]) = (drawn, drawn);
            outside += usize::from(!cut.stretch.holds(bins[drawn.row as usize]));
        }
        let within = &mut sample[outside..];
        within.copy_from_slice(&spare[..within.len()]);
        outside
    }
}

/// How often each of `units` comes up.
fn draw(units: usize, draws: usize, random: &mut impl Rng) -> Vec<u8> {
    let mut times = vec![0u8; units];
    for _ in 0..draws {
        let times = &mut times[below(random, units)];
        *times = times.saturating_add(1);
    }
    times
}
