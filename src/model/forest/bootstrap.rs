//! Draws the bootstrap sample of one tree.
//!
//! Shapes: `targets` and `groups` have an entry for each training row.

use rand::Rng;

use crate::model::cart::criterion::Sample;
use crate::model::numerics::random::below;

/// A larger sample costs more time and memory for each row, and adds next to nothing.
const MAX_DRAWS: usize = 300_000;

/// Returns the samples, and the out-of-bag rows. With `groups`, whole groups are drawn.
pub(super) fn bootstrap<T: Copy + Default>(
    targets: impl ExactSizeIterator<Item = T>,
    groups: Option<&[u32]>,
    random: &mut impl Rng,
) -> (Vec<Sample<T>>, Vec<u32>) {
    let rows = targets.len();
    let draws = rows.min(MAX_DRAWS);
    let counts = match groups {
        None => draw(rows, draws, random),
        Some(groups) => {
            let units = groups.iter().max().map_or(0, |&last| last as usize + 1);
            let counts = draw(units, (units * draws).div_ceil(rows), random);
            groups.iter().map(|&group| counts[group as usize]).collect()
        }
    };
    let (mut samples, mut out_of_bag, mut kept) = (vec![Sample::default(); rows], vec![0; rows], 0);
    for (row, (&count, target)) in counts.iter().zip(targets).enumerate() {
        samples[kept] = Sample {
            row: row as u32,
            target,
            count,
        };
        out_of_bag[row - kept] = row as u32;
        kept += usize::from(count > 0);
    }
    samples.truncate(kept);
    out_of_bag.truncate(rows - kept);
    (samples, out_of_bag)
}

/// Numbers the groups from 0 without holes, as [`bootstrap`] needs. A fold has only some of them.
pub(super) fn renumbered(groups: &[u32]) -> Vec<u32> {
    let mut present = groups.to_vec();
    present.sort_unstable();
    present.dedup();
    let place = |group: &u32| present.partition_point(|other| other < group) as u32;
    groups.iter().map(place).collect()
}

/// How often each of `units` comes up.
fn draw(units: usize, draws: usize, random: &mut impl Rng) -> Vec<u8> {
    let mut counts = vec![0u8; units];
    for _ in 0..draws {
        let count = &mut counts[below(random, units)];
        *count = count.saturating_add(1);
    }
    counts
}
