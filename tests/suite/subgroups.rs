//! Metrics by a column, and the subgroups that `auto` names.

use cotejo::prelude::*;
use rand::Rng;
use serde_json::Value;

use crate::command::Workspace;
use crate::toy::{self, answer, churn, refused};

fn by(evaluation: &Evaluation, column: &str) -> Vec<Value> {
    let report: Value =
        serde_json::from_str(&evaluation.by(column).unwrap().json().unwrap()).unwrap();
    report["by"].as_array().unwrap().clone()
}

#[test]
fn each_subgroup_scores_as_its_rows_alone_do() {
    let data = Prep::new("y")
        .without(["region"])
        .run(&churn(1500, 1))
        .unwrap();
    let (model, next) = (train(&data, logistic()).unwrap(), churn(1500, 2));
    for column in ["contract", "region"] {
        for group in by(&model.evaluate(&next).unwrap(), column) {
            let own = next
                .filter(|row| row.text(column) == group["value"])
                .unwrap();
            let alone = model.evaluate(&own).unwrap();
            assert_eq!(
                (&group["rows"], group["auc"].as_f64()),
                (&own.rows().into(), alone.auc())
            );
            assert_eq!(group["recall"], alone.recall());
            for metric in ["accuracy", "recall", "auc", "f1"] {
                let [low, high] = [0, 1].map(|end| group["intervals"][metric][end].as_f64());
                assert!(
                    low <= group[metric].as_f64() && group[metric].as_f64() <= high && low < high
                );
            }
        }
    }
    let evaluation = evaluate(&model, &data).unwrap();
    let months = by(&evaluation, "months");
    assert!(months.len() == 5 && months[4]["value"].is_null());
    assert_eq!(
        months
            .iter()
            .filter_map(|it| it["rows"].as_u64())
            .sum::<u64>(),
        450
    );
    let labels = by(&evaluation, "y");
    assert!(labels[0]["recall"].is_null() && labels[0]["auc"].is_null());
    assert_eq!(by(&evaluation, "region").len(), 4);
    refused(evaluation.by("regoin"), ErrorKind::Column, &["region"]);
}

#[test]
fn the_intervals_cover_the_true_values() {
    let model = train(&prep(&churn(1000, 1), "y").unwrap(), logistic()).unwrap();
    let truth = by(&model.evaluate(&churn(60_000, 2)).unwrap(), "contract").remove(1);
    let samples =
        (10..110).map(|seed| by(&model.evaluate(&churn(150, seed)).unwrap(), "contract").remove(1));
    let samples = Vec::from_iter(samples);
    for metric in ["accuracy", "recall", "precision", "auc", "f1"] {
        let covers = |sample: &&Value| {
            let [low, high] = [0, 1].map(|end| sample["intervals"][metric][end].as_f64());
            (low..=high).contains(&truth[metric].as_f64())
        };
        assert!(samples.iter().filter(covers).count() >= 89, "{metric}");
    }
}

#[test]
fn auto_names_a_large_subgroup_where_the_model_fails() {
    let workspace = Workspace::new();
    churn(4000, 1).save(workspace.path("past.csv")).unwrap();
    let page = workspace.run("auto past.csv --target y --by contract").out;
    assert!(
        page.contains("It fails where `contract` is “long”"),
        "{page}"
    );
    assert!(!page.contains("where `region`") && page.contains("Results by contract"));
    assert!(page.contains("[Cumulative gains") && page.contains("[Calibration"));
    assert_eq!(
        workspace.json("compare past.csv --target y --by region")["by"][3]["value"],
        "west"
    );
}

#[test]
fn among_many_subgroups_none_is_named_by_chance() {
    let named = (0..6).filter(|&seed| {
        let mut random = toy::random(seed);
        let mut table = toy::table(toy::frame(600, seed, |a, _, luck| answer(a + luck > 0.0)));
        for column in 0..15 {
            let letter = |_: &_| ["p", "q", "r", "s"][random.gen_range(0..4)];
            table = table.with_column(&format!("c{column}"), letter).unwrap();
        }
        let page = auto(&prep(&table, "y").unwrap()).unwrap().to_string();
        page.contains("It fails where `c")
    });
    assert!(named.count() <= 1);
}

#[test]
fn a_column_with_too_many_values_does_not_cost_the_model() {
    let (workspace, mut number) = (Workspace::new(), 0);
    let table = churn(3500, 1).with_column("id", |_| {
        number += 1;
        format!("c{number}")
    });
    table.unwrap().save(workspace.path("past.csv")).unwrap();
    let reply = workspace.run("compare past.csv --target y --models tree --by id --save m.json");
    assert!(
        reply.code == Some(1) && reply.err.contains("1050 values"),
        "{}",
        reply.err
    );
    assert!(reply.out.contains("Decision tree") && Model::load(workspace.path("m.json")).is_ok());
}
