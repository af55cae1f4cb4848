//! The splits and solvers against Spark MLlib's results on the real data.

use cotejo::prelude::*;
use serde_json::Value;

use crate::common::real_bank;
use crate::toy::{accuracy, rows_right};

const A: [&str; 10] = [
    "age",
    "duration",
    "campaign",
    "pdays",
    "previous",
    "emp.var.rate",
    "cons.price.idx",
    "cons.conf.idx",
    "euribor3m",
    "nr.employed",
];
const B_AND_C: [&str; 5] = ["balance", "day", "duration", "pdays", "previous"];

/// A study's data on Spark's split, and Spark's results there.
pub fn study(key: &str, check: &str) -> Option<(Data, Value)> {
    let (file, features, first) = match key {
        "a" => (Bank::AdditionalFull, &A[..], "no"),
        "b" => (Bank::Small, &B_AND_C[..], "no"),
        _ => (Bank::Full, &B_AND_C[..], "yes"),
    };
    let table = real_bank(file, &format!("{check}, study {key}"))?;
    let all: Value =
        serde_json::from_str(include_str!("../fixtures/spark-reference.json")).unwrap();
    let split = &all[key]["split"];
    let partitions: Vec<usize> = serde_json::from_value(split["partition_rows"].clone()).unwrap();
    let split =
        Split::spark(split["train_share"].as_f64().unwrap(), &partitions).first_class(first);
    Some((
        Prep::new("y")
            .features(features)
            .split(split)
            .run(&table)
            .unwrap(),
        all[key].clone(),
    ))
}

fn studies(check: &str) -> impl Iterator<Item = (Data, Value)> {
    ["a", "b", "c"]
        .into_iter()
        .filter_map(|key| study(key, check))
}

pub fn spark_right(result: &Value) -> usize {
    (0..2)
        .map(|class| result["confusion"][class][class].as_u64().unwrap() as usize)
        .sum()
}

#[track_caller]
fn assert_same_optimum(model: &Model, spark: &Value, tolerance: f64) {
    let (ours, theirs) = (
        model.objective().unwrap(),
        spark["objective"].as_f64().unwrap(),
    );
    assert!(
        (ours / theirs - 1.0).abs() < tolerance,
        "{ours} against {theirs}"
    );
    assert!(model.converged());
    let zeros: Vec<bool> = model
        .coefficients()
        .unwrap()
        .weights()
        .iter()
        .map(|&weight| weight == 0.0)
        .collect();
    let spark_zeros: Vec<bool> = spark["coefficients"]
        .as_array()
        .unwrap()
        .iter()
        .map(|weight| weight == 0.0)
        .collect();
    assert_eq!(zeros, spark_zeros);
}

#[test]
fn splits_are_sparks() {
    for (data, spark) in studies("Spark's split") {
        let duration = data
            .features()
            .iter()
            .position(|name| name == "duration")
            .unwrap();
        let no = data
            .test()
            .targets()
            .iter()
            .filter(|&&class| class == 0)
            .count();
        let ours = [
            data.train_rows(),
            data.test_rows(),
            no,
            data.test().records().column(duration).sum() as usize,
        ];
        let theirs = ["train_rows", "test_rows", "test_no", "test_duration_sum"]
            .map(|key| spark["split"][key].as_u64().unwrap() as usize);
        assert_eq!(ours, theirs);
    }
}

#[test]
fn study_a_baseline_is_the_published_svm_score() {
    let Some((data, _)) = study("a", "the baseline") else {
        return;
    };
    assert_eq!((data.train_rows(), data.test_rows()), (28_804, 12_384));
    assert_eq!(data.baseline_accuracy(), 0.8901808785529716);
}

#[test]
fn logistic_reaches_sparks_optimum_with_the_same_zeros() {
    for (data, spark) in studies("logistic objectives") {
        for (key, reg, l1) in [
            ("logistic_unpenalised", 0.0, 0.0),
            ("logistic_reg_0.3_l1_0.8", 0.3, 0.8),
            ("logistic_reg_0.01_l1_0.8", 0.01, 0.8),
        ] {
            let model = train(&data, logistic().reg(reg).l1(l1).iterations(100)).unwrap();
            assert_same_optimum(&model, &spark[key], 1e-6);
            assert!(
                rows_right(&model, &data).abs_diff(spark_right(&spark[key])) <= 1,
                "{key}"
            );
        }
    }
}

#[test]
fn svm_reaches_sparks_optimum() {
    for (data, spark) in studies("SVM objectives") {
        let model = train(&data, svm().reg(0.1).iterations(100)).unwrap();
        assert_same_optimum(&model, &spark["svm_reg_0.1"], 1e-4);
        assert!(rows_right(&model, &data).abs_diff(spark_right(&spark["svm_reg_0.1"])) <= 3);
    }
}

#[test]
fn trees_and_linfa_logistic_score_as_spark_does() {
    let Some((data, spark)) = study("a", "trees and linfa") else {
        return;
    };
    let cases: [(Settings, _, _); 3] = [
        (tree().depth(5).bins(32).into(), "tree_depth_5_bins_32", 25),
        (
            tree().depth(5).engine(Engine::Linfa).into(),
            "tree_depth_5_bins_32",
            25,
        ),
        (
            logistic()
                .reg(0.0)
                .iterations(100)
                .engine(Engine::Linfa)
                .into(),
            "logistic_unpenalised",
            6,
        ),
    ];
    for (settings, key, slack) in cases {
        let right = rows_right(&train(&data, &settings).unwrap(), &data);
        assert!(
            right.abs_diff(spark_right(&spark[key])) <= slack,
            "{settings}: {right}"
        );
    }
}

#[test]
fn the_scaled_mlp_beats_the_baseline() {
    let Some((data, _)) = study("a", "the scaled MLP") else {
        return;
    };
    let score = accuracy(
        &train(
            &data,
            mlp()
                .hidden([11, 3])
                .reg(0.0)
                .iterations(100)
                .tolerance(1e-7),
        )
        .unwrap(),
        &data,
    );
    assert!(score >= 0.908, "{score}");
}
