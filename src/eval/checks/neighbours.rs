//! Finds test rows that were made from training rows: interpolated, as by SMOTE, or copied with noise.
//!
//! It looks at the nearest training rows of a sample of test rows, in standardised continuous features.

use std::collections::HashSet;

use super::messages;
use crate::base::interrupt::checkpoint;
use crate::base::{Notice, SortShort, parallel};
use crate::eval::metrics::ratio;
use crate::eval::resampling::sample_indices;
use crate::prep::{Data, take};

const NEIGHBOURS: usize = 16;
const MIN_TRAIN_ROWS: usize = 4 * NEIGHBOURS;
/// Both patterns survive in any subset of the features.
const MAX_FEATURES: usize = 12;
/// A continuous feature has this many different values in 200 rows.
const MIN_DISTINCT: usize = 25;
/// Short tables and very long ones get the fewest test rows, so that the check stays cheap.
const TEST_ROWS: (usize, usize) = (100, 400);
const DISTANCES: usize = 2_000_000;
/// Rows that differ in fewer features line up on any grid of values.
const MIN_MOVED: usize = 3;
const MIN_SHARE: f64 = 0.15;
const MIN_ROWS: usize = 8;
/// A pattern counts if it is this many times as frequent as in the rows that it is compared with.
const CONTRAST: f64 = 5.0;

pub(super) fn find(data: &Data) -> Option<Notice> {
    let points = Points::of(data)?;
    let (fewest, most) = TEST_ROWS;
    let affordable = (DISTANCES / data.train_rows()).min(data.train_rows() / 5);
    let ([trained, labels], count) = (data.classes_or_halves(), data.classes().len().max(2));
    let wanted = affordable.clamp(fewest, most) / count;
    let of_class = |class: usize| {
        let rows = Vec::from_iter((0..labels.len()).filter(|&row| labels[row] == class));
        let drawn = sample_indices(rows.len(), wanted.max(2 * MIN_ROWS), data.seed());
        let examine = |row: usize| points.examine(data, row, &|other| trained[other] != class);
        parallel::map(take(&rows, &drawn), examine)
    };
    let classes: Vec<Vec<Neighbourhood>> = (0..count).map(of_class).collect();
    interpolated(data, &classes).or_else(|| near_copies(&classes))
}

/// Oversampling leaves the commonest class alone, so some class must lack the pattern.
fn interpolated(data: &Data, classes: &[Vec<Neighbourhood>]) -> Option<Notice> {
    let counted = classes.iter().zip(data.classes());
    let counted = counted.filter(|(rows, _)| rows.len() >= 2 * MIN_ROWS);
    let mut shares = Vec::from_iter(counted.map(|(rows, class)| {
        let count = rows.iter().filter(|row| row.is_in_line).count();
        (ratio(count, rows.len()), count, class)
    }));
    shares.sort_short_by(|a, b| a.0.total_cmp(&b.0));
    let [(least, ..), .., (share, count, class)] = shares[..] else {
        return None;
    };
    (count >= MIN_ROWS && share >= MIN_SHARE.max(CONTRAST * least))
        .then(|| messages::interpolated(class, share))
}

/// Very near rows do harm only if they tell more of the label than other neighbours do.
fn near_copies(classes: &[Vec<Neighbourhood>]) -> Option<Notice> {
    let all = Vec::from_iter(classes.iter().flatten());
    let near = Vec::from_iter(all.iter().filter_map(|row| row.near_copy));
    let disagree = near.iter().filter(|copy| copy.has_other_label).count() as f64;
    let expected: f64 = near.iter().map(|copy| copy.other_labels_around).sum();
    let share = ratio(near.len(), all.len());
    (share >= MIN_SHARE && expected >= (MIN_ROWS as f64).max(CONTRAST * disagree))
        .then(|| messages::near_copies(share))
}

/// What the nearest training rows say of one test row.
struct Neighbourhood {
    /// Whether it lies on one straight line with two of them that share its class.
    is_in_line: bool,
    near_copy: Option<NearCopy>,
}

/// A training row that is far nearer than the other neighbours.
#[derive(Clone, Copy)]
struct NearCopy {
    has_other_label: bool,
    /// The share of the other neighbours that have another label.
    other_labels_around: f64,
}

/// The training rows in the chosen features, of shape features × rows.
struct Points {
    features: Vec<usize>,
    train: Vec<Vec<f32>>,
}

fn standardised(data: &Data, feature: usize, value: f64) -> f32 {
    let (mean, factor) = data.scaler().shift_and_factor(feature);
    ((value - mean) * factor) as f32
}

impl Points {
    fn of(data: &Data) -> Option<Self> {
        let records = data.train.records();
        let sample = sample_indices(records.nrows(), 200, data.seed());
        let is_continuous = |&feature: &usize| {
            let values = sample.iter().map(|&row| records[(row, feature)].to_bits());
            values.collect::<HashSet<_>>().len() >= MIN_DISTINCT
        };
        let columns = data.column_groups().into_iter().enumerate();
        let firsts = (columns.filter(|(column, _)| !data.is_target_encoded(*column)))
            .map(|(_, (_, features))| features.start);
        let continuous = Vec::from_iter(firsts.filter(is_continuous).take(10 * MAX_FEATURES));
        let chosen = sample_indices(continuous.len(), MAX_FEATURES, data.seed());
        let features = take(&continuous, &chosen);
        let column = |&feature: &usize| {
            let values = records.column(feature);
            (values
                .iter()
                .map(|&value| standardised(data, feature, value)))
            .collect()
        };
        (features.len() >= 2 && records.nrows() >= MIN_TRAIN_ROWS).then(|| Self {
            train: features.iter().map(column).collect(),
            features,
        })
    }

    /// `differs` says whether a training row is of another class than this test `row`.
    fn examine(&self, data: &Data, row: usize, differs: &dyn Fn(usize) -> bool) -> Neighbourhood {
        checkpoint();
        let values = data.test.records();
        let features = self.features.iter();
        let point = Vec::from_iter(features.map(|&at| standardised(data, at, values[(row, at)])));
        let nearest = self.nearest(&point);
        let direction = |&(squared, row): &(f32, usize)| -> Vec<f32> {
            let coordinates = self.train.iter().zip(&point);
            (coordinates.map(|(all, own)| (all[row] - own) / squared.sqrt())).collect()
        };
        let alike = nearest.iter().filter(|(_, row)| !differs(*row));
        Neighbourhood {
            is_in_line: self.features.len() >= MIN_MOVED
                && self.any_two_in_line(alike.map(|one| (one.0, direction(one))).collect()),
            near_copy: match nearest[..] {
                [(first, copy), ref others @ .., (last, _)]
                    if first < last * self.near_ratio().powi(2) =>
                {
                    let around = others.iter().filter(|(_, row)| differs(*row)).count();
                    Some(NearCopy {
                        has_other_label: differs(copy),
                        other_labels_around: ratio(around, others.len()),
                    })
                }
                _ => None,
            },
        }
    }

    /// One independent row in a hundred has a first neighbour this much nearer than its last. The
    /// cap allows for correlated features, which fill fewer dimensions than their number.
    fn near_ratio(&self) -> f32 {
        let chance = 0.01 / NEIGHBOURS as f32;
        chance.powf(1.0 / self.features.len() as f32).min(0.15)
    }

    /// `neighbours` have a squared distance, and a direction of length 1.
    fn any_two_in_line(&self, neighbours: Vec<(f32, Vec<f32>)>) -> bool {
        // The fewer the dimensions, the likelier is a small angle by chance.
        let sine = (2e-4_f32.powf(1.0 / (self.features.len() - 1) as f32)).min(0.04);
        neighbours.iter().enumerate().any(|(at, (squared, a))| {
            let moved = a.iter().filter(|step| step.abs() > 2.0 * sine).count();
            let in_line = |(other, b): &(f32, Vec<f32>)| {
                let cosine: f32 = a.iter().zip(b).map(|(a, b)| a * b).sum();
                let is_same_place = cosine > 0.0 && *squared > 0.8 * other;
                1.0 - cosine * cosine < sine * sine && !is_same_place
            };
            moved >= MIN_MOVED && neighbours[at + 1..].iter().any(in_line)
        })
    }

    /// Squared distances and rows, the nearest first. Equal rows are left to the check for duplicates.
    fn nearest(&self, point: &[f32]) -> Vec<(f32, usize)> {
        const BLOCK: usize = 512;
        let rows = self.train[0].len();
        let (mut nearest, mut bound) = (Vec::<(f32, usize)>::new(), f32::MAX);
        for start in (0..rows).step_by(BLOCK) {
            let squares = &mut [0.0; BLOCK][..BLOCK.min(rows - start)];
            for (values, own) in self.train.iter().zip(point) {
                for (sum, value) in squares.iter_mut().zip(&values[start..]) {
                    *sum += (value - own) * (value - own);
                }
            }
            for (row, &squared) in (start..).zip(&*squares) {
                if squared < bound && squared > 0.0 {
                    let place = nearest.partition_point(|other| other.0 <= squared);
                    nearest.insert(place, (squared, row));
                    nearest.truncate(NEIGHBOURS);
                    bound = nearest.get(NEIGHBOURS - 1).map_or(bound, |last| last.0);
                }
            }
        }
        nearest
    }
}
