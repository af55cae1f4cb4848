//! Our metrics and tests against scikit-learn's and SciPy's, from tests/fixtures/make_metrics.py.

use ndarray::Array2;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::metrics::{LabelledPredictions, Metric, RocCurve, calibration};
use super::resampling::{Bootstrap, best_threshold};
use super::significance::{corrected_t, holm, mcnemar, wilson};

fn reference(key: &str) -> Value {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/metrics.json");
    serde_json::from_slice::<Value>(&std::fs::read(path).unwrap()).unwrap()[key].take()
}

fn cases(key: &str) -> Vec<Value> {
    let cases: Vec<Value> = serde_json::from_value(reference(key)).unwrap();
    assert!(!cases.is_empty());
    cases
}

fn get<T: DeserializeOwned>(case: &Value, key: &str) -> T {
    serde_json::from_value(case[key].clone()).unwrap()
}

fn predictions(case: &Value) -> LabelledPredictions {
    let columns: Vec<Vec<f64>> = get(case, "scores");
    let positive = (columns.len() == 2).then_some(1);
    let shape = (columns[0].len(), columns.len());
    let scores = Array2::from_shape_fn(shape, |(row, class)| columns[class][row]);
    let (predicted, truth) = (get(case, "predicted"), get(case, "truth"));
    LabelledPredictions::new(&scores, predicted, truth, positive)
}

#[track_caller]
fn assert_near(ours: f64, theirs: f64, share: f64) {
    assert!(
        (ours - theirs).abs() <= share * theirs.abs() + 1e-14,
        "{ours} is not {theirs}"
    );
}

#[track_caller]
fn assert_same_points(ours: &[(f64, f64)], theirs: &[(f64, f64)]) {
    assert_eq!(ours.len(), theirs.len());
    for (ours, theirs) in ours.iter().zip(theirs) {
        assert_near(ours.0, theirs.0, 1e-8);
        assert_near(ours.1, theirs.1, 1e-8);
    }
}

#[test]
fn metrics_agree_with_scikit_learn() {
    for case in cases("answers") {
        let rows = predictions(&case);
        assert_eq!(
            rows.confusion().counts(),
            get::<Vec<Vec<usize>>>(&case, "confusion")
        );
        for metric in Metric::BUILT_IN {
            println!("{}: {metric:?}", case["name"]);
            assert_near(
                rows.measure(&metric).unwrap(),
                get(&case, metric.key()),
                1e-12,
            );
        }
    }
}

#[test]
fn curves_agree_with_scikit_learn() {
    let mut compared = 0;
    let cases = cases("answers");
    for case in cases.iter().filter(|case| case.get("roc").is_some()) {
        let rows = predictions(case);
        let scores = &rows.scores[0].1;
        let curve = RocCurve::new(scores, &rows.truth, 1).unwrap();
        let curves = [
            ("roc", curve.roc()),
            ("precision_recall", curve.precision_recall()),
            ("calibration", calibration(scores, &rows.truth, 1)),
        ];
        for (key, ours) in curves.iter().filter(|(key, _)| case.get(key).is_some()) {
            assert_same_points(ours, &get::<Vec<_>>(case, key));
            compared += 1;
        }
    }
    assert_eq!(compared, 11);
}

#[test]
fn mcnemar_and_wilson_agree_with_scipy() {
    for case in cases("mcnemar") {
        let test = mcnemar(
            get(&case, "only_first"),
            get(&case, "only_second"),
            2_000_000,
        );
        assert_near(test.p, get(&case, "p"), 1e-7);
    }
    for case in cases("wilson") {
        let interval = wilson(get(&case, "part"), get(&case, "whole"));
        assert_same_points(&[interval], &[get(&case, "interval")]);
    }
}

#[test]
fn corrected_t_agrees_with_scipy() {
    for case in cases("corrected_t") {
        let test = corrected_t(&get::<Vec<f64>>(&case, "values"), get(&case, "overlap"));
        assert_near(test.p, get(&case, "p"), 1e-9);
        assert_same_points(&[test.interval], &[get(&case, "interval")]);
    }
    assert_eq!(corrected_t(&[0.0; 5], 0.25).p, 1.0);
    assert_eq!(corrected_t(&[0.1; 5], 0.25).p, 0.0);
}

#[test]
fn holm_agrees_with_closed_testing() {
    for case in cases("holm") {
        assert_eq!(
            holm(&get::<Vec<f64>>(&case, "p")),
            get::<Vec<f64>>(&case, "adjusted")
        );
    }
}

#[test]
fn bootstrap_errors_agree_with_scipy() {
    let case = reference("bootstrap");
    let (first, second) = (
        predictions(&case["models"][0]),
        predictions(&case["models"][1]),
    );
    for metric in [Metric::Auc, Metric::F1] {
        let error = || {
            Bootstrap::new(&[&first, &second], &metric, None, 1000, 1)
                .standard_error(|both| both[0] - both[1])
        };
        // Both sides are Monte Carlo estimates, each good to a few percent.
        assert_near(error(), get(&case, metric.key()), 0.08);
        assert_eq!(error(), error());
    }
}

#[test]
fn reach_counts_a_tie_in_proportion() {
    let curve = RocCurve::new(&[0.9, 0.5, 0.5, 0.1], &[1, 1, 0, 0], 1).unwrap();
    let reached = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| curve.reach(share));
    assert_eq!(reached, [0.0, 0.5, 0.75, 1.0, 1.0]);
}

#[test]
fn no_threshold_does_better_than_the_chosen_one() {
    let mut rows = predictions(&cases("answers")[0]);
    let scores = rows.scores[0].1.clone();
    let chosen = best_threshold(&rows, &Metric::Mcc).unwrap();
    let mut at = |threshold: f64| {
        rows.predicted = scores
            .iter()
            .map(|&score| usize::from(score >= threshold))
            .collect();
        rows.measure(&Metric::Mcc).unwrap()
    };
    let best = scores
        .iter()
        .map(|&score| at(score))
        .fold(f64::MIN, f64::max);
    assert_eq!(at(chosen), best);
}
