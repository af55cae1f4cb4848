use std::collections::HashSet;

use rand::Rng;

use super::{Folding, Folds, Resampler, Rows, take};
use crate::prep::seeded;

/// Uneven strata, and a number for each row that serves as its group or its time.
fn cases() -> impl Iterator<Item = (Resampler, Vec<usize>, Vec<u32>)> {
    (0..200).map(|seed| {
        let mut random = seeded(seed);
        let (rows, units) = (random.gen_range(2..200), random.gen_range(1..60));
        let stratum = |_| (random.r#gen::<f64>().powi(4) * 3.0) as usize;
        let strata = Vec::from_iter((0..rows).map(stratum));
        let numbers = Vec::from_iter((0..rows).map(|_| random.gen_range(0..units)));
        (Resampler::new(&strata, seed), strata, numbers)
    })
}

fn set<T: Copy + Eq + std::hash::Hash>(values: &[T], rows: &[usize]) -> HashSet<T> {
    take(values, rows).into_iter().collect()
}

fn every_kind(resampler: &Resampler) -> [Folds; 4] {
    let keys = Vec::from_iter((0..resampler.sample(usize::MAX).len() as u64).rev());
    [
        resampler.folds(5),
        resampler.validation(4),
        resampler.folds_by_key(5, &keys),
        resampler.cross_fitting(5),
    ]
}

#[test]
fn a_group_is_never_on_both_sides() {
    let mut checked = 0;
    for (plain, _, groups) in cases() {
        let resampler = plain.with_groups(Some(groups.clone().into()));
        let all = every_kind(&resampler);
        let folds = all.iter().flat_map(Folds::iter);
        for rows in folds.chain([resampler.holdout(0.7)]) {
            assert!(set(&groups, rows.train()).is_disjoint(&set(&groups, rows.test())));
            checked += 1;
        }
    }
    assert!(checked > 2_000);
}

#[test]
fn in_time_every_training_row_is_earlier_than_every_validation_row() {
    let (mut in_time, mut shuffled) = (0, 0);
    for (plain, _, times) in cases() {
        let resampler = plain.with_times(Some(times.clone().into()));
        let is_earlier = |rows: Rows| {
            let first_tested = take(&times, rows.test()).into_iter().min();
            let mut trained = take(&times, rows.train()).into_iter();
            trained.all(|time| first_tested.is_none_or(|first| time < first))
        };
        assert!(is_earlier(resampler.holdout(0.7)));
        for folds in every_kind(&resampler) {
            match folds.folding() {
                Folding::InTime => in_time += 1,
                _ => shuffled += 1,
            }
            assert!(folds.folding() != Folding::InTime || folds.iter().all(is_earlier));
        }
    }
    assert!(in_time > 10 * shuffled, "{in_time} and {shuffled}");
}

#[test]
fn every_fold_trains_on_every_stratum_and_validates_some_row() {
    for (plain, strata, numbers) in cases() {
        let grouped = plain.clone().with_groups(Some(numbers.clone().into()));
        let timed = plain.clone().with_times(Some(numbers.into()));
        for resampler in [plain, grouped, timed] {
            for rows in every_kind(&resampler)[..3].iter().flat_map(Folds::iter) {
                assert_eq!(set(&strata, rows.train()), strata.iter().copied().collect());
                assert!(!rows.test().is_empty());
            }
        }
    }
}

#[test]
fn cross_fitting_validates_each_row_once() {
    for (plain, strata, numbers) in cases() {
        let grouped = plain.clone().with_groups(Some(numbers.clone().into()));
        let timed = plain.clone().with_times(Some(numbers.into()));
        for resampler in [plain, grouped, timed] {
            let folds = resampler.cross_fitting(5);
            let mut tested = Vec::from_iter(folds.iter().flat_map(|rows| rows.test));
            tested.sort_unstable();
            assert_eq!(tested, Vec::from_iter(0..strata.len()));
        }
    }
}

#[test]
fn folds_in_time_are_the_later_half_and_wait_for_a_late_stratum() {
    let blocks = |late_row: usize| {
        let strata = Vec::from_iter((0..100).map(|row| usize::from(row == late_row)));
        let resampler = Resampler::new(&strata, 1).with_times(Some((0..100).collect()));
        let folds = resampler.folds(5);
        let starts = Vec::from_iter(folds.iter().map(|rows| rows.test[0]));
        (folds.folding() == Folding::InTime).then_some(starts)
    };
    assert_eq!(blocks(3), Some(vec![90, 80, 70, 60, 50]));
    assert_eq!(blocks(74), Some(vec![90, 80, 75]));
    assert_eq!(blocks(98), None);
}
