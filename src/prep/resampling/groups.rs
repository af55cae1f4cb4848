//! Assigning whole groups to parts, and permuting labels among groups.

use std::collections::HashSet;

use rand::Rng;
use rand::seq::SliceRandom;

use crate::base::interrupt::checkpoint;
use crate::base::{SortShort, sort_rows};
use crate::prep::common::seeded;

/// Each row's part, when whole groups are assigned to parts that should hold these `shares` of every
/// class. No part is left empty while there are as many groups as parts.
pub(super) fn assign_groups(
    groups: &[u32],
    labels: &[usize],
    shares: &[f64],
    seed: u64,
) -> Vec<usize> {
    let classes = labels.iter().max().map_or(0, |last| last + 1);
    let mut totals = vec![0usize; classes];
    labels.iter().for_each(|&label| totals[label] += 1);
    let mut random = seeded(seed);
    let mut waiting = Vec::new();
    for rows in Members::of(groups).0 {
        let mut own = Vec::from_iter(rows.iter().map(|&row| labels[row]));
        own.sort_unstable();
        let held: Vec<(usize, f64)> = (own.chunk_by(|a, b| a == b))
            .map(|run| (run[0], run.len() as f64 / totals[run[0]] as f64))
            .collect();
        // A group that holds much of a class tends to go early, while others can still make up for it.
        let weight = held.iter().map(|&(_, share)| share).fold(0.0, f64::max);
        waiting.push((weight * random.r#gen::<f64>(), rows, held));
    }
    waiting.sort_short_by(|a, b| b.0.total_cmp(&a.0));

    let mut filled = vec![vec![0.0; classes]; shares.len()];
    let (mut sizes, mut empty) = (vec![0; shares.len()], shares.len());
    let mut part_of = vec![0; labels.len()];
    for (assigned, (_, rows, held)) in waiting.iter().enumerate() {
        checkpoint();
        let fullness = |part: usize| {
            let of_class =
                |&(class, share): &(usize, f64)| share * (filled[part][class] + share / 2.0);
            let of_classes: f64 = held.iter().map(of_class).sum();
            (of_classes / shares[part], sizes[part] as f64 / shares[part])
        };
        let only_empty = waiting.len() - assigned <= empty;
        let open = (0..shares.len()).filter(|&part| !only_empty || sizes[part] == 0);
        let emptiest = (open.map(|part| (fullness(part), part)))
            .reduce(|best, next| if next < best { next } else { best });
        let part = emptiest.map_or(0, |(_, part)| part);
        empty -= usize::from(sizes[part] == 0);
        sizes[part] += rows.len();
        for &(class, share) in held {
            filled[part][class] += share;
        }
        for &row in rows {
            part_of[row] = part;
        }
    }
    part_of
}

/// The rows of each group.
pub(crate) struct Members(pub(crate) Vec<Vec<usize>>);

impl Members {
    pub(crate) fn of(groups: &[u32]) -> Self {
        let mut rows: Vec<usize> = (0..groups.len()).collect();
        sort_rows(&mut rows, &|row| groups[row].into());
        let members = rows.chunk_by(|&a, &b| groups[a] == groups[b]);
        Self(members.map(<[usize]>::to_vec).collect())
    }

    /// Shuffles labels among groups: each draws its rows' labels from those of another, so that
    /// rows that shared a label still do.
    pub(crate) fn swap_labels(&self, labels: &[usize], into: &mut [usize], random: &mut impl Rng) {
        let mut donors: Vec<&Vec<usize>> = self.0.iter().collect();
        donors.shuffle(random);
        for (rows, donor) in self.0.iter().zip(donors) {
            for &row in rows {
                into[row] = labels[donor[random.gen_range(0..donor.len())]];
            }
        }
    }
}

/// The labels permuted at random: among the groups, unless that would lose a class.
pub(in crate::prep) fn permute_labels(
    labels: &[usize],
    groups: Option<&[u32]>,
    random: &mut impl Rng,
) -> Vec<usize> {
    let mut permuted = labels.to_vec();
    if let Some(groups) = groups {
        Members::of(groups).swap_labels(labels, &mut permuted, random);
        let classes = |labels: &[usize]| labels.iter().collect::<HashSet<_>>().len();
        if classes(&permuted) == classes(labels) {
            return permuted;
        }
        permuted.copy_from_slice(labels);
    }
    permuted.shuffle(random);
    permuted
}

/// The row from which each of `rows` rows takes its target: one of another group, if there are groups.
pub(in crate::prep) fn permute_rows(
    rows: usize,
    groups: Option<&[u32]>,
    random: &mut impl Rng,
) -> Vec<usize> {
    let mut donors = Vec::from_iter(0..rows);
    match groups {
        Some(groups) => Members::of(groups).swap_labels(&donors.clone(), &mut donors, random),
        None => donors.shuffle(random),
    }
    donors
}

pub(in crate::prep) fn count_groups(groups: &[u32]) -> usize {
    groups.iter().collect::<HashSet<_>>().len()
}

/// The size of the group of an average row. It is the design effect if a group's rows are all alike.
pub(crate) fn rows_per_group(groups: Option<&[u32]>) -> f64 {
    let Some(groups) = groups.filter(|groups| !groups.is_empty()) else {
        return 1.0;
    };
    let sizes = Members::of(groups).0.into_iter().map(|rows| rows.len());
    sizes.map(|size| (size * size) as f64).sum::<f64>() / groups.len() as f64
}
