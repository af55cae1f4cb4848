use cotejo::polars::prelude::Column;
use cotejo::prelude::*;

use crate::toy::{self, said};

fn quick() -> Compare {
    Compare::new().model(logistic()).model(tree().depth(5))
}

fn kinds(comparison: &Comparison) -> Vec<ModelKind> {
    comparison
        .results()
        .iter()
        .map(|runs| runs.model().settings().kind())
        .collect()
}

#[test]
fn the_one_call_form_tests_four_models_and_the_baseline() {
    let comparison = compare(&toy::data(toy::slope(400))).unwrap();
    assert_eq!(kinds(&comparison), ModelKind::ALL);
    assert_eq!(
        (comparison.standings().len(), comparison.differences().len()),
        (5, 10)
    );
    assert!(comparison.standings()[4].is_baseline());
    assert_eq!(comparison.frame().unwrap().height(), 5);
    assert!(comparison.view().charts()[0].svg().is_ok());
    assert!(comparison.ranking_chart().svg().is_ok());
}

#[test]
fn a_real_winner_is_named_by_every_test() {
    let data = toy::data(toy::ring(1200));
    for compare in [
        quick(),
        quick().metric(Metric::Auc),
        quick().metric(Metric::Mcc),
        quick().folds(5),
    ] {
        let comparison = compare.run(&data).unwrap();
        assert_eq!(comparison.outcome(), Outcome::Winner);
        assert_eq!(
            comparison.best().unwrap().settings().kind(),
            ModelKind::Tree
        );
        let difference = comparison.standings()[0].score() - comparison.standings()[1].score();
        let pair = &comparison.differences()[0];
        assert!((pair.value() - difference).abs() < 1e-12 && pair.interval().0 > 0.0);
        let verdict = comparison.verdict();
        assert!(
            verdict.en().starts_with("The best model is decision tree"),
            "{verdict}"
        );
        assert!(
            verdict
                .es()
                .starts_with("El mejor modelo es árbol de decisión")
        );
    }
}

#[test]
fn near_twins_show_no_real_difference() {
    let data = toy::data(toy::slope(600));
    let twins = Compare::new().model(logistic()).model(logistic().reg(0.01));
    for compare in [
        twins.clone(),
        twins.clone().metric(Metric::F1),
        twins.folds(5).repeats(2),
    ] {
        let comparison = compare.run(&data).unwrap();
        assert_eq!(comparison.outcome(), Outcome::NoRealDifference);
        assert!(
            comparison
                .verdict()
                .en()
                .starts_with("These rows cannot tell")
        );
        assert!(
            comparison
                .table()
                .to_string()
                .contains("regression 2: reg 0.01")
        );
        assert!(comparison.roc().unwrap().svg().is_ok());
        assert_ne!(
            comparison.results()[0].name(),
            comparison.results()[1].name()
        );
    }
}

#[test]
fn with_shuffled_labels_nothing_beats_the_baseline() {
    for frame in [toy::slope(500), toy::rare(500), toy::three_classes(500)] {
        let data = toy::data(frame).with_shuffled_labels(5).unwrap();
        let ways = [
            Compare::new(),
            quick().folds(5).repeats(2),
            quick().metric(Metric::Auc),
            quick().balanced(),
            // Noise would beat the commonest class on F1, since that never finds the rare one.
            quick().balanced().metric(Metric::F1),
            quick().balanced().metric(Metric::F1).folds(5),
        ];
        for compare in ways {
            let comparison = compare.run(&data).unwrap();
            let verdict = comparison.verdict();
            assert!(
                verdict.en().starts_with("Nothing beats the baseline"),
                "{verdict}"
            );
            assert!(comparison.best().is_none());
            assert!(said(comparison.notices(), NoticeKind::NoBetterThanBaseline).is_some());
        }
    }
}

#[test]
fn a_handful_of_test_rows_proves_nothing() {
    let table = toy::table(toy::frame(60, 1, |a, _, _| toy::answer(a > 0.0)));
    let data = Prep::new("y")
        .split(Split::stratified(0.9))
        .run(&table)
        .unwrap();
    for metric in [Metric::Accuracy, Metric::BalancedAccuracy, Metric::Auc] {
        let comparison = quick().metric(metric).run(&data).unwrap();
        assert_eq!(comparison.standings()[0].score(), 1.0);
        assert_eq!(comparison.outcome(), Outcome::NothingBeatsBaseline);
    }
}

#[test]
fn folds_rank_and_leave_the_test_results_alone() {
    let data = toy::data(toy::slope(400));
    let (plain, folded) = (
        quick().run(&data).unwrap(),
        quick().folds(4).repeats(3).run(&data).unwrap(),
    );
    for (plain, folded) in plain.results().iter().zip(folded.results()) {
        assert_eq!(
            plain.evaluation().confusion(),
            folded.evaluation().confusion()
        );
    }
    let best = &folded.standings()[0];
    assert_eq!(best.fold_scores().len(), 12);
    assert_ne!(best.fold_scores()[..4], best.fold_scores()[4..8]);
    assert!(best.interval().0 < best.score() && best.score() < best.interval().1);
    assert!(folded.ranking_table().to_string().contains("On test rows"));
}

#[test]
fn folds_get_a_notice_only_if_they_cannot_follow_time() {
    let about_time = |frame: DataFrame, split: Split, compare: Compare| {
        let data = Prep::new("y").split(split).run(&toy::table(frame)).unwrap();
        said(compare.run(&data).unwrap().notices(), NoticeKind::Method)
    };
    for compare in [quick().folds(5), quick().tune_threshold(Metric::F1)] {
        assert_eq!(
            about_time(toy::slope(300), Split::in_order(0.7), compare),
            None
        );
    }
    let three_days = Vec::from_iter((0..300).map(|row| row / 100));
    let frame = toy::with(&toy::slope(300), Column::new("day".into(), three_days));
    let notice = about_time(frame, Split::by_time("day", 0.7), quick().folds(5)).unwrap();
    assert!(notice.contains("folds mix"), "{notice}");
}

#[test]
fn your_own_metric_ranks_and_tunes() {
    let profit = Metric::custom("profit", |counts| {
        (10.0 * counts.true_positives() as f64 - counts.false_positives() as f64)
            / counts.rows() as f64
    });
    let data = toy::data(toy::rare(2000));
    let comparison = quick().tune_threshold(profit.clone()).run(&data).unwrap();
    let leader = comparison.leader();
    assert_eq!(
        leader.evaluation().score(&profit),
        Some(comparison.standings()[0].score())
    );
    assert!(leader.model().threshold().unwrap() < 0.3);
    assert!(comparison.verdict().en().contains("in profit"));
    assert!(
        comparison
            .to_string()
            .contains("The baseline is always answering “yes”")
    );

    let broken = quick().metric(Metric::custom("broken", |_| f64::NAN));
    assert!(
        broken
            .run(&data)
            .unwrap_err()
            .message()
            .en()
            .contains("“broken” gave no finite")
    );
}

#[test]
fn class_weights_find_more_of_the_rare_class() {
    let data = toy::data(toy::rare(2000));
    let (usual, weighted) = (
        quick().run(&data).unwrap(),
        quick().balanced().run(&data).unwrap(),
    );
    assert_eq!(weighted.metric().key(), "balanced_accuracy");
    for (usual, weighted) in usual.results().iter().zip(weighted.results()) {
        assert!(weighted.evaluation().recall() > usual.evaluation().recall() + 0.2);
    }
}

#[test]
fn a_model_that_fails_is_reported_and_the_others_finish() {
    let data = toy::data(toy::slope(200));
    for compare in [Compare::new(), Compare::new().folds(3)] {
        let comparison = compare.engine(Engine::Linfa).run(&data).unwrap();
        assert_eq!(kinds(&comparison), ModelKind::ALL[..3]);
        assert_eq!(
            comparison.failures()[0].error().kind(),
            ErrorKind::Unsupported
        );
        assert!(
            said(comparison.notices(), NoticeKind::ModelFailed)
                .unwrap()
                .starts_with("MLP")
        );
    }
    let alone = Compare::new()
        .model(mlp())
        .engine(Engine::Linfa)
        .run(&data)
        .unwrap_err();
    assert!(alone.message().en().starts_with("No model could be fitted"));
}

#[test]
fn bad_options_are_named() {
    let data = toy::data(toy::slope(100));
    let bad = [
        (quick().runs(0), "`runs`"),
        (quick().folds(1), "`folds`"),
        (quick().folds(usize::MAX), "`folds`"),
        (quick().folds(3).repeats(0), "`repeats`"),
        (quick().repeats(3), "needs `folds`"),
        (quick().tune_threshold(Metric::Auc), "AUC"),
    ];
    for (compare, name) in bad {
        let error = compare.run(&data).unwrap_err();
        assert!(error.message().en().contains(name), "{error}");
    }
}

#[test]
fn markup_and_formulas_stay_text_in_every_output() {
    let mut frame = toy::frame(400, 1, |a, _, _| {
        if a > 0.7 {
            "=1+1"
        } else {
            "<script>x</script>"
        }
    });
    frame.rename("a", "<script>".into()).unwrap();
    frame.rename("b", "=2+2".into()).unwrap();
    let data = toy::data(frame);
    let metric = Metric::custom("=3+3<script>", |counts| counts.correct() as f64);
    let all = quick().metric(metric.clone()).folds(3).run(&data).unwrap();
    let (model, one) = (all.leader().model(), all.leader().evaluation());
    let page = show![
        all,
        all.leader().clone(),
        all.differences_table(),
        all.ranking_chart(),
        all.gains().unwrap(),
        one.calibration().unwrap(),
        evaluate(model, &data).unwrap(),
        importance_by(model, &data, metric).unwrap(),
    ];
    let html = page.html();
    assert!(!html.contains("<script") && html.contains("&lt;script&gt;") && html.contains("=1+1"));

    let folder = tempfile::tempdir().unwrap();
    let mut guarded = 0;
    for path in page.save(folder.path()).unwrap() {
        let content = std::fs::read_to_string(&path).unwrap();
        if path.extension().unwrap() == "svg" {
            assert!(!content.contains("<script"), "{path:?}");
        } else {
            assert!(
                !content
                    .split([',', '\n', '"'])
                    .any(|field| field.starts_with('=')),
                "{path:?}"
            );
            guarded += content.matches("'=").count();
        }
    }
    assert!(guarded >= 2);
    let json: serde_json::Value = serde_json::from_str(&all.json()).unwrap();
    assert_eq!(
        (&json["features"][0], &json["positive"]),
        (&"<script>".into(), &"=1+1".into())
    );
}
