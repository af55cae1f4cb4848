//! Whatever divides the training rows again follows the split.

use std::sync::{Arc, Mutex};

use cotejo::prelude::*;
use rand::Rng;

use crate::toy::{self, answer, said};

/// Rows in no order, over `periods` times. Feature `clock` is a copy of the time.
fn timed(periods: usize) -> Data {
    let mut random = toy::random(1);
    let time = Vec::from_iter((0..900).map(|_| random.gen_range(0..periods) as f64));
    let mut frame = toy::slope(900);
    for name in ["time", "clock"] {
        frame = toy::with(&frame, polars::prelude::Column::new(name.into(), &time));
    }
    let prep = Prep::new("y").features(["clock", "a", "b"]);
    let prep = prep.split(Split::by_time("time", 0.7));
    prep.run(&toy::table(frame)).unwrap()
}

/// For each time that it is scored, a learner's latest training time and the earliest time asked.
fn times_seen(work: impl FnOnce(Settings)) -> Vec<(f64, f64)> {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let record = seen.clone();
    let spy = learner(
        "Spy",
        |rows| Ok(rows.records().column(0).fold(f64::MIN, |a, &b| a.max(b))),
        move |&latest, records| {
            let earliest = records.column(0).fold(f64::MAX, |a, &b| a.min(b));
            record.lock().unwrap().push((latest, earliest));
            let side = |(row, class)| records[(row, 1)] * (class as f64 - 0.5);
            Ok(Array2::from_shape_fn((records.nrows(), 2), side))
        },
    );
    work(spy.into());
    seen.lock().unwrap().clone()
}

#[test]
fn folds_after_a_split_in_time_validate_on_later_times() {
    let data = timed(40);
    let folds = data.folds(5, 1).unwrap();
    assert_eq!(folds.len(), 5);
    for fold in folds {
        let clock = |&row: &usize| data.train().records()[(row, 0)] as usize;
        let latest = fold.train().iter().map(clock).max().unwrap();
        assert!(latest < fold.test().iter().map(clock).min().unwrap());
        // A fold of a fold follows time too.
        let inner = data.within_train(&fold).unwrap();
        let rows = inner.folds(2, 1).unwrap().remove(0);
        assert!(rows.train().last().unwrap() < rows.test().first().unwrap());
    }
}

#[test]
fn a_threshold_is_tuned_on_later_times_even_when_they_are_few() {
    let seen = times_seen(|spy| _ = tune_threshold(&timed(4), spy, Metric::F1).unwrap());
    assert!(seen.contains(&(1.0, 2.0)), "{seen:?}");
}

/// Each period has a share of "yes" of its own, and a `rate` that gives the period away.
fn shifting_periods(periods: usize, rows_each: usize) -> Data {
    let mut random = toy::random(2);
    let rates = Vec::from_iter((0..periods).map(|_| random.r#gen::<f64>()));
    let period = || (0..periods * rows_each).map(|row| row % periods);
    let mut label = |period: usize| answer(random.gen_bool([0.1, 0.9][period % 2]));
    let frame = df!(
        "period" => Vec::from_iter(period().map(|period| period as f64)),
        "rate" => Vec::from_iter(period().map(|period| rates[period])),
        "y" => Vec::from_iter(period().map(&mut label)),
    );
    let prep = Prep::new("y").split(Split::by_time("period", 0.75));
    prep.run(&toy::table(frame.unwrap())).unwrap()
}

#[test]
fn auto_never_validates_on_a_time_that_it_trained_on() {
    let choice = auto(&shifting_periods(4, 300)).unwrap();
    let report: serde_json::Value = serde_json::from_str(&choice.json()).unwrap();
    assert_eq!(report["search"]["folds"], "in_time");
    // Folds that divided a period would learn its share from `rate`, and score 0.9.
    assert!(report["search"]["score"].as_f64().unwrap() < 0.7);
}

#[test]
fn auto_says_when_its_folds_cannot_follow_time() {
    let choice = auto(&timed(2)).unwrap();
    let notices = said(choice.comparison().notices(), NoticeKind::Method);
    assert!(notices.unwrap().contains("folds mix"));
}

#[test]
fn early_stopping_and_pruning_validate_on_later_times() {
    let data = shifting_periods(80, 25);
    let loss = |model: &Model| model.held_aside_curve().iter().copied().reduce(f64::min);
    // Shuffled rows would bring the loss from 0.69 to about 0.35.
    assert!(loss(&train(&data, boosting()).unwrap()).unwrap() > 0.6);
    assert!(train(&data, tree()).unwrap().leaves().unwrap() < 8);
}

#[test]
fn boosting_learns_from_the_latest_rows_too() {
    let is_new = |row: usize| row >= 640 && row.is_multiple_of(2);
    let frame = df!(
        "old" => Vec::from_iter((0..1000).map(|row| f64::from(row % 3 == 0))),
        "new" => Vec::from_iter((0..1000).map(|row| f64::from(is_new(row)))),
        "y" => Vec::from_iter((0..1000).map(|row| answer(row % 3 == 0 || is_new(row)))),
    );
    let prep = Prep::new("y").split(Split::in_order(0.7));
    let data = prep.run(&toy::table(frame.unwrap())).unwrap();
    let model = train(&data, boosting()).unwrap();
    assert!(evaluate(&model, &data).unwrap().auc().unwrap() > 0.99);
}

/// Each of 1,600 patients has four visits, one street and one label, which nothing predicts.
fn visits() -> Table {
    let mut random = toy::random(3);
    let ill = Vec::from_iter((0..1600).map(|_| random.gen_bool(0.5)));
    let patient = || (0..6400).map(|row| row / 4);
    let frame = df!(
        "patient" => Vec::from_iter(patient().map(|patient| patient as i64)),
        "street" => Vec::from_iter(patient().map(|patient| format!("s{patient}"))),
        "y" => Vec::from_iter(patient().map(|patient| answer(ill[patient]))),
    );
    toy::table(frame.unwrap())
}

/// How far the first feature's mean differs between the two classes.
fn separation(records: &Array2<f64>, labels: &[usize]) -> f64 {
    let mean = |class: usize| {
        let rows = Vec::from_iter((0..labels.len()).filter(|&row| labels[row] == class));
        records.column(0).select(Axis(0), &rows).mean().unwrap()
    };
    (mean(1) - mean(0)).abs()
}

#[test]
fn target_encoding_takes_no_label_from_the_same_group_or_time() {
    let leak = |split: Split| {
        let prep = Prep::new("y").features(["street"]).split(split);
        let data = prep.run(&visits()).unwrap();
        assert_eq!(data.features(), ["street (rate of yes)"]);
        separation(data.train().records(), &data.train().targets().to_vec())
    };
    assert!(leak(Split::stratified(0.7)) > 0.1);
    assert!(leak(Split::by_group("patient", 0.7)) < 1e-9);
    assert!(leak(Split::by_time("patient", 0.7)) < 1e-9);
}

#[test]
fn a_learning_curve_learns_its_encoding_from_each_sample() {
    let data = Prep::new("y").features(["street"]).run(&visits()).unwrap();
    let curve = learning_curve(&data, logistic()).unwrap();
    // A small sample has seen few of the streets, whatever the other rows know.
    let scores = curve.validation_scores();
    assert!(
        scores[0] < 0.65 && *scores.last().unwrap() > 0.85,
        "{scores:?}"
    );
}
