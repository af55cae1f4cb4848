//! Verdicts with few type I errors and enough power. `benches/verdicts.rs` measures the rates.

use cotejo::polars::prelude::Column;
use cotejo::prelude::*;
use serde_json::Value;

use crate::toy::{self, said};

fn quick() -> Compare {
    Compare::new()
        .model(svm())
        .model(logistic())
        .model(tree().depth(4))
}

/// About 3% are "yes": more often where `a` is high, but nowhere most of the rows.
fn weak_signal() -> Data {
    toy::data(toy::frame(3000, 5, |a, _, luck| {
        toy::answer(a > 0.4 && luck > 0.8)
    }))
}

/// How many of 60 comparisons on pure noise find a best model.
fn type_i_errors(compare: Compare, rows: usize, positives: usize) -> usize {
    let labels = Vec::from_iter((0..rows).map(|row| toy::answer(row < positives)));
    let finds_a_model = |&seed: &u64| {
        let noise = toy::frame(rows, seed, |_, _, _| "");
        let data = toy::data(toy::with(&noise, Column::new("y".into(), &labels)));
        compare.run(&data).unwrap().best().is_some()
    };
    (0..60).filter(finds_a_model).count()
}

#[test]
fn a_model_that_only_orders_the_rows_is_found_and_leads() {
    let data = weak_signal();
    for compare in [quick(), quick().folds(3)] {
        let comparison = compare.run(&data).unwrap();
        assert_eq!(comparison.outcome(), Outcome::OrdersBetterThanChance);
        assert_eq!(comparison.metric().key(), "accuracy");
        assert!(comparison.best().is_some());
        assert!(comparison.leader().evaluation().auc().unwrap() > 0.75);
        let verdict = comparison.verdict();
        assert!(
            verdict.en().contains("orders the rows better than chance"),
            "{verdict}"
        );
        assert!(
            verdict
                .en()
                .contains("no model is shown to beat the baseline in accuracy")
        );
        for notices in [
            comparison.notices(),
            comparison.leader().evaluation().notices(),
        ] {
            assert!(
                said(notices, NoticeKind::NoBetterThanBaseline)
                    .unwrap()
                    .contains("do order the rows")
            );
        }
        let json: Value = serde_json::from_str(&comparison.json()).unwrap();
        assert_eq!(json["outcome"], "orders_better_than_chance");
        let auc_tests = json["orderings"].as_array().unwrap();
        let leader = auc_tests
            .iter()
            .find(|one| one["name"] == json["leader"].as_str().unwrap())
            .unwrap();
        let auc = |test: &Value| test["auc"].as_f64().unwrap();
        assert_eq!(auc_tests.len(), 3);
        assert!(auc_tests.iter().all(|one| auc(one) <= auc(leader)));
    }
    let alone = evaluate(&train(&data, logistic()).unwrap(), &data).unwrap();
    assert!(
        said(alone.notices(), NoticeKind::NoBetterThanBaseline)
            .unwrap()
            .contains("do order the rows")
    );
}

#[test]
fn a_named_metric_decides_alone() {
    let comparison = quick()
        .metric(Metric::Accuracy)
        .run(&weak_signal())
        .unwrap();
    assert_eq!(comparison.outcome(), Outcome::NothingBeatsBaseline);
    assert!(!comparison.verdict().en().contains("order"));
}

#[test]
fn several_classes_can_be_ordered_too() {
    let frame = toy::frame(2000, 6, |a, b, luck| match luck {
        0.7.. if a > 0.3 => "left",
        ..-0.7 if b > 0.3 => "right",
        _ => "neither",
    });
    let comparison = quick().run(&toy::data(frame)).unwrap();
    assert_eq!(comparison.outcome(), Outcome::OrdersBetterThanChance);
}

#[test]
fn pairs_of_models_do_not_raise_the_p_value_against_the_baseline() {
    let data = toy::data(toy::slope(150));
    let p = |copies: usize| {
        let compare = (0..copies).fold(Compare::new(), |all, _| all.model(logistic()));
        let comparison = compare.metric(Metric::Accuracy).run(&data).unwrap();
        comparison.differences()[copies - 1].p_value()
    };
    assert!((p(4) / p(1) - 4.0).abs() < 1e-9);
}

#[test]
fn few_positives_and_two_folds_give_few_type_i_errors() {
    assert!(type_i_errors(quick().metric(Metric::Auc), 300, 10) <= 3);
    assert!(type_i_errors(quick().folds(2), 40, 20) <= 3);
}

#[test]
fn two_folds_still_show_a_plain_signal() {
    let comparison = quick().folds(2).run(&toy::data(toy::ring(600))).unwrap();
    assert_eq!(comparison.outcome(), Outcome::Winner);
}

#[test]
fn rows_that_could_prove_nothing_are_called_too_few() {
    let verdict = |rows| {
        let data = toy::data(toy::slope(rows)).with_shuffled_labels(1).unwrap();
        quick().run(&data).unwrap().verdict()
    };
    assert!(verdict(20).en().contains("too few to tell"));
    assert!(!verdict(300).en().contains("too few"));
}

#[test]
fn a_tie_gives_the_interval_of_the_difference() {
    let twins = Compare::new().model(logistic()).model(logistic().reg(0.05));
    let comparison = twins.run(&toy::data(toy::slope(600))).unwrap();
    let (low, high) = comparison.differences()[0].interval();
    assert!(
        comparison
            .verdict()
            .en()
            .contains(&format!("interval {low:.4} to {high:.4}"))
    );
}

#[test]
fn ten_fold_scores_give_the_interval_that_a_reader_can_work_out() {
    let compare = Compare::new().model(logistic()).model(tree().depth(2));
    let data = toy::data(toy::slope(400));
    let ranked = compare.folds(5).repeats(2).run(&data).unwrap();
    let scores = |place: usize| Array1::from(ranked.standings()[place].fold_scores().to_vec());
    let differences = scores(0) - scores(1);
    let margin = 2.262_157 * ((1.0 / 10.0 + 1.0 / 4.0) * differences.var(1.0)).sqrt();
    let (low, _) = ranked.differences()[0].interval();
    assert!((differences.sum() / 10.0 - margin - low).abs() < 1e-6);
}
