//! Why a row gets its prediction, and partial dependence. The brute-force test of TreeSHAP is in
//! `src/model/shapley`.

use cotejo::prelude::*;

use crate::command::Workspace;
use crate::toy::{self, churn, refused, saved_and_loaded};

fn every_kind() -> Vec<Settings> {
    let keys = [
        "svm", "tree", "logistic", "mlp", "boosting", "forest", "knn", "bayes",
    ];
    Vec::from_iter(keys.map(|key| key.parse::<ModelKind>().unwrap().into()))
}

/// The mean score of a typical row must not depend on which row is explained.
fn assert_adds_up(model: &Model, table: &Table) {
    let mut usual = std::collections::HashMap::new();
    for row in 0..12 {
        let why = model.explain(table, row).unwrap();
        let first = *usual.entry(why.label().to_owned()).or_insert(why.usual());
        assert!(
            (first - why.usual()).abs() < 1e-4,
            "{}",
            model.settings().name()
        );
    }
}

#[test]
fn every_kind_explains_a_row_and_its_saved_copy_agrees() {
    for frame in [toy::slope(500), toy::three_classes(500)] {
        let table = toy::table(frame);
        let data = prep(&table, "y").unwrap();
        let row = toy::table(df!("a" => [0.95], "b" => [0.05], "noise" => [0.9]).unwrap());
        for settings in every_kind() {
            let model = train(&data, &settings).unwrap();
            let why = model.explain(&row, 0).unwrap();
            assert!(
                why.columns()[0].0 == "a" && why.columns()[0].1 > 0.0,
                "{}",
                settings.name()
            );
            assert_eq!(
                saved_and_loaded(&model).explain(&row, 0).unwrap().columns(),
                why.columns()
            );
            assert_adds_up(&model, &table);
        }
    }
}

#[test]
fn a_blend_and_a_learner_of_your_own_explain_too() {
    let table = toy::table(toy::wavy(2500));
    let data = prep(&table, "y").unwrap();
    let blend = auto(&data).unwrap().model().clone();
    assert_eq!(blend.settings().kind(), ModelKind::Blend);
    assert_adds_up(&saved_and_loaded(&blend), &table);

    let rule = |x: &Array2<f64>| {
        let yes = |row: usize| 0.5 + 0.2 * x[(row, 0)] - 0.1 * x[(row, 1)];
        Array2::from_shape_fn((x.nrows(), 2), |(row, class)| {
            [1.0 - yes(row), yes(row)][class]
        })
    };
    let own = learner("Line", |_| Ok(()), move |(), x| Ok(rule(x)));
    let row = toy::table(df!("a" => [1.0], "b" => [1.0], "noise" => [1.0]).unwrap());
    let why = train(&data, &own)
        .unwrap()
        .explain(&row, 0)
        .unwrap()
        .columns();
    let expected = [("a", 0.2), ("b", -0.1), ("noise", 0.0)];
    for ((column, value), (name, exact)) in why.iter().zip(expected) {
        assert!(column == name && (value - exact).abs() < 0.01, "{why:?}");
    }
}

#[test]
fn a_rows_reasons_are_its_explanation_whatever_the_other_rows() {
    let (data, next) = (prep(&churn(1000, 1), "y").unwrap(), churn(150, 2));
    for settings in [Settings::from(boosting()), mlp().into()] {
        let model = train(&data, settings).unwrap();
        let predictions = model.predict(&next).unwrap();
        let all = toy::table(predictions.clone().reasons(2).unwrap().frame().unwrap());
        for row in [0, 63, 64, 149] {
            let why = model.explain(&next, row).unwrap();
            let (column, value) = why.columns().remove(0);
            let value = if why.label() == "yes" { value } else { -value };
            let cell = &next.texts(&column).unwrap()[row];
            assert_eq!(
                all.texts("reason_1").unwrap()[row],
                format!("{column} = {cell} (yes: {value:+.3})")
            );
        }
        let first = predictions.clone().riskiest(9).unwrap().reasons(2).unwrap();
        let then = predictions.reasons(2).unwrap().riskiest(9).unwrap();
        assert_eq!(first.csv().unwrap(), then.csv().unwrap());
    }
}

#[test]
fn the_command_adds_reasons_that_stay_text() {
    let workspace = Workspace::new();
    let table = churn(600, 1).rename("contract", "=cmd()").unwrap();
    table.save(workspace.path("past.parquet")).unwrap();
    workspace.run("compare past.parquet --target y --models forest --save m.json");
    let out = workspace.run("predict m.json past.parquet --reasons 5").out;
    assert!(out.starts_with(
        "prediction,score_no,score_yes,reason_1,reason_2,reason_3,reason_4,reason_5\n"
    ));
    assert!(
        out.contains("'=cmd() = long (yes: -0.") && !out.contains(",=cmd"),
        "{out:.600}"
    );
    assert!(out.contains("months = (missing)"));
    assert_eq!(
        workspace
            .run("predict m.json past.parquet --reasons 0")
            .code,
        Some(1)
    );
    let three = train(&toy::data(toy::three_classes(200)), tree()).unwrap();
    let predictions = three.predict(&toy::table(toy::three_classes(5))).unwrap();
    refused(
        predictions.riskiest(3),
        ErrorKind::Unsupported,
        &["3 classes"],
    );
}

#[test]
fn partial_dependence_is_the_mean_score_with_one_value_in_every_row() {
    let model = train(&prep(&churn(1000, 1), "y").unwrap(), boosting()).unwrap();
    let next = churn(200, 2);
    for column in ["price", "months", "contract"] {
        let points = toy::table(
            model
                .partial_dependence(&next, column)
                .unwrap()
                .frame()
                .unwrap(),
        );
        let (values, means) = (
            points.texts(column).unwrap(),
            points.numbers("score_yes").unwrap(),
        );
        assert_eq!(values.last().unwrap().is_empty(), column == "months");
        for (value, mean) in values.iter().zip(means) {
            let changed = match column {
                "contract" => next.with_column(column, |_| value.clone()),
                _ => next.with_column(column, |_| value.parse().unwrap_or(f64::NAN)),
            };
            let scores = model
                .predict(&changed.unwrap())
                .unwrap()
                .scores()
                .column(1)
                .mean();
            assert!((scores.unwrap() - mean).abs() < 1e-12, "{column} = {value}");
        }
    }
    refused(
        model.partial_dependence(&next, "y"),
        ErrorKind::Column,
        &["does not use", "price"],
    );
}

#[test]
fn the_page_draws_an_effect_that_has_no_one_direction() {
    let page = auto(&toy::data(toy::ring(900))).unwrap().to_string();
    assert_eq!(
        page.matches("  “yes” is more likely with middle values")
            .count(),
        2,
        "{page}"
    );
    assert!(
        page.contains("[Partial dependence on a]") && page.contains("[Partial dependence on b]")
    );
}
