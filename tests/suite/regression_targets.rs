//! Which targets are numbers, and the calls that refuse one.

use cotejo::prelude::*;
use serde_json::json;

use crate::command::{Workspace, each};
use crate::toy::{self, plane, refused, said};

type Cell = fn(usize) -> String;

fn csv(cell: impl Fn(usize) -> String) -> String {
    let line = |row: usize| {
        format!(
            "{row}.{},g{},\"{}\"\n",
            row % 7,
            row % 3,
            cell(row * 37 % 400)
        )
    };
    let lines = (0..400).map(|row| line(row * 173 % 400));
    "x,group,y\n".to_owned() + &String::from_iter(lines)
}

fn file(cell: impl Fn(usize) -> String) -> Table {
    let workspace = Workspace::new();
    workspace.write("rows.csv", csv(cell));
    load(workspace.path("rows.csv")).unwrap()
}

fn as_number(table: &Table) -> Result<Data> {
    Prep::new("y").task(Task::Regression).run(table)
}

#[test]
fn a_measurement_is_a_number_however_it_is_written() {
    let forms: [Cell; 5] = [
        |at| format!("{}.5", 1000 + at),
        |at| format!("{}", 1000 + at),
        |at| format!("$1,{at:03}.50"),
        |at| format!("1.{at:03},50 €"),
        |at| format!("{} kg", 1000 + at),
    ];
    for form in forms {
        let data = prep(&file(form), "y").unwrap();
        assert_eq!(data.task(), Task::Regression, "{}", form(1));
        let mean = data.train_values().unwrap().mean().unwrap();
        assert!((mean - 1200.0).abs() < 5.0, "{}: {mean}", form(1));
        assert!(data.classes().is_empty());
    }
}

#[test]
fn cells_that_are_not_amounts_are_named_and_left_out() {
    let table = file(|at| match at {
        ..6 => "<100".into(),
        _ => format!("${at}0"),
    });
    let data = prep(&table, "y").unwrap();
    assert_eq!((data.task(), data.rows()), (Task::Regression, 394));
    assert!(auto(&data).unwrap().to_string().contains("<100"));
}

#[test]
fn counts_stay_classes_with_a_notice_until_the_task_is_given() {
    let table = file(|at| (at * at / 13_000).to_string());
    let data = prep(&table, "y").unwrap();
    assert_eq!(data.task(), Task::Classification);
    let notice = said(data.notices(), NoticeKind::QuantityAsClasses).unwrap();
    assert!(notice.contains("--task regression"));
    for task in [Task::Classification, Task::Regression] {
        let data = Prep::new("y").task(task).run(&table).unwrap();
        assert_eq!(data.task(), task);
        assert_eq!(said(data.notices(), NoticeKind::QuantityAsClasses), None);
    }
    for classes in [2, 3, 10] {
        let data = prep(&file(|at| (at % classes).to_string()), "y").unwrap();
        assert_eq!(said(data.notices(), NoticeKind::QuantityAsClasses), None);
    }
}

#[test]
fn a_target_that_cannot_be_a_number_says_why() {
    let cases: [(Cell, &str); 4] = [
        (|_| "7.5".into(), "constant"),
        (|at| ["low", "high"][at % 2].into(), "read as text"),
        (|at| format!("2024-03-{:02}", 1 + at % 28), "dates"),
        (|at| format!("{at}e200"), "too large"),
    ];
    for (cell, words) in cases {
        refused(as_number(&file(cell)), ErrorKind::Data, &["`y`", words]);
    }
    refused(
        prep(&file(|_| "7.5".into()), "y"),
        ErrorKind::Data,
        &["`y`"],
    );
}

#[test]
fn empty_cells_are_left_out_or_take_the_given_value() {
    let table = file(|at| {
        if at < 40 {
            String::new()
        } else {
            format!("{at}.5")
        }
    });
    assert_eq!(prep(&table, "y").unwrap().rows(), 360);
    let filled = |label| Prep::new("y").missing_label(label).run(&table);
    assert_eq!(filled("0").unwrap().rows(), 400);
    refused(filled("none"), ErrorKind::Setting, &["such as 0"]);
}

#[test]
fn calls_that_need_classes_say_so() {
    let table = plane(120, 1);
    let data = prep(&table, "y").unwrap();
    let model = train(&data, linear()).unwrap();
    let evaluation = evaluate(&model, &data).unwrap();
    let comparing = || Compare::new().model(linear());
    let calls = [
        Prep::new("y").positive("1").run(&table).map(drop),
        train(&data, logistic()).map(drop),
        train(&data, bayes()).map(drop),
        train(&data, tree().balanced()).map(drop),
        train(&data, tree().engine(Engine::Linfa)).map(drop),
        model.clone().with_threshold(0.5).map(drop),
        model.clone().with_costs(5.0, 1.0).map(drop),
        model.boundary(&data).map(drop),
        evaluation.roc().map(drop),
        evaluation.precision_recall().map(drop),
        evaluation.gains().map(drop),
        evaluation.calibration().map(drop),
        evaluation.cost_chart().map(drop),
        tune_threshold(&data, linear(), Metric::F1).map(drop),
        comparing().metric(Metric::Auc).run(&data).map(drop),
        comparing().costs(5.0, 1.0).run(&data).map(drop),
        comparing().balanced().run(&data).map(drop),
        Auto::new().metric(Metric::F1).run(&data).map(drop),
        Auto::new().costs(5.0, 1.0).run(&data).map(drop),
    ];
    for (at, call) in calls.into_iter().enumerate() {
        let error = call
            .expect_err(&format!("call {at}"))
            .message()
            .en()
            .to_owned();
        assert!(error.contains("classes"), "call {at}: {error}");
    }
    assert!(evaluation.accuracy().is_nan());
}

#[test]
fn calls_that_need_a_number_say_so() {
    let frame = toy::slope(120);
    let data = toy::data(frame.clone());
    let model = train(&data, logistic()).unwrap();
    let evaluation = evaluate(&model, &data).unwrap();
    let predictions = model.predict(&toy::table(frame)).unwrap();
    for call in [
        train(&data, ridge()).map(drop),
        data.train_values().map(drop),
        evaluation.rmse().map(drop),
        evaluation.residual_chart().map(drop),
        predictions.values().map(drop),
        predictions.intervals().map(drop),
        Compare::new().metric(Metric::Mae).run(&data).map(drop),
        Auto::new().metric(Metric::R2).run(&data).map(drop),
    ] {
        refused(call, ErrorKind::Unsupported, &["has classes"]);
    }
}

#[test]
fn the_command_compares_saves_predicts_and_evaluates() {
    let workspace = Workspace::new();
    plane(400, 1).save(workspace.path("rows.csv")).unwrap();
    plane(300, 2).save(workspace.path("new.csv")).unwrap();
    let report = workspace.json("compare rows.csv --target y --report all.html");
    assert_eq!(report["task"], "regression");
    assert_eq!(report["metric"], "rmse");
    assert_eq!(each(&report, "model"), ["svm", "tree", "linear", "mlp"]);
    assert!(report["baseline_rmse"].as_f64() > Some(18.0));
    assert!(each(&report, "r2").iter().all(|r2| r2.as_f64() > Some(0.7)));
    assert!(!workspace.read("all.html").contains(">NaN"));

    let report = workspace.json("auto rows.csv --target y --save m.json --report auto.html");
    assert_ne!(report["outcome"], "nothing_beats_baseline");
    assert_eq!(report["doubts"], json!([]));
    let page = workspace.read("auto.html");
    assert!(page.contains("residuals") && !page.contains(">NaN") && !page.contains("ccuracy"));

    let out = workspace
        .run("predict m.json new.csv --keep a --reasons 1")
        .out;
    assert!(out.starts_with("a,prediction,low,high,reason_1\n"), "{out}");
    assert_eq!(out.lines().count(), 301);
    let later = workspace.json("evaluate m.json new.csv --by b");
    assert!(later["results"][0]["coverage"].as_f64() > Some(0.8));
    assert!(later["by"][0]["rmse"].as_f64() < Some(8.0));

    for flags in [
        "--balanced",
        "--metric auc",
        "--task classification",
        "--cost-fn 2 --cost-fp 1",
    ] {
        let reply = workspace.run(&format!("compare rows.csv --target y {flags}"));
        assert!(
            reply.code == Some(1) && reply.err.contains("classes"),
            "{flags}: {}",
            reply.err
        );
    }
}
