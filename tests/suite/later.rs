//! A model after its test: fitted on all the rows, and scored on a later table.

use cotejo::prelude::*;
use serde_json::Value;

use crate::command::Workspace;
use crate::toy::{self, churn, refused, said, saved_and_loaded};

fn json(evaluation: &Evaluation) -> Value {
    serde_json::from_str(&evaluation.json().unwrap()).unwrap()
}

#[test]
fn training_again_with_a_models_settings_keeps_how_it_decides() {
    let table = churn(1500, 1);
    let data = prep(&table, "y").unwrap();
    let all = Prep::new("y").split(Split::none()).run(&table).unwrap();
    let chosen = Auto::new()
        .costs(100.0, 15.0)
        .run(&data)
        .unwrap()
        .model()
        .clone();
    let svm = tune_threshold(&data, svm(), Metric::F1).unwrap();
    for model in [saved_and_loaded(&chosen), chosen, svm] {
        let flagged = |model: &Model| toy::decisions(model, &data).sum() as f64;
        for again in [
            train(&all, model.settings()).unwrap(),
            model.refit(&data).unwrap(),
        ] {
            assert_eq!(
                (again.threshold(), again.fitted_rows()),
                (model.threshold(), 1500)
            );
            assert!((flagged(&again) / flagged(&model) - 1.0).abs() < 0.15);
        }
        let three = toy::data(toy::three_classes(200));
        refused(model.refit(&three), ErrorKind::Data, &["no, yes", "train"]);
    }
    let tuned = tune_threshold(&data, tree(), Metric::F1).unwrap();
    let balanced = train(&data, tuned.settings().clone().balanced()).unwrap();
    assert!(
        balanced.threshold().is_none() && said(balanced.notices(), NoticeKind::Method).is_some()
    );
    let other = train(&toy::data(toy::three_classes(200)), tuned.settings()).unwrap();
    assert!(
        said(other.notices(), NoticeKind::Method)
            .unwrap()
            .contains("threshold")
    );
}

#[test]
fn a_refit_learns_from_every_row_whatever_the_split() {
    let mut day = 0;
    let table = churn(600, 1)
        .with_column("day", |_| {
            day += 1;
            day / 5
        })
        .unwrap();
    let elsewhere = churn(200, 2)
        .recode("region", [("west", "islands")])
        .unwrap();
    let plain = Prep::new("y").without(["day"]);
    let cases = [
        (plain.clone(), 600),
        (plain.clone().split(Split::none()), 600),
        (Prep::new("y").split(Split::by_time("day", 0.7)), 600),
        (Prep::new("y").split(Split::by_group("day", 0.7)), 600),
        (plain.test_table(&elsewhere), 800),
    ];
    for (options, rows) in cases {
        let data = options.run(&table).unwrap();
        let model = train(&data, boosting()).unwrap().refit(&data).unwrap();
        assert_eq!(model.fitted_rows(), rows);
        assert_eq!(
            model.features().contains(&"region=islands".to_owned()),
            rows == 800
        );
        assert!(model.evaluate(&churn(500, 3)).unwrap().auc() > Some(0.75));
    }
    let data = prep(&table, "y").unwrap();
    let refitted = train(&data, logistic()).unwrap().refit(&data).unwrap();
    let whole = train(
        &Prep::new("y").split(Split::none()).run(&table).unwrap(),
        logistic(),
    );
    let scores =
        [&refitted, &whole.unwrap()].map(|it| it.predict(&table).unwrap().scores().clone());
    assert!((&scores[0] - &scores[1]).iter().all(|it| it.abs() < 1e-4));
    let notices = evaluate(&refitted, &data).unwrap().notices().to_vec();
    assert!(said(&notices, NoticeKind::TrainTestOverlap).is_some());
    assert!(
        said(&notices, NoticeKind::Refit)
            .unwrap()
            .contains("smaller fit, on 420 rows")
    );
}

#[test]
fn a_later_table_is_scored_beside_the_baseline_and_the_score_in_training() {
    let (past, next) = (churn(2000, 1), churn(900, 2));
    let data = prep(&past, "y").unwrap();
    let model = train(&data, logistic()).unwrap();
    let tested = evaluate(&model, &data).unwrap();
    let both = Prep::new("y").test_table(&next).run(&past).unwrap();
    let refitted = model.refit(&data).unwrap();
    let expected = evaluate(&train(&both, logistic()).unwrap(), &both).unwrap();
    for model in [saved_and_loaded(&refitted), refitted] {
        let later = model.evaluate(&next).unwrap();
        assert_eq!(later.confusion(), expected.confusion());
        assert_eq!(later.baseline_accuracy(), expected.baseline_accuracy());
        let then = &json(&later)["when_trained"];
        assert_eq!(
            (then["auc"].as_f64(), &then["fitted_rows"]),
            (tested.auc(), &1400.into())
        );
        assert_eq!(then["log_loss"].as_f64(), tested.log_loss());
        assert_eq!(json(&later)["notice_kinds"], serde_json::json!(["imputed"]));
        assert_eq!(
            json(&model.evaluate(&past).unwrap())["doubts"][0],
            "train_test_overlap"
        );
    }
    let eager = saved_and_loaded(&model.with_threshold(0.05).unwrap());
    let only_no = eager
        .evaluate(&next.filter(|row| row.text("y") == "no").unwrap())
        .unwrap();
    assert_eq!(
        said(only_no.notices(), NoticeKind::BelowTrainingScore),
        None
    );
    let saved = saved_and_loaded(&model);
    let page = saved
        .with_threshold(0.2)
        .unwrap()
        .evaluate(&next)
        .unwrap()
        .to_string();
    assert!(
        page.contains("When trained") && page.contains("another threshold"),
        "{page}"
    );
    let swapped = next
        .recode("contract", [("long", "monthly"), ("monthly", "long")])
        .unwrap();
    let worse = said(
        saved.evaluate(&swapped).unwrap().notices(),
        NoticeKind::BelowTrainingScore,
    );
    assert!(worse.unwrap().contains("AUC"));
}

#[test]
fn later_labels_are_read_as_in_training() {
    let ticks = |seed| churn(600, seed).recode("y", [("no", "")]).unwrap();
    let data = Prep::new("y").missing_label("no").run(&ticks(1)).unwrap();
    let model = saved_and_loaded(&train(&data, logistic()).unwrap());
    let counts = |table: &Table| model.evaluate(table).unwrap().confusion().to_vec();
    let next = churn(600, 2);
    assert_eq!(counts(&ticks(2)), counts(&next));
    assert_eq!(
        counts(&next.recode("y", [("yes", "YES ")]).unwrap()),
        counts(&next)
    );
    let only_no = next.filter(|row| row.text("y") == "no").unwrap();
    let evaluation = model.evaluate(&only_no).unwrap();
    assert!(evaluation.auc().is_none() && evaluation.to_string().contains("only one class"));
    assert!(
        evaluation
            .by("region")
            .unwrap()
            .to_string()
            .contains("north")
    );
    refused(
        model.evaluate(&next.drop(["y"]).unwrap()),
        ErrorKind::Column,
        &["y"],
    );
    refused(
        model.evaluate(&next.drop(["price"]).unwrap()),
        ErrorKind::Column,
        &["price"],
    );
    let others = next
        .recode("y", [("yes", "left"), ("no", "stayed")])
        .unwrap();
    refused(model.evaluate(&others), ErrorKind::Data, &["left"]);
}

#[test]
fn the_command_refits_and_evaluates() {
    let workspace = Workspace::new();
    churn(1000, 1).save(workspace.path("past.csv")).unwrap();
    let next = churn(500, 2).with_column("price", |row| 1.25 * row.number("price"));
    next.unwrap().save(workspace.path("next.csv")).unwrap();
    for command in ["auto", "compare --models tree"] {
        let line = format!("{command} past.csv --target y --save m.json");
        assert!(
            workspace
                .run(&line)
                .err
                .contains("700 of the 1000 rows. Add --refit")
        );
        let reply = workspace.run(&format!("{line} --refit --report r.html"));
        assert!(reply.err.contains("1000 of the 1000 rows.") && !reply.err.contains("Add --refit"));
        assert!(
            workspace
                .read("r.html")
                .contains("smaller fit, on 700 rows")
        );
    }
    let report = workspace.json("evaluate m.json next.csv --by contract --report e.html");
    assert_eq!(
        (&report["test_rows"], &report["when_trained"]["rows"]),
        (&500.into(), &300.into())
    );
    assert!(
        report["notice_kinds"]
            .as_array()
            .unwrap()
            .contains(&"drift".into())
    );
    assert_eq!(report["by"][0]["value"], "long");
    assert!(report["results"][0]["brier"].is_f64() && report["by"][1]["recall"].is_f64());
    let page = workspace.read("e.html");
    assert!(
        ["When trained", "Results by contract", "Calibration"]
            .iter()
            .all(|it| page.contains(it))
    );
    let spanish = workspace.run("evaluate m.json next.csv --lang es").out;
    assert!(spanish.contains("Al entrenarse") && spanish.contains("Deriva"));
    for bad in ["--by contrat", "--report next.csv", "--threshold 7"] {
        assert_eq!(
            workspace
                .run(&format!("evaluate m.json next.csv {bad}"))
                .code,
            Some(1)
        );
    }
}

#[test]
fn every_result_saves_its_page() {
    let (table, folder) = (churn(300, 1), tempfile::tempdir().unwrap());
    let (data, path) = (prep(&table, "y").unwrap(), folder.path().join("page.html"));
    let model = train(&data, tree()).unwrap();
    let check = |saved: Result<()>, title: &str| {
        saved.unwrap();
        let page = std::fs::read_to_string(&path).unwrap();
        assert!(
            page.contains(&format!("<h1>{title}")),
            "{title}: {page:.900}"
        );
    };
    let evaluation = evaluate(&model, &data).unwrap();
    check(evaluation.save_report(&path), "Evaluation of");
    check(
        evaluation.by("region").unwrap().save_report(&path),
        "Results by region",
    );
    check(model.save_report(&path), "Decision tree");
    check(model.explain(&table, 0).unwrap().save_report(&path), "Why");
    check(
        model.predict(&table).unwrap().save_report(&path),
        "Predictions",
    );
    check(
        model
            .partial_dependence(&table, "price")
            .unwrap()
            .save_report(&path),
        "Partial",
    );
    check(View::new().heading("<b>").save_report(&path), "&lt;b&gt;");
    refused(
        model.save_report(folder.path().join("mine.ipynb")),
        ErrorKind::Setting,
        &[".html"],
    );
}
