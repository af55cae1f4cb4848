//! Deciding by the cost of each error.

use cotejo::prelude::*;

use crate::command::Workspace;
use crate::toy::{self, churn, refused, said, saved_and_loaded};

fn cost(evaluation: &Evaluation) -> f64 {
    let counts = evaluation.confusion();
    (100 * counts[1][0] + 15 * counts[0][1]) as f64
}

#[test]
fn a_threshold_set_by_costs_saves_money_and_is_judged_by_it() {
    let data = prep(&churn(3000, 1), "y").unwrap();
    for settings in [
        Settings::from(logistic()),
        svm().into(),
        boosting().balanced().into(),
    ] {
        let usual = train(&data, &settings).unwrap();
        let tuned = evaluate(&usual.with_costs(100.0, 15.0).unwrap(), &data).unwrap();
        let usual = evaluate(&usual, &data).unwrap();
        assert!(cost(&tuned) < 0.85 * cost(&usual), "{}", settings.name());
        let call_all = 15 * tuned.confusion()[0].iter().sum::<usize>();
        assert_eq!(tuned.saving(), Some(call_all as f64 - cost(&tuned)));
        assert_eq!(
            said(tuned.notices(), NoticeKind::NoBetterThanBaseline),
            None
        );
        let page = tuned.to_string();
        assert!(page.contains("always answering “yes”, costs") && page.contains("[Cost against"));
        assert_eq!(usual.saving(), None);
        refused(usual.cost_chart(), ErrorKind::Setting, &["with_costs"]);
    }
}

#[test]
fn the_test_rows_play_no_part_in_the_threshold() {
    let threshold = |seed| {
        let data = Prep::new("y")
            .test_table(&churn(300, seed))
            .run(&churn(900, 1))
            .unwrap();
        let choice = Auto::new().costs(100.0, 15.0).run(&data).unwrap();
        let model = train(&data, tree())
            .unwrap()
            .with_costs(100.0, 15.0)
            .unwrap();
        (
            choice.model().threshold().unwrap(),
            model.threshold().unwrap(),
        )
    };
    assert_eq!(threshold(2), threshold(3));
}

#[test]
fn a_saved_model_breaks_even_also_when_its_classes_were_weighted() {
    let data = prep(&churn(3000, 1), "y").unwrap();
    let tuned = |settings: Settings| {
        saved_and_loaded(&train(&data, settings).unwrap()).with_costs(100.0, 15.0)
    };
    let [plain, balanced] = [logistic(), logistic().balanced()].map(|it| tuned(it.into()).unwrap());
    assert_eq!(plain.threshold(), Some(15.0 / 115.0));
    let (ours, theirs) = (
        toy::decisions(&plain, &data),
        toy::decisions(&balanced, &data),
    );
    assert!(ours.iter().zip(&theirs).filter(|(a, b)| a != b).count() < 15);
    refused(
        tuned(svm().into()),
        ErrorKind::Unsupported,
        &["not probabilities"],
    );
}

#[test]
fn costs_that_no_model_can_beat_are_not_called_a_saving() {
    let data = prep(&churn(1500, 1), "y").unwrap();
    let choice = Auto::new().costs(100_000.0, 1.0).run(&data).unwrap();
    assert_eq!(choice.outcome(), Outcome::OrdersBetterThanChance);
    assert!(choice.to_string().contains("not shown to save anything"));
    let noise = data.with_shuffled_labels(1).unwrap();
    let model = train(&noise, logistic())
        .unwrap()
        .with_costs(100.0, 40.0)
        .unwrap();
    let notice = said(
        evaluate(&model, &noise).unwrap().notices(),
        NoticeKind::NoBetterThanBaseline,
    );
    assert!(notice.unwrap().contains("blind policy"));
}

#[test]
fn a_model_that_loses_money_never_beats_the_baseline() {
    let model = train(&prep(&churn(2000, 1), "y").unwrap(), logistic()).unwrap();
    let mut leavers = 0;
    let few_leave = churn(3000, 2).filter(|row| {
        leavers += usize::from(row.text("y") == "yes");
        row.text("y") == "no" || leavers % 20 == 0
    });
    let later = model
        .with_costs(100.0, 15.0)
        .unwrap()
        .evaluate(&few_leave.unwrap())
        .unwrap();
    let page = later.to_string();
    assert!(later.saving() < Some(0.0) && page.contains("the model loses"));
    assert!(!page.contains(") beats the baseline"), "{page}");
    assert!(said(later.notices(), NoticeKind::NoBetterThanBaseline).is_some());
}

#[test]
fn bad_costs_are_refused() {
    let data = prep(&churn(300, 1), "y").unwrap();
    let model = train(&data, tree()).unwrap();
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        refused(model.with_costs(bad, 1.0), ErrorKind::Setting, &["cost-fn"]);
        refused(
            Auto::new().costs(1.0, bad).run(&data),
            ErrorKind::Setting,
            &["cost-fp"],
        );
        refused(
            Compare::new().costs(1.0, bad).run(&data),
            ErrorKind::Setting,
            &["cost-fp"],
        );
    }
    let three = toy::data(toy::three_classes(200));
    refused(
        Auto::new().costs(2.0, 1.0).run(&three),
        ErrorKind::Unsupported,
        &["two classes"],
    );
}

#[test]
fn the_command_tunes_saves_and_lists_the_riskiest_rows() {
    let workspace = Workspace::new();
    churn(2000, 1).save(workspace.path("past.csv")).unwrap();
    let mut number = 0;
    let next = churn(300, 2).with_column("id", |_| {
        number += 1;
        number
    });
    next.unwrap().save(workspace.path("next.csv")).unwrap();
    for command in ["auto", "compare --models logistic,tree --folds 3"] {
        let flags = "past.csv --target y --cost-fn 100 --cost-fp 15 --save m.json";
        let report = workspace.json(&format!("{command} {flags}"));
        assert_eq!(report["metric"], "saving");
        assert!(
            report["verdict"]
                .as_str()
                .unwrap()
                .contains("the model saves")
        );
        assert_ne!(report["outcome"], "nothing_beats_baseline");
    }
    let flagged = |flags: &str| {
        let reply = workspace.run(&format!("predict m.json next.csv {flags}"));
        reply
            .out
            .lines()
            .filter(|line| line.starts_with("yes"))
            .count()
    };
    assert!(flagged("") > 2 * flagged("--threshold 0.6") && flagged("--threshold 0.6") > 0);
    assert_eq!(
        flagged("--cost-fn 1 --cost-fp 1"),
        flagged("--threshold 0.5")
    );
    workspace.run("predict m.json next.csv --riskiest 40 --keep id --out list.csv");
    let list = load(workspace.path("list.csv")).unwrap();
    let scores = list.numbers("score_yes").unwrap();
    assert!(scores.len() == 40 && scores.is_sorted_by(|a, b| a >= b) && scores[39] > 0.4);
    assert_eq!(list.numbers("id").unwrap(), list.numbers("row").unwrap());
    let alone = workspace.run("auto past.csv --target y --cost-fn 100");
    assert!(
        alone.code == Some(2) && alone.err.contains("--cost-fp"),
        "{}",
        alone.err
    );
}
