//! Our metrics and tests against scikit-learn's and SciPy's, from tests/fixtures/make_metrics.py.

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::bootstrap::Bootstrap;
use super::scored::{Scored, ranked_classes};
use super::significance::{corrected_t, holm, mcnemar, wilson};
use super::threshold::best_threshold;
use super::{Metric, Ranking, calibration};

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

fn scored(case: &Value) -> Scored {
    let columns: Vec<Vec<f64>> = get(case, "scores");
    let positive = (columns.len() == 2).then_some(1);
    Scored {
        truth: get(case, "truth"),
        predicted: get(case, "predicted"),
        scores: ranked_classes(columns.len(), positive)
            .map(|c| (c, columns[c].clone()))
            .collect(),
        classes: columns.len(),
        positive,
        seconds: 0.0,
    }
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
        let rows = scored(&case);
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
    for case in cases("answers")
        .iter()
        .filter(|case| case.get("roc").is_some())
    {
        let rows = scored(case);
        let scores = &rows.scores[0].1;
        let ranking = Ranking::new(scores, &rows.truth, 1).unwrap();
        let curves = [
            ("roc", ranking.roc()),
            ("precision_recall", ranking.precision_recall()),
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
    let (first, second) = (scored(&case["models"][0]), scored(&case["models"][1]));
    for metric in [Metric::Auc, Metric::F1] {
        let error = || {
            Bootstrap::new(&[&first, &second], &metric, None, 1000, 1)
                .error(|both| both[0] - both[1])
        };
        // Both sides are Monte Carlo estimates, each good to a few percent.
        assert_near(error(), get(&case, metric.key()), 0.08);
        assert_eq!(error(), error());
    }
}

#[test]
fn reach_counts_a_tie_in_proportion() {
    let ranking = Ranking::new(&[0.9, 0.5, 0.5, 0.1], &[1, 1, 0, 0], 1).unwrap();
    let reached = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| ranking.reach(share));
    assert_eq!(reached, [0.0, 0.5, 0.75, 1.0, 1.0]);
}

#[test]
fn no_threshold_does_better_than_the_chosen_one() {
    let mut rows = scored(&cases("answers")[0]);
    let (scores, chosen) = (
        rows.scores[0].1.clone(),
        best_threshold(&rows, &Metric::Mcc).unwrap(),
    );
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
