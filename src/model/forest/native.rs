//! Grows the trees side by side, and has each answer the rows that it did not draw.

use std::sync::Mutex;

use rand::Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::grower::Ground;
use super::trees::{Woods, shares};
use crate::model::ensemble::fields::{Field, MOST_BINS, bin_all};
use crate::model::numerics::tiles::columns;
use crate::model::problem::{Fitted, Problem};
use crate::prep::{Variable, seeded};

const DEFAULT_TREES: usize = 100;
/// The out-of-bag accuracy is measured on about this many rows at most.
const MOST_CHECKED: usize = 100_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ForestSpec {
    pub(crate) trees: Option<usize>,
    pub(crate) extra: bool,
    pub(crate) min_leaf: Option<usize>,
    pub(crate) depth: Option<usize>,
    pub(crate) column_share: Option<f64>,
}

pub(super) fn fit(
    spec: &ForestSpec,
    problem: &Problem,
    variables: &[Variable],
    groups: Option<&[u32]>,
) -> Fitted<Woods> {
    let (rows, classes, columns) = (problem.rows(), problem.classes(), columns(problem.records));
    let fields = Field::all(&columns, variables, MOST_BINS, problem.seed);
    let bins = bin_all(&fields, &columns, rows).concat();
    let count = fields.len() as f64;
    let groups = groups.map(renumbered);
    let ground = Ground {
        groups: groups.as_deref(),
        problem,
        fields: &fields,
        bins: &bins,
        depth: spec.depth.unwrap_or(usize::MAX),
        min_leaf: spec.min_leaf.unwrap_or((rows / 5_000).clamp(1, 5)),
        tries: (spec
            .column_share
            .map_or(count.sqrt(), |share| share * count)
            .round() as usize)
            .max(1),
        extra: spec.extra,
    };
    let mut random = seeded(problem.seed);
    let seeds = (0..spec.trees.unwrap_or(DEFAULT_TREES)).map(|_| random.r#gen());
    let tally = Mutex::new(vec![0; rows * classes]);
    // A row is checked if its hash is at most this, so the choice follows no pattern in the table.
    let checked = (f64::from(u32::MAX) * MOST_CHECKED as f64 / rows as f64) as u32;
    let grow = |seed: u64| {
        let (mut grown, mut arrived) = (ground.grow(seed), Vec::new());
        if rows > MOST_CHECKED {
            grown
                .left_out
                .retain(|row| row.wrapping_mul(0x9E37_79B1) <= checked);
        }
        grown.tree.walk(&bins, rows, &grown.left_out, &mut arrived);
        _ = (tally.lock()).map(|mut tally| grown.tree.vote(&arrived, classes, &mut tally));
        (grown.tree, grown.gains)
    };
    let seeds = Vec::from_iter(seeds).into_par_iter().with_max_len(1);
    let (trees, gains): (Vec<_>, Vec<_>) = seeds.map(grow).unzip();
    let gain = |field: usize| gains.iter().map(|gains| gains[field]).sum();
    let gains = (0..fields.len()).map(gain).collect();

    let tally = tally.into_inner().unwrap_or_default();
    let mut fitted = Fitted::exactly(Woods {
        fields,
        gains,
        trees,
    });
    fitted.report.out_of_bag = accuracy(&tally, problem);
    fitted
}

/// A fold or a sample has only some of the table's groups.
fn renumbered(groups: &[u32]) -> Vec<u32> {
    let mut present = groups.to_vec();
    present.sort_unstable();
    present.dedup();
    let place = |group: &u32| present.partition_point(|other| other < group) as u32;
    groups.iter().map(place).collect()
}

/// Over the rows that some tree left out.
fn accuracy(tally: &[u32], problem: &Problem) -> Option<f64> {
    let (mut right, mut answered) = (0, 0);
    for (tally, &label) in tally.chunks_exact(problem.classes()).zip(problem.labels) {
        if tally[0] > 0 {
            let first_best =
                |best: (usize, f64), next: (usize, f64)| if next.1 > best.1 { next } else { best };
            right += usize::from(shares(tally).enumerate().fold((0, 0.0), first_best).0 == label);
            answered += 1;
        }
    }
    (answered > 0).then(|| right as f64 / f64::from(answered))
}
