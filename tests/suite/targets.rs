//! Targets with odd labels.

use cotejo::prelude::*;
use serde_json::json;

use crate::command::{Workspace, each};
use crate::toy::{refused, said};

/// A CSV file whose rows take `labels` in turn. Its column `x` tells them apart.
pub fn in_turn(labels: &[&str], rows: usize) -> String {
    let line = |row: usize| {
        let at = row % labels.len();
        format!("{at}.{:03}1,\"{}\"\n", row % 997, labels[at])
    };
    "x,y\n".to_owned() + &String::from_iter((0..rows).map(line))
}

pub fn loaded(csv: &str) -> Table {
    let workspace = Workspace::new();
    workspace.write("rows.csv", csv);
    load(workspace.path("rows.csv")).unwrap()
}

fn labelled(labels: &[&str]) -> Table {
    loaded(&in_turn(labels, 20 * labels.len()))
}

fn prepared(labels: &[&str]) -> Data {
    prep(&labelled(labels), "y").unwrap()
}

#[test]
fn spellings_of_one_label_are_one_class_and_a_notice_names_both() {
    for (usual, other) in [
        ("Sí", "si"),
        ("très bien", "tres bien"),
        ("high risk", "high-risk"),
        (">50K", ">50K."),
        ("1", "1.0"),
    ] {
        let table = labelled(&[usual, usual, other, "nothing"]);
        let data = prep(&table, "y").unwrap();
        assert!(data.classes().len() == 2 && data.classes().contains(&usual.to_owned()));
        let notice = said(data.notices(), NoticeKind::Reading).unwrap();
        assert!(notice.contains(&format!("`{other}` is read as `{usual}`")));
        let apart = Prep::new("y").plain(["y"]).run(&table).unwrap();
        assert_eq!(apart.classes().len(), 3);
    }
}

#[test]
fn labels_that_only_look_alike_stay_apart_without_a_notice() {
    for labels in [
        &["A", "A+", "A-", "B"][..],
        &["e", "é", "è"],
        &["かき", "がき", "かぎ"],
        &["<=50K", ">50K", "50K"],
        &["1-2", "12", "x"],
        &["North", "East", "North East"],
        &["Agree", "Agree, strongly", "Disagree", "Disagree, strongly"],
        &["home/away", "away/home", "home/home"],
    ] {
        let data = prepared(labels);
        assert_eq!(data.classes().len(), labels.len(), "{labels:?}");
        assert_eq!(data.notices(), []);
    }
}

#[test]
fn a_set_of_labels_is_one_class_in_any_order() {
    for separator in [";", ", ", "|", " + ", " "] {
        let labels = ["bug", "docs", "bug#docs", "bug#docs", "docs#bug"];
        let labels = labels.map(|label| label.replace('#', separator));
        let table = labelled(&labels.each_ref().map(String::as_str));
        let test = labelled(&["bug", &labels[4]]);
        let data = Prep::new("y").test_table(&test).run(&table).unwrap();
        assert_eq!(data.classes(), ["bug", &labels[2], "docs"]);
        assert_eq!(data.test().targets()[1], 1);
        let notice = said(data.notices(), NoticeKind::Method).unwrap();
        assert!(notice.contains("more than one label") && notice.contains(": 60."));
    }
    let set = |bits: usize| {
        let held = (0..8).filter(|bit| bits >> bit & 1 == 1);
        Vec::from_iter(held.map(|bit| format!("t{bit}"))).join(";")
    };
    let sets = Vec::from_iter((1..200).map(set));
    let table = loaded(&in_turn(
        &Vec::from_iter(sets.iter().map(String::as_str)),
        400,
    ));
    refused(
        prep(&table, "y"),
        ErrorKind::Data,
        &["more than one label", "--without y"],
    );
}

#[test]
fn predictions_spell_labels_as_the_training_file_does() {
    let workspace = Workspace::new();
    for labels in [
        ["01", "02"],
        ["0.0", "1.0"],
        ["FALSE", "TRUE"],
        ["0.50", "1.00"],
        ["10%", "20%"],
        ["13/01/2024", "14/01/2024"],
    ] {
        workspace.write("rows.csv", in_turn(&labels, 40));
        let report = workspace.json("compare rows.csv --target y --models tree --save m.json");
        assert_eq!(report["classes"], json!(labels));
        let out = workspace.run("predict m.json rows.csv").out;
        let first = out
            .lines()
            .skip(1)
            .take(2)
            .map(|line| line.split(',').next().unwrap());
        assert_eq!(Vec::from_iter(first), labels);
    }
}

#[test]
fn a_class_is_found_by_its_value_however_it_is_spelled() {
    let table = labelled(&["0.0", "1.0", "1.0"]);
    assert_eq!(prep(&table, "y").unwrap().positive(), Some(1));
    let options = Prep::new("y")
        .positive("0")
        .test_table(&labelled(&["01", "0"]));
    let data = options.run(&table).unwrap();
    assert_eq!((data.positive(), data.test().targets()[0]), (Some(0), 1));
}

#[test]
fn final_zeros_tell_versions_apart_but_not_whole_numbers() {
    let table = labelled(&["4.1", "4.10", "4.2"]);
    let test = labelled(&["4.10", "4.1"]);
    let data = Prep::new("y").test_table(&test).run(&table).unwrap();
    assert_eq!(data.classes(), ["4.1", "4.10", "4.2"]);
    assert_eq!(data.test().targets().to_vec()[..2], [1, 0]);
    assert!(
        said(data.notices(), NoticeKind::Reading)
            .unwrap()
            .contains("`4.1` is not `4.10`")
    );
    assert_eq!(prepared(&["4.1", "4.10"]).classes().len(), 2);
    assert_eq!(prepared(&["1", "1", "1.0", "0"]).classes(), ["0", "1"]);
    assert_eq!(prepared(&["1", "1.00", "1.5", "1.50"]).classes().len(), 2);
}

#[test]
fn a_measurement_is_a_number_even_with_few_values() {
    let prices = Vec::from_iter((0..30).map(|at| format!("{}.5{}", at / 2, ["", "0"][at % 2])));
    let table = labelled(&Vec::from_iter(prices.iter().map(String::as_str)));
    let with_a_lone_value = loaded(&(in_turn(&["1.5", "2.5"], 40) + "9.1,3.5\n"));
    for table in [table, with_a_lone_value] {
        assert_eq!(prep(&table, "y").unwrap().task(), Task::Regression);
    }
}

#[test]
fn numbers_that_name_classes_keep_their_spelling_when_the_task_says_so() {
    let versions = Vec::from_iter((0..120).map(|at| format!("1.{}", 1 + at % 12)));
    let table = labelled(&Vec::from_iter(versions.iter().map(String::as_str)));
    let data = Prep::new("y").task(Task::Classification).run(&table);
    assert_eq!(data.unwrap().classes().len(), 12);
}

#[test]
fn a_few_labels_of_one_row_are_left_out_with_a_notice() {
    for (labels, odd) in [(["no", "yes"], "maybe"), (["0", "1"], "11")] {
        let table = loaded(&format!("{}5.5,{odd}\n", in_turn(&labels, 40)));
        let data = Prep::new("y").positive(labels[0]).run(&table).unwrap();
        assert_eq!(
            (data.classes(), data.rows()),
            (&labels.map(String::from)[..], 40)
        );
        let notice = said(data.notices(), NoticeKind::RowsLeftOut).unwrap();
        assert!(
            notice.contains(&format!("`{odd}` (data row 41)")),
            "{notice}"
        );
    }
    let mostly_lone = loaded(&in_turn(&["a", "b", "c", "d", "e", "f"], 8));
    refused(prep(&mostly_lone, "y"), ErrorKind::Data, &["`c`", "row 3"]);
}

#[test]
fn empty_cells_beside_a_tick_can_be_made_a_class() {
    for (tick, empty) in [("x", "no"), ("1", "0"), ("TRUE", "unpaid")] {
        let table = labelled(&[tick, tick, ""]);
        refused(
            prep(&table, "y"),
            ErrorKind::Data,
            &["20 empty cells", "missing_label"],
        );
        let options = Prep::new("y").missing_label(empty).test_table(&table);
        let data = options.run(&table).unwrap();
        assert_eq!((data.train_rows(), data.test_rows()), (60, 60));
        assert_eq!(data.classes()[data.positive().unwrap()], tick);
        assert_eq!(data.classes()[data.test().targets()[2]], empty);
    }
    let known = Prep::new("y")
        .missing_label("NO")
        .run(&labelled(&["yes", "no", ""]));
    assert_eq!(known.unwrap().classes(), ["no", "yes"]);
}

/// Of 200 days, every other one of the last 40 has a class that sorts first. A shop has 10 days.
fn with_a_late_class(early: &[&str]) -> String {
    let line = |day: usize| {
        let at = day / 2 % early.len();
        let label = if day >= 160 && day % 2 == 1 {
            "app"
        } else {
            early[at]
        };
        format!("{at}.{:03}1,{day},s{},{label}\n", day * 37 % 200, day / 10)
    };
    "x,day,shop,y\n".to_owned() + &String::from_iter((0..200).map(line))
}

#[test]
fn a_class_that_appears_only_late_counts_as_wrong_for_every_model() {
    for early in [&["card", "cash"][..], &["card", "cash", "cheque"]] {
        let workspace = Workspace::new();
        workspace.write("rows.csv", with_a_late_class(early));
        let rows = "rows.csv --target y --time-column day --without shop";
        let models = "--models svm,tree,logistic,mlp,boosting,forest,knn,bayes";
        for line in [
            format!("compare {rows} {models} --balanced --report page.html"),
            format!("compare {rows} --folds 3 --metric f1"),
            format!("auto {rows} --report page.html --save m.json"),
        ] {
            let report = workspace.json(&line);
            assert_eq!(report["classes"], json!([early, &["app"]].concat()));
            assert!(
                report["notices"]
                    .to_string()
                    .contains("count as wrong: 20 of the 60")
            );
            for confusion in each(&report, "confusion") {
                let late = confusion[early.len()].as_array().unwrap();
                assert_eq!(late.iter().filter_map(|it| it.as_u64()).sum::<u64>(), 20);
                assert_eq!(late[early.len()], 0);
            }
            let best = each(&report, "accuracy")
                .into_iter()
                .filter_map(|it| it.as_f64());
            assert_eq!(best.fold(0.0, f64::max), 40.0 / 60.0);
        }
        let predicted = workspace.run("predict m.json rows.csv").out;
        assert!(predicted.lines().count() == 201 && !predicted.contains("app"));
    }
}

#[test]
fn a_test_table_or_a_test_group_may_have_a_class_that_training_lacks() {
    let table = loaded(&with_a_late_class(&["card", "cash"]));
    let apart = Prep::new("y").features(["x"]).test_table(&table);
    // One group trains and one tests, so some seed tests on the group with the late class.
    let halves = table
        .with_column("late", |row| row.number("day") >= 100.0)
        .unwrap();
    let by_half = Prep::new("y")
        .features(["x"])
        .split(Split::by_group("late", 0.5));
    let mut by_seed = (0..20).map(|seed| by_half.clone().seed(seed).run(&halves).unwrap());
    let grouped = by_seed
        .find(|data| !data.unseen_classes().is_empty())
        .unwrap();
    for (data, accuracy) in [(apart.run(&table.head(100)).unwrap(), 0.9), (grouped, 0.8)] {
        assert_eq!(data.unseen_classes(), ["app"]);
        let model = train(&data, tree()).unwrap();
        let evaluation = evaluate(&model, &data).unwrap();
        assert_eq!(evaluation.accuracy(), accuracy);
        assert!(data.to_string().contains("app") && evaluation.view().html().contains("svg"));
        assert!(cotejo::lesson::scores_by_class(&model, &data).is_ok());
    }
}
