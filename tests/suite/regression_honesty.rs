//! Verdicts, doubts, drift, subgroups and reasons, when the target is a number.

use cotejo::polars::prelude::Column;
use cotejo::prelude::*;
use serde_json::Value;

use crate::common::real_bank;
use crate::toy::{self, amounts, plane, said, saved_and_loaded};

fn with(table: &Table, name: &str, value: impl Fn(usize) -> f64) -> Table {
    let values = Vec::from_iter((0..table.frame().height()).map(value));
    toy::table(toy::with(table.frame(), Column::new(name.into(), values)))
}

fn doubts(data: &Data, kind: NoticeKind) -> Option<String> {
    said(
        Compare::new().model(linear()).run(data).unwrap().notices(),
        kind,
    )
}

fn json(text: String) -> Value {
    serde_json::from_str(&text).unwrap()
}

#[test]
fn the_lowest_error_ranks_first_by_every_metric_and_design() {
    let data = prep(&plane(400, 1), "y").unwrap();
    for metric in [Metric::Rmse, Metric::Mae, Metric::R2] {
        let base = || {
            Compare::new()
                .model(tree().depth(1))
                .model(linear())
                .metric(metric.clone())
        };
        for compare in [base(), base().folds(5), base().splits(4)] {
            let report = json(compare.run(&data).unwrap().json());
            assert_eq!(report["outcome"], "winner");
            assert_eq!(report["leader"], "Linear regression");
            assert_eq!(report["standings"][2]["baseline"], true);
        }
    }
}

#[test]
fn the_baseline_answers_the_training_mean() {
    let data = prep(&plane(400, 1), "y").unwrap();
    let mean = data.train_values().unwrap().mean().unwrap();
    let rmse = (data.test_values().unwrap() - mean)
        .pow2()
        .mean()
        .unwrap()
        .sqrt();
    let report = json(compare(&data).unwrap().json());
    assert!((report["baseline_rmse"].as_f64().unwrap() - rmse).abs() < 1e-9);
}

#[test]
fn noise_seldom_gets_a_winner_even_with_heavy_tails() {
    let noises: [fn(f64) -> f64; 3] = [
        |luck| luck,
        |luck| (luck * std::f64::consts::FRAC_PI_2).tan(),
        |luck| (luck - 0.5).max(0.0).powi(3),
    ];
    for noise in noises {
        let is_alarm = |seed: &u64| {
            let data = prep(&amounts(150, *seed, |_, _, luck| noise(luck)), "y").unwrap();
            let compare = Compare::new().model(linear()).model(svm()).model(knn());
            json(compare.run(&data).unwrap().json())["outcome"] != "nothing_beats_baseline"
        };
        assert!((0..40).filter(is_alarm).count() <= 2);
    }
}

#[test]
fn a_column_that_gives_the_target_away_is_named() {
    let table = plane(400, 1);
    let (y, noise) = (table.numbers("y").unwrap(), table.numbers("noise").unwrap());
    let leaks: [&dyn Fn(usize) -> f64; 3] = [&|row| 1.21 * y[row], &|row| -y[row].ln(), &|row| {
        y[row] - 40.0 * noise[row]
    }];
    for leak in leaks {
        let data = prep(&with(&table, "other", leak), "y").unwrap();
        assert!(doubts(&data, NoticeKind::Leak).unwrap().contains("`other`"));
    }
    assert_eq!(doubts(&prep(&table, "y").unwrap(), NoticeKind::Leak), None);
}

#[test]
fn copied_rows_are_a_doubt() {
    let frame = plane(200, 1).frame().clone();
    let data = toy::data(frame.vstack(&frame).unwrap());
    assert!(doubts(&data, NoticeKind::Duplicates).is_some());
}

#[test]
fn repeated_people_are_found_and_a_split_by_group_removes_their_advantage() {
    let (people, visits) = (amounts(80, 1, |_, _, luck| 50.0 * luck), plane(480, 2));
    let mut table = with(&visits, "patient_id", |row| (row * 7 % 80) as f64);
    let jitter = visits.numbers("noise").unwrap();
    for name in ["a", "b", "y"] {
        let own = people.numbers(name).unwrap();
        table = with(&table, name, |row| own[row * 7 % 80] + 0.01 * jitter[row]);
    }
    let prepared = Prep::new("y").without(["noise"]);
    let data = prepared.clone().run(&table).unwrap();
    assert!(
        doubts(&data, NoticeKind::RepeatedEntities)
            .unwrap()
            .contains("patient_id")
    );
    let data = prepared
        .split(Split::by_group("patient_id", 0.7))
        .run(&table)
        .unwrap();
    assert_eq!(
        json(auto(&data).unwrap().json())["outcome"],
        "nothing_beats_baseline"
    );
}

#[test]
fn a_target_that_moves_with_time_is_a_doubt_until_the_split_follows_time() {
    let table = with(&plane(800, 1), "year", |row| 1980.0 + (row / 20) as f64);
    assert_eq!(
        doubts(&prep(&table, "y").unwrap(), NoticeKind::TimeOrder),
        None
    );
    let y = table.numbers("y").unwrap();
    let table = with(&table, "y", |row| {
        y[row] + 100.0 * (row as f64 / 60.0).sin()
    });
    assert!(
        doubts(&prep(&table, "y").unwrap(), NoticeKind::TimeOrder)
            .unwrap()
            .contains("year")
    );
    let data = Prep::new("y")
        .split(Split::by_time("year", 0.7))
        .run(&table)
        .unwrap();
    assert_eq!(doubts(&data, NoticeKind::TimeOrder), None);
}

#[test]
fn a_later_score_notices_larger_errors_and_drift() {
    let model = saved_and_loaded(&train(&prep(&plane(800, 1), "y").unwrap(), linear()).unwrap());
    let kinds = |table: &Table| {
        Vec::from_iter(
            model
                .evaluate(table)
                .unwrap()
                .notices()
                .iter()
                .map(Notice::kind),
        )
    };
    let same = plane(400, 2);
    assert_eq!(kinds(&same), []);
    let a = same.numbers("a").unwrap();
    let moved = kinds(&with(&same, "a", |row| a[row].abs()));
    for kind in [
        NoticeKind::Drift,
        NoticeKind::BelowTrainingScore,
        NoticeKind::Coverage,
    ] {
        assert!(moved.contains(&kind), "{moved:?}");
    }
}

#[test]
fn subgroups_show_where_the_errors_are() {
    let table = amounts(1200, 1, |a, b, luck| {
        9.0 * a + luck * if b > 0.5 { 9.0 } else { 1.0 }
    });
    let data = prep(&table, "y").unwrap();
    let evaluation = evaluate(&train(&data, linear()).unwrap(), &data).unwrap();
    let by = toy::table(evaluation.by("b").unwrap().frame().unwrap());
    let errors = by.numbers("rmse").unwrap();
    assert!(errors[3] > 4.0 * errors[0], "{errors:?}");
}

#[test]
fn reasons_are_in_the_targets_units() {
    let data = prep(&plane(1500, 1), "y").unwrap();
    let row = toy::table(df!("a" => [0.8], "b" => [0.3], "noise" => [0.5]).unwrap());
    let models: [Settings; 5] = [
        linear().into(),
        tree().into(),
        forest().into(),
        boosting().into(),
        mlp().into(),
    ];
    for settings in models {
        let model = saved_and_loaded(&train(&data, settings).unwrap());
        let answers = model.predict(&row).unwrap().reasons(1).unwrap();
        let reason = toy::table(answers.frame().unwrap())
            .texts("reason_1")
            .unwrap()
            .remove(0);
        let amount = reason
            .strip_prefix("a = 0.8 (y: +")
            .and_then(|it| it.strip_suffix(')'));
        let amount: f64 = amount.expect(&reason).parse().unwrap();
        assert!((amount - 24.0).abs() < 5.0, "{reason}");
    }
}

#[test]
fn many_categories_are_encoded_by_their_mean_without_a_leak() {
    let table = plane(3000, 1);
    let y = table.numbers("y").unwrap();
    let towns = Column::new(
        "town".into(),
        Vec::from_iter((0..3000).map(|row| format!("t{}", row * 7 % 300))),
    );
    let table = toy::table(toy::with(table.frame(), towns));
    let score = |table: &Table| {
        let data = prep(table, "y").unwrap();
        evaluate(&train(&data, linear()).unwrap(), &data)
            .unwrap()
            .r2()
            .unwrap()
    };
    assert!(score(&table) > 0.9);
    assert!(
        score(&with(&table, "y", |row| y[row]
            + (row * 7 % 300 * 13 % 200) as f64))
            > 0.9
    );
}

#[test]
fn the_tools_of_a_comparison_take_a_number() {
    let table = plane(400, 1);
    let data = prep(&table, "y").unwrap();
    let model = train(&data, ridge()).unwrap();
    let search = grid_search(
        &data,
        [ridge().reg(10.0), ridge().reg(0.001)],
        3,
        Metric::Rmse,
    )
    .unwrap();
    assert!(search.best().to_string().contains("0.001"));
    let important = toy::table(importance(&model, &data).unwrap().frame().unwrap());
    assert_eq!(important.texts("column").unwrap(), ["a", "b", "noise"]);
    let pages = [
        data.to_string(),
        explore(&table, "y").unwrap().to_string(),
        learning_curve(&data, ridge()).unwrap().to_string(),
        repeat(&data, ridge(), 2).unwrap().to_string(),
        model.explain(&table, 0).unwrap().to_string(),
        model.partial_dependence(&table, "a").unwrap().to_string(),
        model.refit(&data).unwrap().to_string(),
    ];
    for page in pages {
        assert!(!page.contains("NaN") && !page.contains("ccuracy"), "{page}");
    }
}

#[test]
fn auto_predicts_a_clients_age_with_honest_intervals() {
    let Some(table) = real_bank(Bank::Small, "regression on real rows") else {
        return;
    };
    let data = Prep::new("age").task(Task::Regression).run(&table).unwrap();
    let evaluation = evaluate(auto(&data).unwrap().model(), &data).unwrap();
    let straight = evaluate(&train(&data, linear()).unwrap(), &data).unwrap();
    assert!(evaluation.rmse().unwrap() < straight.rmse().unwrap());
    assert!((0.87..0.93).contains(&evaluation.coverage().unwrap()));
}
