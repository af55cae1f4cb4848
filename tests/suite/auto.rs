//! `auto`: what it chooses, what it keeps from the test rows, and its page.

use cotejo::polars::prelude::Column;
use cotejo::prelude::*;
use rand::Rng;
use serde_json::Value;

use crate::toy::{self, refused};

fn report(choice: &Choice) -> Value {
    serde_json::from_str(&choice.json()).unwrap()
}

fn scores(model: &Model, data: &Data) -> Array2<f64> {
    model.scores(data.test().records()).unwrap()
}

/// A straight effect of `b`, and a step in `a` that no line can draw.
fn line_and_steps(rows: usize) -> DataFrame {
    toy::frame(rows, 9, |a, b, luck| {
        let step = if (a * 3.0).floor() % 2.0 == 0.0 {
            0.5
        } else {
            -0.5
        };
        toy::answer(step + b + luck > 0.0)
    })
}

#[test]
fn a_straight_boundary_gets_one_simple_model() {
    let choice = auto(&toy::data(toy::slope(600))).unwrap();
    assert_eq!(choice.model().settings().kind(), ModelKind::Logistic);
    assert_eq!(choice.outcome(), Outcome::Winner);
    assert!(choice.model().coefficients().is_ok());
}

#[test]
fn a_curved_boundary_is_found_and_every_kind_is_tried() {
    let choice = auto(&toy::data(toy::ring(600))).unwrap();
    assert!(choice.evaluation().auc().unwrap() > 0.98);
    let tried = report(&choice)["search"]["candidates"].to_string();
    for kind in [
        "svm", "tree", "logistic", "mlp", "forest", "boosting", "knn", "bayes",
    ] {
        assert!(tried.contains(&format!("\"{kind}\"")), "{kind}");
    }
}

#[test]
fn the_test_rows_do_not_change_the_model() {
    let train = toy::table(line_and_steps(400));
    let with = |test| {
        let data = Prep::new("y")
            .test_table(&toy::table(test))
            .run(&train)
            .unwrap();
        let model = auto(&data).unwrap().model().clone();
        (
            model.threshold(),
            model.predict(&train).unwrap().scores().clone(),
        )
    };
    assert_eq!(with(toy::ring(200)), with(toy::rare(90)));
}

#[test]
fn one_seed_gives_one_result_at_any_thread_count() {
    let data = toy::data(toy::clouds(300, 3, 5));
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| scores(auto(&data).unwrap().model(), &data))
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn a_blend_saves_loads_refits_and_leads_its_results() {
    let data = toy::data(toy::wavy(900));
    let choice = auto(&data).unwrap();
    let model = choice.model();
    assert_eq!(model.settings().kind(), ModelKind::Blend);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("blend.json");
    model.save(&path).unwrap();
    assert_eq!(
        scores(&Model::load(&path).unwrap(), &data),
        scores(model, &data)
    );
    assert_eq!(
        scores(&train(&data, model.settings()).unwrap(), &data),
        scores(model, &data)
    );
    assert!(model.to_string().contains("Weight"));

    let (ours, usual) = (report(&choice), compare(&data).unwrap().json());
    for key in serde_json::from_str::<Value>(&usual)
        .unwrap()
        .as_object()
        .unwrap()
        .keys()
    {
        assert!(ours.get(key).is_some(), "{key}");
    }
    assert_eq!(ours["leader"], ours["results"][0]["name"]);

    let other = toy::data(toy::three_classes(90));
    refused(
        train(&other, model.settings()),
        ErrorKind::Setting,
        &["auto"],
    );
    refused(
        train(&data, ModelKind::Blend),
        ErrorKind::Setting,
        &["auto"],
    );
}

#[test]
fn probabilities_are_calibrated_and_a_rare_class_lowers_the_threshold() {
    let data = toy::data(toy::rare(3_000));
    let choice = auto(&data).unwrap();
    let (probabilities, labels) = (scores(choice.model(), &data), data.test().targets());
    for (from, to) in [(0.0, 0.1), (0.1, 1.0)] {
        let rows = (0..labels.len()).filter(|&row| (from..to).contains(&probabilities[(row, 1)]));
        let errors: Vec<f64> = rows
            .map(|row| probabilities[(row, 1)] - labels[row] as f64)
            .collect();
        assert!((errors.iter().sum::<f64>() / errors.len() as f64).abs() < 0.05);
    }
    assert!(
        choice
            .model()
            .threshold()
            .is_some_and(|threshold| threshold < 0.5)
    );
    assert!(choice.evaluation().recall() > 0.4);
}

#[test]
fn a_named_metric_sets_the_answers_of_many_classes() {
    let frame = toy::frame(1_500, 6, |a, _, luck| match a + luck {
        ..-1.3 => "low",
        ..1.3 => "usual",
        _ => "high",
    });
    let data = toy::data(frame);
    let plain = auto(&data).unwrap();
    let fair = Auto::new()
        .metric(Metric::BalancedAccuracy)
        .run(&data)
        .unwrap();
    assert!(fair.evaluation().balanced_accuracy() > plain.evaluation().balanced_accuracy() + 0.1);
    assert_eq!(report(&fair)["metric"], "balanced_accuracy");
}

#[test]
fn shuffled_labels_are_seldom_called_skill() {
    let data = toy::data(toy::slope(100));
    let choices: Vec<Choice> = (0..12)
        .map(|seed| auto(&data.with_shuffled_labels(seed).unwrap()).unwrap())
        .collect();
    let (none, some): (Vec<_>, Vec<_>) =
        (choices.iter()).partition(|choice| choice.outcome() == Outcome::NothingBeatsBaseline);
    assert!(some.len() <= 1);
    assert!(none[0].to_string().contains("Do not rely"));
}

#[test]
fn folds_follow_the_split() {
    let mut random = toy::random(3);
    let people: Vec<(f64, bool)> = (0..40).map(|_| (random.r#gen(), random.r#gen())).collect();
    let visits = || (0..400).map(|row| (row % 40, people[row % 40]));
    let frame = df!(
        "person" => visits().map(|(id, _)| format!("p{id}")).collect::<Vec<_>>(),
        "height" => visits().map(|(_, own)| own.0).collect::<Vec<_>>(),
        "y" => visits().map(|(_, own)| toy::answer(own.1)).collect::<Vec<_>>(),
    );
    let table = toy::table(frame.unwrap());
    let search = |split| {
        let data = Prep::new("y").split(split).run(&table).unwrap();
        report(&auto(&data).unwrap())["search"].clone()
    };
    let grouped = search(Split::by_group("person", 0.7));
    assert_eq!(grouped["folds"], "grouped");
    assert!(grouped["score"].as_f64().unwrap() < 0.9);
    let ordered = search(Split::in_order(0.7));
    assert_eq!(ordered["folds"], "in_time");
    assert!(ordered["score"].as_f64().unwrap() > 0.99);
}

#[test]
fn tiny_tables_and_a_class_of_one_training_row_get_an_answer_or_a_reason() {
    let labels = |row: usize| {
        if row < 2 {
            "lone"
        } else {
            toy::answer(row.is_multiple_of(2))
        }
    };
    for rows in [6, 10, 30] {
        let y = Column::new("y".into(), (0..rows).map(labels).collect::<Vec<_>>());
        let choice = auto(&toy::data(toy::with(&toy::slope(rows), y)));
        match rows {
            6 => refused(choice, ErrorKind::Data, &["Add rows"]),
            _ => assert!(choice.unwrap().to_string().contains("Do not rely")),
        }
    }
}

#[test]
fn a_spent_budget_still_gives_a_model_and_says_so() {
    let data = toy::data(toy::slope(3_000));
    let choice = Auto::new().budget(1e-9).run(&data).unwrap();
    assert!(choice.evaluation().auc().unwrap() > 0.85);
    assert!(
        toy::said(choice.notices(), NoticeKind::Method)
            .unwrap()
            .contains("budget")
    );
    assert!(choice.model().fitted_rows() < data.train_rows());
    for seconds in [0.0, -1.0, f64::NAN] {
        refused(
            Auto::new().budget(seconds).run(&data),
            ErrorKind::Setting,
            &["budget"],
        );
    }
}

#[test]
fn the_page_is_in_order_names_directions_and_keeps_text_as_text() {
    let plans: Vec<&str> = (0..900)
        .map(|row| ["<b>", "basic", "gold"][row % 3])
        .collect();
    let frame = toy::with(&toy::slope(900), Column::new("plan".into(), &plans));
    let table = toy::table(frame.clone());
    let [a, b] = ["a", "b"].map(|name| table.numbers(name).unwrap());
    let bonus = |row: usize| [0.6, 0.0, -0.6][row % 3];
    let y: Vec<&str> = (0..900)
        .map(|row| toy::answer(2.0 * a[row] - b[row] + bonus(row) > 0.0))
        .collect();
    let table = toy::table(toy::with(&frame, Column::new("y".into(), y)));
    let choice = auto(&prep(&table, "y").unwrap()).unwrap();

    let columns = choice.columns().unwrap();
    assert_eq!((&columns[0].0[..], &columns[3].0[..]), ("a", "noise"));
    let page = choice.to_string();
    let place = |words: &str| {
        page.find(words)
            .unwrap_or_else(|| panic!("{words}: {page}"))
    };
    let parts = [
        "Verdict",
        "What to expect",
        "What may be wrong",
        "Ranking",
        "Which columns",
    ];
    assert!(parts.map(place).is_sorted() && place("Which columns") < place("Timing"));
    let effect = |column: &str| page.lines().rfind(|line| line.starts_with(column)).unwrap();
    assert!(effect("a ").contains("higher values") && effect("b ").contains("lower values"));
    assert!(effect("plan ").contains("with “<b>”, and less with “gold”"));

    let folder = tempfile::tempdir().unwrap();
    choice.save_report(folder.path().join("page.html")).unwrap();
    let html = std::fs::read_to_string(folder.path().join("page.html")).unwrap();
    assert!(html.starts_with("<!DOCTYPE html>") && html.contains("&lt;b&gt;"));
    assert!(!html.contains("<b>") && !html.contains("src=\"http"));
    refused(
        choice.save_report(folder.path().join("mine.ipynb")),
        ErrorKind::Setting,
        &[".html"],
    );

    let row = df!("a" => [0.95], "b" => [0.0], "noise" => [0.9], "plan" => ["basic"]).unwrap();
    let why = choice.explain(&toy::table(row), 0).unwrap();
    let shapley = why.columns();
    assert_eq!((why.label(), &shapley[0].0[..]), ("yes", "a"));
    let total: f64 = shapley.iter().map(|(_, value)| value).sum();
    assert!((why.usual() + total - why.probability()).abs() < 1e-6);
    refused(choice.explain(&table, 900), ErrorKind::Setting, &["900"]);
}

#[test]
fn each_of_many_classes_can_give_a_column_its_direction() {
    let choice = auto(&prep(&wine().unwrap(), "quality").unwrap()).unwrap();
    assert_eq!(choice.columns().unwrap()[0].0, "alcohol");
    assert!(choice.to_string().matches("more likely with").count() >= 5);
}

#[test]
fn a_boundary_that_every_model_finds_goes_to_the_linear_one() {
    let frame = toy::frame(400, 5, |a, _, _| toy::answer(a > 0.1));
    let choice = auto(&toy::data(frame)).unwrap();
    assert_eq!(choice.model().settings().kind(), ModelKind::Logistic);
}
