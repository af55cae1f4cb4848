//! Counts a node's rows by class and bin.

use crate::model::numerics::binning::Binned;

/// The rows of one class in a node. A class with no rows there has no group.
pub(super) struct Group<'a> {
    pub(super) class: usize,
    pub(super) rows: &'a [u32],
}

/// Cuts rows that are in order of class, given each class's count.
pub(super) fn groups<'a>(mut rows: &'a [u32], counts: &[usize]) -> Vec<Group<'a>> {
    let mut groups = Vec::new();
    for (class, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
        let (own, rest) = rows.split_at(count);
        groups.push(Group { class, rows: own });
        rows = rest;
    }
    groups
}

/// A bit for each bin that holds a row.
pub(super) type Occupied = [u64; 4];

/// One feature's counts for each group. Whoever reads a count clears it for the next feature.
pub(super) struct Histogram {
    pub(super) counts: Vec<[u32; 256]>,
}

impl Histogram {
    pub(super) fn new(groups: usize) -> Self {
        Self {
            counts: vec![[0; 256]; groups],
        }
    }

    pub(super) fn fill(&mut self, feature: &Binned, groups: &[Group], rows: usize) -> Occupied {
        let (mut occupied, width) = ([0; 4], feature.width());
        for (group, counts) in groups.iter().zip(&mut self.counts) {
            if rows < 2 * width {
                for &row in group.rows {
                    let bin = usize::from(feature.bins[row as usize]);
                    counts[bin] += 1;
                    occupied[bin / 64] |= 1 << (bin % 64);
                }
            } else {
                count_bins(feature, group.rows, counts);
                mark(&counts[..width], &mut occupied);
            }
        }
        occupied
    }

    pub(super) fn copy(&mut self, tally: &Tally, groups: &[Group]) -> Occupied {
        let mut occupied = [0; 4];
        for (group, counts) in groups.iter().zip(&mut self.counts) {
            let kept = tally.of(group.class);
            counts[..kept.len()].copy_from_slice(kept);
            mark(kept, &mut occupied);
        }
        occupied
    }
}

/// One feature's counts for every class, kept so that a node's larger child need not be counted:
/// it is the node less the smaller child.
pub(super) struct Tally {
    counts: Vec<u32>,
    width: usize,
}

impl Tally {
    pub(super) fn new(feature: &Binned, groups: &[Group], classes: usize) -> Self {
        let width = feature.width();
        let mut counts = vec![0; classes * width];
        for group in groups {
            let mut own = [0; 256];
            count_bins(feature, group.rows, &mut own);
            counts[group.class * width..][..width].copy_from_slice(&own[..width]);
        }
        Self { counts, width }
    }

    fn of(&self, class: usize) -> &[u32] {
        &self.counts[class * self.width..][..self.width]
    }

    pub(super) fn subtract(&mut self, part: &Self) {
        for (count, part) in self.counts.iter_mut().zip(&part.counts) {
            *count -= part;
        }
    }

    /// Each class's rows in the bins up to `last`.
    pub(super) fn up_to(&self, last: usize) -> Vec<usize> {
        let sum = |counts: &[u32]| counts[..=last].iter().sum::<u32>() as usize;
        self.counts.chunks(self.width).map(sum).collect()
    }
}

fn mark(counts: &[u32], occupied: &mut Occupied) {
    for (bin, &count) in counts.iter().enumerate() {
        occupied[bin / 64] |= u64::from(count > 0) << (bin % 64);
    }
}

/// `counts` starts empty.
fn count_bins(feature: &Binned, rows: &[u32], counts: &mut [u32; 256]) {
    const COPIES: usize = 4;
    let bin = |&row: &u32| feature.bins[row as usize];
    if feature.width() == 2 {
        let ones: u32 = rows.iter().map(bin).map(u32::from).sum();
        counts[..2].copy_from_slice(&[rows.len() as u32 - ones, ones]);
        return;
    }
    // Neighbouring rows often share a bin, and one counter would make each wait for the last.
    let (blocks, rest) = if rows.len() >= 1_024 {
        rows.as_chunks::<COPIES>()
    } else {
        (&[][..], rows)
    };
    if !blocks.is_empty() {
        let mut copies = [[0u32; COPIES]; 256];
        for block in blocks {
            for (copy, row) in block.iter().enumerate() {
                copies[usize::from(bin(row))][copy] += 1;
            }
        }
        for (count, copies) in counts.iter_mut().zip(copies) {
            *count = copies.iter().sum();
        }
    }
    for row in rest {
        counts[usize::from(bin(row))] += 1;
    }
}
