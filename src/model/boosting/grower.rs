//! Grows one tree, always splitting the leaf that gains most.

use fearless_simd::{Level, Simd, dispatch};
use rand::Rng;

use rayon::prelude::*;

use super::cut::{Cut, Histogram, NOISE_STARTS, Rules, Scan};
use super::histogram::{Pass, Sums, Tally};
use super::loss::{Gradients, Output};
use super::plan::Plan;
use super::table::{PART, Table};
use super::trees::{SmallTree, Split};
use crate::base::interrupt::checkpoint;
use crate::model::ensemble::chance::below;
use crate::prep::seeded;

/// In log-odds, before the rate. Where the loss is nearly flat, a second-order step has no bound.
const LONGEST_STEP: f32 = 10.0;
/// As a curvature: a dozen undecided rows have this much.
const SMOOTHING: f32 = 3.0;
/// As a multiple of what a split gains by chance.
const CATEGORY_COST: f32 = 0.65;
/// Less than this is not worth a split, however small the errors have become.
const LEAST_MERIT: f32 = 0.005;

/// Working room that serves tree after tree.
pub(super) struct Grower<'a> {
    table: &'a Table,
    plan: &'a Plan,
    gradients: Gradients,
    tally: Tally,
    scan: Scan,
    /// One for each leaf.
    histograms: Vec<Vec<Sums>>,
    fields: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Leaf {
    total: Sums,
    depth: usize,
    cut: Option<Cut>,
}

pub(super) struct Grown {
    pub(super) tree: SmallTree,
    /// Of each split.
    pub(super) gains: Vec<f32>,
}

impl<'a> Grower<'a> {
    pub(super) fn new(table: &'a Table, plan: &'a Plan) -> Self {
        Self {
            table,
            plan,
            gradients: Gradients::new(table.rows()),
            tally: Tally::new(table),
            scan: Scan::new(),
            histograms: vec![Vec::new(); plan.leaves],
            fields: Vec::new(),
        }
    }

    /// Fits a tree to the errors of `output`, and adds it to its log-odds.
    pub(super) fn grow(&mut self, learning: &[f32], output: &mut Output, seed: u64) -> Grown {
        let (table, plan, mut random) = (self.table, self.plan, seeded(seed));
        (self.gradients).draw(table, learning, output, plan.row_share, random.r#gen());
        let Gradients { unit, chance, .. } = self.gradients;
        let rules = Rules {
            min_leaf: plan.min_leaf.min(table.rows()) as i32,
            reg: (plan.reg as f32 / unit).clamp(1.0, 1e30),
            noise: plan.noise as f32 * chance / unit,
            smoothing: SMOOTHING / unit,
            category_cost: CATEGORY_COST * chance / unit,
        };
        self.scan.rules = rules;
        self.fields.clear();
        self.fields.extend(0..table.fields.len());

        let (leaves, splits, gains) = self.split_leaves(&mut random);
        let value = |leaf: &Leaf| {
            let step = -(leaf.total.slope() as f32) / (leaf.total.curvature() as f32 + rules.reg);
            plan.rate as f32 * step.clamp(-LONGEST_STEP, LONGEST_STEP)
        };
        let values = leaves.iter().map(value).collect();
        let tree = SmallTree { splits, values };
        let parts = (self.tally.leaves.par_chunks(PART)).zip(output.odds.par_chunks_mut(PART));
        parts.for_each(|(leaves, odds)| tree.add_values(leaves, odds));
        Grown { tree, gains }
    }

    fn split_leaves(&mut self, random: &mut impl Rng) -> (Vec<Leaf>, Vec<Split>, Vec<f32>) {
        let table = self.table;
        (self.tally).pass(table, &self.gradients, Pass::Root, &mut self.histograms[0]);
        let first_field = &self.histograms[0][..table.offsets[1] as usize];
        let total = first_field
            .iter()
            .fold(Sums::default(), |sum, &bin| sum + bin);
        let mut leaves = vec![Leaf {
            total,
            depth: 0,
            cut: None,
        }];
        leaves[0].cut = self.best_cut(0, &leaves[0], random);
        let (mut splits, mut gains) = (Vec::new(), Vec::new());
        while let Some((old, cut)) =
            most_promising(&leaves).filter(|_| leaves.len() < self.plan.leaves)
        {
            checkpoint();
            let (new, Leaf { total, depth, .. }) = (leaves.len(), leaves[old]);
            let child = |total| Leaf {
                total,
                depth: depth + 1,
                cut: None,
            };
            leaves[old] = child(total - cut.sums);
            leaves.push(child(cut.sums));
            gains.push(self.gain(total, cut.sums));
            let split = Split {
                leaf: old as u8,
                field: cut.field as u16,
                moved: cut.moved,
            };
            splits.push(split);

            // Only the smaller side is summed: the other is what remains of their parent.
            let goes_on = leaves.len() < self.plan.leaves
                && (self.may_split(&leaves[old]) || self.may_split(&leaves[new]));
            let smaller = if cut.sums.rows() <= total.rows() / 2 {
                new
            } else {
                old
            };
            let pass = Pass::Split {
                split: &split,
                new: new as u8,
                summed: goes_on.then_some(smaller as u8),
            };
            let (earlier, later) = self.histograms.split_at_mut(new);
            let (parent, part) = (&mut earlier[old], &mut later[0]);
            self.tally.pass(table, &self.gradients, pass, part);
            if goes_on {
                (parent.iter_mut().zip(&*part)).for_each(|(sum, &less)| *sum = *sum - less);
                if smaller == old {
                    std::mem::swap(parent, part);
                }
                for leaf in [old, new] {
                    leaves[leaf].cut = self.best_cut(leaf, &leaves[leaf], random);
                }
            }
        }
        (leaves, splits, gains)
    }

    fn gain(&self, total: Sums, side: Sums) -> f32 {
        let rules = &self.scan.rules;
        (rules.worth(side) + rules.worth(total - side) - rules.worth(total)) * self.gradients.unit
    }

    fn may_split(&self, leaf: &Leaf) -> bool {
        leaf.depth < self.plan.depth && leaf.total.rows() / 2 >= self.scan.rules.min_leaf
    }

    fn best_cut(&mut self, at: usize, leaf: &Leaf, random: &mut impl Rng) -> Option<Cut> {
        if !self.may_split(leaf) {
            return None;
        }
        let wanted = (self.plan.column_share * self.fields.len() as f64).ceil() as usize;
        let best =
            dispatch!(Level::new(), simd => self.try_fields(simd, at, leaf.total, wanted, random));
        best.filter(|cut| cut.merit > 0.0 && self.gain(leaf.total, cut.sums) > LEAST_MERIT)
    }

    /// Tries `wanted` fields at random, and more only while none can be split.
    #[inline(always)]
    fn try_fields<S: Simd>(
        &mut self,
        simd: S,
        leaf: usize,
        total: Sums,
        wanted: usize,
        random: &mut impl Rng,
    ) -> Option<Cut> {
        let (table, count, mut best) = (self.table, self.fields.len(), None);
        for tried in 0..count {
            if tried >= wanted && best.is_some() {
                break;
            }
            self.fields
                .swap(tried, tried + below(random, count - tried));
            let field = self.fields[tried];
            let bins = table.offsets[field] as usize..table.offsets[field + 1] as usize;
            let histogram = Histogram {
                field,
                bins: &self.histograms[leaf][bins],
                total,
                noise_start: below(random, NOISE_STARTS),
            };
            self.scan
                .improve(simd, &table.fields[field], &histogram, &mut best);
        }
        best
    }
}

fn most_promising(leaves: &[Leaf]) -> Option<(usize, Cut)> {
    let cuts = leaves.iter().enumerate();
    let cuts = cuts.filter_map(|(at, leaf)| Some((at, leaf.cut.as_ref()?)));
    let (at, cut) = cuts.max_by(|(_, a), (_, b)| a.merit.total_cmp(&b.merit))?;
    Some((at, *cut))
}
